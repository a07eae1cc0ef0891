"""OCLC, which replaces all of a title's LHRs under a symbol with those in a file.

So the unit is the set for (symbol, OCLC number). It is sent whole or not at all, and when it
becomes empty it goes to the delete collection.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.campus import campus_lhr, former_campus_lhr
from sharedprint.disclosure.draft import Draft, DraftFile, Entry, Member, digest_of
from sharedprint.disclosure.job import Job, add_findings
from sharedprint.disclosure.lhr import delete_lhr, for_oclc
from sharedprint.disclosure.titles import Copy, LhrWriter, copies_of
from sharedprint.findings import Rule
from sharedprint.marc.packing import pack, unpack
from sharedprint.marc.record import Record
from sharedprint.warehouse.bulk import Rows, page_rows
from sharedprint.warehouse.keys import record_id_of

TITLE_HELD_BACK = Rule(
    "title-held-back", "A title was not sent to OCLC, because one of its LHRs is blocked."
)

NO_COLLECTION = "0000000"
# OCLC's limit for an upload in the browser.
MAX_FILE_SIZE = 10**9

_LHRS = """
SELECT l.title_key, l.holdings_key, l.bib_key, l.symbol, l.is_oclc_blocked, l.marc
FROM due CROSS JOIN out_lhr AS l
WHERE due.key BETWEEN :first AND :last AND l.title_key = due.key AND l.oclc_number IS NOT NULL
  AND l.symbol <> ''
ORDER BY l.title_key, l.holdings_key
"""

# An LHR that cannot be placed may still be the title that OCLC has it under. But not if, as a
# bound-with, it is placed there by another bib, or has turned up under a new title.
_UNPLACED_MEMBERS = """
SELECT m.entry_key, m.symbol, l.holdings_key, l.bib_key
FROM due CROSS JOIN ledger_member AS m CROSS JOIN out_lhr AS l
WHERE due.key BETWEEN :first AND :last AND m.receiver = 'oclc' AND m.entry_key = due.key
  AND l.holdings_key = m.holdings_key AND l.is_unplaced AND NOT EXISTS (
    SELECT 1 FROM out_lhr AS placed
    WHERE placed.holdings_key = m.holdings_key AND NOT placed.is_unplaced
      AND (placed.title_key = m.entry_key OR NOT EXISTS (
        SELECT 1 FROM ledger_member AS known
        WHERE known.receiver = 'oclc' AND known.entry_key = placed.title_key
          AND known.holdings_key = m.holdings_key)))
"""

_SHOWN = "NOT h.is_suppressed AND h.oclc_number IS NOT NULL"

# What frees a title need not touch it: its unplaced LHR may be deleted, or get another number.
_HELD_BACK = "SELECT scope_key FROM out_finding WHERE scope = 'oclc'"


@dataclass
class LhrSet:
    """What OCLC should have for one title under one symbol."""

    lhrs: dict[str, Record] = field(default_factory=dict)
    commitments: set[str] = field(default_factory=set)
    # The bib key of each holdings record that holds the set back.
    blockers: dict[str, str] = field(default_factory=dict)
    # Under a campus symbol: the copies that have left it for a shared print symbol.
    moved: list[Copy] = field(default_factory=list)


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config)


def draft(job: Job) -> None:
    commitments.refresh(job.connection, job.config, job.today)
    sender = _Sender(job)
    with job.due_keys([*job.changed_titles(), _HELD_BACK]) as pages:
        for page in pages:
            _draft_page(job, sender, page)


def _draft_page(job: Job, sender: "_Sender", page: Sequence[str]) -> None:
    lhrs = page_rows(job.connection, _LHRS, page)
    unplaced = page_rows(job.connection, _UNPLACED_MEMBERS, page)
    entries = job.entries(page)
    symbols = {row.symbol for rows in lhrs.values() for row in rows}.union(*entries.values())
    copies = copies_of(job.connection, page, _SHOWN) if _needs_copies(job.config, symbols) else {}
    findings = Rows()
    for number in page:
        sent = entries[number]
        sets = _committed_sets(job.config, lhrs.get(number, ()), sent)
        for _, symbol, holdings_key, bib_key in unplaced.get(number, ()):
            sets[symbol].blockers[holdings_key] = bib_key
        _add_campus_lhrs(job, number, sets, copies.get(number, []), findings)
        for symbol, lhr_set in sorted(sets.items()):
            if lhr_set.blockers:
                _report_held_back(findings, number, symbol, lhr_set)
                if job.resend and symbol in sent:
                    sender.offer(number, symbol, _as_last_sent(sent[symbol]), sent[symbol])
            else:
                sender.offer(number, symbol, lhr_set, sent.get(symbol))
    findings.insert(job.connection)


def _needs_copies(config: Config, symbols_in_use: set[str]) -> bool:
    """Uncommitted holdings matter only when OCLC is told about a primary symbol."""
    return any(
        not settings.shared_print and (settings.collection_id or symbol in symbols_in_use)
        for symbol, settings in config.symbols.items()
    )


def _committed_sets(
    config: Config, rows: Sequence[Any], sent: dict[str, Entry]
) -> defaultdict[str, LhrSet]:
    sets: defaultdict[str, LhrSet] = defaultdict(LhrSet)
    for symbol, entry in sent.items():
        settings = config.symbols.get(symbol)
        # A campus set is kept true only for as long as substitution is switched on.
        if entry.members or (settings and (settings.shared_print or settings.collection_id)):
            sets[symbol] = LhrSet()
    for row in rows:
        lhr_set = sets[row.symbol]
        lhr_set.lhrs[row.holdings_key] = for_oclc(unpack(row.marc), config)
        lhr_set.commitments.add(row.holdings_key)
        if row.is_oclc_blocked:
            lhr_set.blockers[row.holdings_key] = row.bib_key
    return sets


def _add_campus_lhrs(
    job: Job,
    number: str,
    sets: defaultdict[str, LhrSet],
    copies: Sequence[Copy],
    findings: Rows,
) -> None:
    """Complete each set under a primary symbol, or OCLC would erase the title's other LHRs."""
    config = job.config
    for copy in copies:
        symbol = copy.primary_symbol(config)
        is_substituted = symbol and config.symbols[symbol].collection_id
        if is_substituted and copy.symbol and copy.has_left_campus_symbol(config):
            sets[symbol].moved.append(copy)
            # It must not leave the campus symbol before it has arrived under the other.
            sets[symbol].blockers |= sets[copy.symbol].blockers
    for copy in copies:
        symbol = copy.primary_symbol(config)
        if symbol in sets and copy.holdings_key not in sets[symbol].commitments:
            lhr, faults = campus_lhr(copy, symbol, config, job.today)
            if lhr:
                sets[symbol].lhrs[copy.holdings_key] = lhr
            if faults:
                sets[symbol].blockers[copy.holdings_key] = copy.bib_key
                add_findings(findings, "oclc", number, copy.bib_key, copy.holdings_key, faults)


