"""OCLC, which replaces all of a title's LHRs under a symbol with those in a file.

So the unit is the set for (symbol, OCLC number). It is sent whole or not at all, and when it
becomes empty it goes to the delete collection.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.batch_draft import BatchDraft, DraftFile
from sharedprint.disclosure.campus import campus_lhr, former_campus_lhr
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import Entries, Entry, Member, digest_of, lhrs_in, pack_lhrs
from sharedprint.disclosure.lhr import delete_lhr, for_oclc
from sharedprint.disclosure.live_copies import LhrWriter, LiveCopy, copies_of
from sharedprint.disclosure.moves import BLOCKED, Destination, Moves, Place, plan_moves
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.findings import Finding, Rule
from sharedprint.marc.packing import pack, unpack
from sharedprint.warehouse.bulk import Rows, page_rows
from sharedprint.warehouse.keys import record_id_of

TITLE_HELD_BACK = Rule(
    "title-held-back", "OCLC keeps what it had, because an LHR is blocked or cannot yet move."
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

_SHOWN = "NOT h.is_suppressed AND h.oclc_number IS NOT NULL"


@dataclass
class LhrSet:
    """What OCLC should have for one title under one symbol."""

    # Packed, by holdings key.
    lhrs: dict[str, bytes] = field(default_factory=dict)
    commitments: set[str] = field(default_factory=set)
    # The bib key of each holdings record that holds the set back.
    blockers: dict[str, str] = field(default_factory=dict)
    # Under a campus symbol: the copies that have left it for a shared print symbol.
    moved: list[LiveCopy] = field(default_factory=list)
    # Under a campus symbol: what blocks each copy's LHR, by holdings key.
    faults: dict[str, list[Finding]] = field(default_factory=dict)


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config)


def draft(comparison: Comparison) -> None:
    commitments.refresh(comparison.connection, comparison.config, comparison.today)
    due = comparison.changed_titles()
    moves = plan_moves(comparison, due, partial(_destinations, comparison))
    sender = _Sender(comparison)
    with comparison.due_keys(due) as pages:
        for page in pages:
            entries, findings = comparison.entries(page), Rows()
            for place, lhr_set in _sets(comparison, page, entries):
                sent = entries[place.entry_key].get(place.symbol)
                if lhr_set.blockers:
                    _report_held_back(findings, place, lhr_set)
                    comparison.rechecks.add(place.entry_key)
                    # That is news only in a resend, or to a collection that is new.
                    lhr_set = _as_last_sent(sent) if sent else LhrSet()
                else:
                    _finish_set(lhr_set, moves, place, sent, findings)
                if sent and not lhr_set.lhrs and moves.is_merged(place):
                    sender.forget(place, sent)
                else:
                    sender.offer(place, lhr_set, sent)
            findings.insert(comparison.connection)
    moves.order_batches()


def _destinations(
    comparison: Comparison, page: Sequence[str], entries: Entries
) -> Iterator[Destination]:
    for place, lhr_set in _sets(comparison, page, entries):
        held_back = f"another LHR of number {place.entry_key} under {place.symbol} is blocked"
        for key in lhr_set.commitments:
            obstacle = BLOCKED if key in lhr_set.blockers else held_back if lhr_set.blockers else ""
            yield Destination(Member(key, place.entry_key), place, obstacle)


def _sets(
    comparison: Comparison, page: Sequence[str], entries: Entries
) -> Iterator[tuple[Place, LhrSet]]:
    config, connection = comparison.config, comparison.connection
    lhrs = page_rows(connection, _LHRS, page)
    symbols = {row.symbol for rows in lhrs.values() for row in rows}.union(*entries.values())
    copies = copies_of(connection, page, _SHOWN) if _needs_copies(config, symbols) else {}
    for number in page:
        sets = _committed_sets(config, lhrs.get(number, ()), entries[number])
        _add_campus_lhrs(comparison, sets, copies.get(number, []))
        for symbol, lhr_set in sorted(sets.items()):
            yield Place(number, symbol), lhr_set


def _finish_set(
    lhr_set: LhrSet, moves: Moves, place: Place, sent: Entry | None, findings: Rows
) -> None:
    """Give the commitments OCLC's form, and add those that stay as they were last sent."""
    for key in lhr_set.commitments:
        lhr_set.lhrs[key] = pack(for_oclc(unpack(lhr_set.lhrs[key]), moves.comparison.config))
    for holdings_key, _ in moves.keep(place, TITLE_HELD_BACK, findings):
        lhr_set.lhrs[holdings_key] = lhrs_in(sent)[holdings_key]
        lhr_set.commitments.add(holdings_key)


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
        lhr_set.lhrs[row.holdings_key] = row.marc
        lhr_set.commitments.add(row.holdings_key)
        if row.is_oclc_blocked:
            lhr_set.blockers[row.holdings_key] = row.bib_key
    return sets