def _as_last_sent(entry: Entry) -> LhrSet:
    lhrs = {} if entry.is_withdrawn else _unpack_set(entry.content or b"")
    return LhrSet(lhrs, {member.holdings_key for member in entry.members})


def _report_held_back(findings: Rows, number: str, symbol: str, lhr_set: LhrSet) -> None:
    for holdings_key, bib_key in lhr_set.blockers.items():
        message = (
            f"OCLC keeps what it had for number {number} under {symbol} until the blocking"
            f" findings on holdings record {record_id_of(holdings_key)} are mended."
        )
        finding = TITLE_HELD_BACK.finding(message, number)
        add_findings(findings, "oclc", number, bib_key, holdings_key, [finding])


class _Sender:
    """Writes each set that differs from the ledger's to its symbol's draft."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._writers: defaultdict[str, LhrWriter] = defaultdict(LhrWriter)

    def offer(self, number: str, symbol: str, lhr_set: LhrSet, sent: Entry | None) -> None:
        is_delete = not lhr_set.lhrs
        lhrs = self._last_lhrs(symbol, lhr_set, sent) if is_delete else lhr_set.lhrs
        collection = self._collection(symbol, is_delete)
        content = _pack_set(lhrs)
        # With the collection, so that what was built before it had an id is built again.
        digest = digest_of(collection.encode(), b"delete" if is_delete else content)
        members = frozenset(Member(key, number) for key in lhr_set.commitments)
        entry = Entry(digest, members, content, is_delete)
        if not lhrs or not self._job.is_news(sent, entry):
            return
        batch = self._job.draft(symbol)
        writer = self._writers[f"{symbol} {is_delete}"]
        data = b"".join(
            writer.write(delete_lhr(lhr) if is_delete else lhr, key)
            for key, lhr in sorted(lhrs.items())
        )
        self._file(batch, collection, is_delete, len(data)).write(data, len(lhrs))
        batch.record(number, sent, entry)
        batch.follows.update(copy.symbol for copy in lhr_set.moved if copy.symbol)
        batch.counts["LHRs deleted" if is_delete else "LHRs"] += len(lhrs)

    def _last_lhrs(self, symbol: str, lhr_set: LhrSet, sent: Entry | None) -> dict[str, Record]:
        if sent and sent.content:
            return _unpack_set(sent.content)
        config = self._job.config
        return {c.holdings_key: former_campus_lhr(c, symbol, config) for c in lhr_set.moved}

    def _collection(self, symbol: str, is_delete: bool) -> str:
        settings = self._job.config.symbols.get(symbol)
        named = settings and (
            settings.delete_collection_id if is_delete else settings.collection_id
        )
        return named or NO_COLLECTION

    def _file(self, batch: Draft, collection: str, is_delete: bool, size: int) -> DraftFile:
        if collection == NO_COLLECTION:
            key = "delete_collection_id" if is_delete else "collection_id"
            batch.notes.add(
                f"{batch.symbol} has no {key}, so its {NO_COLLECTION} file is not uploaded."
            )
        is_uploadable = collection != NO_COLLECTION and bool(
            self._job.config.oclc_connection(batch.symbol)
        )
        outbox, kind = ("oclc-deletes", "deletes") if is_delete else ("oclc", "lhrs")
        stem = f"{collection}.{batch.symbol}.{batch.batch_date:%Y%m%d}.{batch.sequence:04}.{kind}"
        part = 1
        while True:
            file = batch.file(outbox, f"{stem}{part if part > 1 else ''}.mrc", is_uploadable)
            if not file.size or file.size + size <= MAX_FILE_SIZE:
                return file
            part += 1


def _pack_set(lhrs: dict[str, Record]) -> bytes:
    return b"\x1d".join(key.encode() + b"\x1d" + pack(lhr) for key, lhr in sorted(lhrs.items()))


def _unpack_set(content: bytes) -> dict[str, Record]:
    parts = content.split(b"\x1d")
    return {key.decode(): unpack(marc) for key, marc in zip(parts[::2], parts[1::2], strict=True)}