def _add_campus_lhrs(
    comparison: Comparison, sets: defaultdict[str, LhrSet], copies: Sequence[LiveCopy]
) -> None:
    """Complete each set under a primary symbol, or OCLC would erase the title's other LHRs."""
    config = comparison.config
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
            lhr, faults = campus_lhr(copy, symbol, config, comparison.today)
            if lhr:
                sets[symbol].lhrs[copy.holdings_key] = pack(lhr)
            if faults:
                sets[symbol].blockers[copy.holdings_key] = copy.bib_key
                sets[symbol].faults[copy.holdings_key] = faults


def _as_last_sent(entry: Entry) -> LhrSet:
    lhrs = {} if entry.is_withdrawn else lhrs_in(entry)
    return LhrSet(lhrs, {member.holdings_key for member in entry.members})


def _report_held_back(findings: Rows, place: Place, lhr_set: LhrSet) -> None:
    number, symbol = place
    for holdings_key, bib_key in lhr_set.blockers.items():
        message = (
            f"OCLC keeps what it had for number {number} under {symbol} until the blocking"
            f" findings on holdings record {record_id_of(holdings_key)} are mended."
        )
        own = [*lhr_set.faults.get(holdings_key, ()), TITLE_HELD_BACK.finding(message, number)]
        add_findings(findings, "oclc", number, bib_key, holdings_key, own)


class _Sender:
    """Writes each set that differs from the ledger's to its symbol's draft."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._writers: defaultdict[str, LhrWriter] = defaultdict(LhrWriter)

    def offer(self, place: Place, lhr_set: LhrSet, sent: Entry | None) -> None:
        number, symbol = place
        is_delete = not lhr_set.lhrs
        lhrs = self._last_lhrs(symbol, lhr_set, sent) if is_delete else lhr_set.lhrs
        collection = self._collection(symbol, is_delete)
        content = pack_lhrs(lhrs)
        # With the collection, so that what was built before it had an id is built again.
        digest = digest_of(collection.encode(), b"delete" if is_delete else content)
        members = frozenset(Member(key, number) for key in lhr_set.commitments)
        entry = Entry(digest, members, content, is_delete)
        if not lhrs or not self._comparison.is_news(symbol, sent, entry):
            return
        batch = self._comparison.draft(symbol)
        writer = self._writers[f"{symbol} {is_delete}"]
        data = b"".join(
            writer.write(delete_lhr(unpack(marc)) if is_delete else unpack(marc), key)
            for key, marc in sorted(lhrs.items())
        )
        self._file(batch, collection, is_delete, len(data)).write(data, len(lhrs))
        batch.record(number, sent, entry)
        batch.follows.update(copy.symbol for copy in lhr_set.moved if copy.symbol)
        batch.counts["LHRs deleted" if is_delete else "LHRs"] += len(lhrs)

    def forget(self, place: Place, sent: Entry) -> None:
        """A delete under a former number could reach the merged record, and erase its LHRs."""
        if not sent.is_withdrawn:
            batch = self._comparison.draft(place.symbol)
            batch.record_merge(place.entry_key)
            batch.notes.add("No delete is sent under a number that has been merged into another.")

    def _last_lhrs(self, symbol: str, lhr_set: LhrSet, sent: Entry | None) -> dict[str, bytes]:
        if sent and sent.content:
            return lhrs_in(sent)
        config = self._comparison.config
        return {c.holdings_key: pack(former_campus_lhr(c, symbol, config)) for c in lhr_set.moved}

    def _collection(self, symbol: str, is_delete: bool) -> str:
        settings = self._comparison.config.symbols.get(symbol)
        named = settings and (
            settings.delete_collection_id if is_delete else settings.collection_id
        )
        return named or NO_COLLECTION

    def _file(self, batch: BatchDraft, collection: str, is_delete: bool, size: int) -> DraftFile:
        if collection == NO_COLLECTION:
            key = "delete_collection_id" if is_delete else "collection_id"
            batch.notes.add(
                f"{batch.symbol} has no {key}, so its {NO_COLLECTION} file is not uploaded."
            )
        is_uploadable = collection != NO_COLLECTION and bool(
            self._comparison.config.oclc_connection(batch.symbol)
        )
        outbox, kind = ("oclc-deletes", "deletes") if is_delete else ("oclc", "lhrs")
        stem = f"{collection}.{batch.symbol}.{batch.batch_date:%Y%m%d}.{batch.sequence:04}.{kind}"
        part = 1
        while True:
            file = batch.file(outbox, f"{stem}{part if part > 1 else ''}.mrc", is_uploadable)
            if not file.size or file.size + size <= MAX_FILE_SIZE:
                return file
            part += 1
