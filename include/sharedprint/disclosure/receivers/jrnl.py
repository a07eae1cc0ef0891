"""JRNL: four CSV imports of the rows that it lacks, and two worklists for the rest.

Uploads refuse duplicates, so changes and removals are made on screen from `worklist.csv`.
`left_out.csv` lists every committed title that JRNL cannot take.
"""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from sharedprint.config import Config
from sharedprint.config.model import Jrnl, JrnlFile
from sharedprint.disclosure import commitments, ledger
from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.comparison import RECHECKS, Comparison
from sharedprint.disclosure.entries import Entries, Entry, Member, digest_of
from sharedprint.disclosure.moves import BLOCKED, Destination, Moves, Place, plan_moves
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.disclosure.summaries import Summary
from sharedprint.findings import Rule
from sharedprint.warehouse.bulk import Rows, page_rows
from sharedprint.warehouse.keys import record_id_of, source_of

LEFT_OUT = Rule("jrnl-left-out", "A committed title cannot go to JRNL.")
HELD_BACK = Rule(
    "jrnl-held-back", "A title that JRNL has is still committed, but can no longer be sent."
)
GAPS_WITHHELD = Rule(
    "jrnl-gaps-withheld", "Gaps that were read with a doubt were not published to JRNL."
)

_NO_ISSN = "it has no valid ISSN"
_SHARED_ISSN = "its ISSN is shared with another title"

WORKLIST_HEADER = ("Action", "ISSN", "OCLC", "Title", "Record", "Location", "Field", "Was", "Now")
LEFT_OUT_HEADER = ("Title", "ISSN", "OCLC", "Location", "Source", "Bib id", "Reason")

_TITLES = """
SELECT due.key, t.title_key, t.symbol, t.issn, t.oclc_number, t.is_jrnl_blocked, t.summary
FROM due CROSS JOIN out_title AS t WHERE due.key BETWEEN :first AND :last AND t.{column} = due.key
UNION ALL
SELECT due.key, t.title_key, t.symbol, t.issn, t.oclc_number, t.is_jrnl_blocked, t.summary
FROM due CROSS JOIN out_title AS t
WHERE due.key BETWEEN :first AND :last AND '?' || t.title_key = due.key
  AND t.title_key = SUBSTR(due.key, 2) AND t.{column} IS NULL
ORDER BY 2, 3
"""

Values = dict[str, str]
# A title's rows as JRNL has them, by "file" or "file symbol".
TitleRows = dict[str, Values]


class Holder(NamedTuple):
    """A title at one symbol."""

    title_key: str
    is_blocked: bool
    summary: Summary
    values: Values

    @property
    def members(self) -> list[Member]:
        return [Member(holdings_key, self.title_key) for _, holdings_key in self.summary["copies"]]


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config, "jrnl", "collection")


def draft(comparison: Comparison) -> None:
    commitments.refresh(comparison.connection, comparison.config, comparison.today)
    due = _due_keys(comparison, _key_column(comparison.config.jrnl))
    moves = plan_moves(comparison, due, partial(_destinations, comparison), is_divisible=False)
    batch = comparison.draft("")
    left_out: list[tuple[str, ...]] = []
    with comparison.due_keys(due) as pages:
        for page in pages:
            entries, findings = comparison.entries(page), Rows()
            for key, holders in _holders(comparison, page):
                left_out += _draft_key(moves, key, holders, entries[key].get(""), findings)
            findings.insert(comparison.connection)
    _finish(comparison, batch, left_out)


def _destinations(
    comparison: Comparison, page: Sequence[str], entries: Entries
) -> Iterator[Destination]:
    for key, holders in _holders(comparison, page):
        reasons = _reasons_to_leave_out(key, holders, entries[key].get(""), comparison.config.jrnl)
        for holder in holders:
            reason = reasons.get(holder.title_key, "")
            for member in holder.members:
                yield Destination(
                    member, Place(key, ""), reason, reason in (_NO_ISSN, _SHARED_ISSN)
                )


def _holders(comparison: Comparison, page: Sequence[str]) -> Iterator[tuple[str, list[Holder]]]:
    query = _TITLES.format(column=_key_column(comparison.config.jrnl))
    titles = page_rows(comparison.connection, query, page)
    return ((key, [_holder(row) for row in titles.get(key, ())]) for key in page)


def _due_keys(comparison: Comparison, column: str) -> list[str]:
    """A title that lacks JRNL's key goes under `?` and its own."""
    keys = f"SELECT COALESCE({column}, '?' || title_key) FROM out_title"
    sent = "SELECT entry_key FROM ledger_member WHERE receiver = :receiver"
    touched = (
        ""
        if comparison.unseen.everything
        else f"title_key IN ({comparison.unseen.query('title_key')}) AND"
    )
    return [f"{keys} WHERE {touched} TRUE", f"{sent} AND {touched} TRUE", RECHECKS]


def _holder(row: Any) -> Holder:
    summary: Summary = json.loads(row.summary)
    numbers = {"issn": row.issn or "", "oclc_number": row.oclc_number or "", "symbol": row.symbol}
    return Holder(row.title_key, bool(row.is_jrnl_blocked), summary, summary["values"] | numbers)


def _draft_key(
    moves: Moves, key: str, holders: Sequence[Holder], sent: Entry | None, findings: Rows
) -> Iterator[tuple[str, ...]]:
    """Draft one key's rows, and yield a line for each of its holders that is left out."""
    comparison = moves.comparison
    reasons = _reasons_to_leave_out(key, holders, sent, comparison.config.jrnl)
    taken = []
    for holder in holders:
        bib_key, holdings_key = holder.summary["copies"][0]
        if reason := reasons.get(holder.title_key):
            # Every batch lists all the titles that are left out.
            comparison.rechecks.add(key)
            excerpt = _rivals(key, holder, holders) if reason == _SHARED_ISSN else ""
            finding = LEFT_OUT.finding(f"JRNL does not get this title: {reason}.", excerpt)
            names = ("title", "issn", "oclc_number", "symbol")
            yield (*map(holder.values.__getitem__, names), *_bib_of(bib_key), reason)
        else:
            taken.append(holder)
            if not holder.summary["has_gaps_in_doubt"]:
                continue
            message = "Make the holdings statement plain, so that JRNL can be told of its gaps."
            finding = GAPS_WITHHELD.finding(message, holder.values["description"])
        add_findings(findings, "jrnl", key, bib_key, holdings_key, [finding])
    if not moves.keep(Place(key, ""), HELD_BACK, findings):
        members = frozenset(member for holder in taken for member in holder.members)
        _compare(comparison, key, dict(_rows(taken, comparison.config.jrnl)), members, sent)
    elif sent and comparison.is_resent(""):
        _compare(comparison, key, _rows_in(sent), sent.members, sent)


def _rivals(key: str, own: Holder, holders: Sequence[Holder]) -> str:
    others = (holder.values for holder in holders if holder.title_key != own.title_key)
    names = dict.fromkeys(f"{each['title']} (OCLC {each['oclc_number']})" for each in others)
    return f"{key}: {'; '.join(names)}"


def _key_column(settings: Jrnl) -> str:
    return "issn" if settings.key == "issn" else "oclc_number"


def _bib_of(bib_key: str) -> tuple[str, str]:
    return source_of(bib_key), record_id_of(bib_key)


def _reasons_to_leave_out(
    key: str, holders: Sequence[Holder], sent: Entry | None, settings: Jrnl
) -> dict[str, str]:
    reasons = {}
    for holder in holders:
        if key.startswith("?") and settings.key == "issn":
            reasons[holder.title_key] = _NO_ISSN
        elif not holder.values["oclc_number"]:
            reasons[holder.title_key] = "it has no OCLC number, which JRNL requires"
        elif not holder.values["title"]:
            reasons[holder.title_key] = "it has no 245, and JRNL requires a title"
        elif holder.is_blocked:
            reasons[holder.title_key] = BLOCKED
        elif not holder.values["description"]:
            reasons[holder.title_key] = "its holdings cannot be described in print volumes"
    rivals = {holder.title_key for holder in holders}
    if len(rivals) > 1:
        for title_key in rivals - {_chosen_title(holders, reasons, sent)}:
            reasons.setdefault(title_key, _SHARED_ISSN)
    return reasons


def _chosen_title(holders: Sequence[Holder], reasons: dict[str, str], sent: Entry | None) -> str:
    """Of titles that share an ISSN: the one that JRNL has, else the longest sound run."""
    had = sent.members if sent else frozenset()
    titles, records = ({getattr(m, name) for m in had} for name in ("title_key", "holdings_key"))

    def rank(holder: Holder) -> tuple[bool, bool, bool, int]:
        is_renumbered = any(member.holdings_key in records for member in holder.members)
        length = holder.summary["volume_count"]
        return holder.title_key in titles, is_renumbered, holder.title_key not in reasons, length

    return max(holders, key=rank).title_key


def _rows_in(sent: Entry | None) -> TitleRows:
    return json.loads(sent.content) if sent and sent.content else {}


def _compare(
    comparison: Comparison, key: str, now: TitleRows, members: frozenset[Member], sent: Entry | None
) -> None:
    was = _rows_in(sent)
    if not now and (sent is None or sent.is_withdrawn):
        return
    # The bibliographic record is shared by all of JRNL's libraries, so it is never removed.
    now = now or {"bibliographic": was["bibliographic"]}
    content = json.dumps(now, sort_keys=True).encode()
    digest = digest_of(content, repr(sorted(members)).encode())
    entry = Entry(digest, members, content, is_withdrawn=not members)
    if not comparison.is_news("", sent, entry):
        return
    batch = comparison.draft("")
    batch.record(key, sent, entry)
    for name, values in now.items():
        if (batch.is_resend and members) or name not in was:
            file = name.partition(" ")[0]
            row = [values.get(column, "") for column in _columns(comparison.config.jrnl, file)]
            _add_row(batch, comparison.config.jrnl, file, row)
    if work := list(_on_screen(was, now, comparison.config.jrnl)):
        batch.table("jrnl", "worklist.csv", WORKLIST_HEADER, work)


def _rows(holders: Sequence[Holder], settings: Jrnl) -> Iterator[tuple[str, Values]]:
    def row(file: JrnlFile, holder: Holder) -> Values:
        return {name: holder.values[name] for name in settings.columns[file]}

    if holders:
        yield "bibliographic", row("bibliographic", holders[0])
    for holder in holders:
        symbol = holder.values["symbol"]
        yield f"archive_status {symbol}", row("archive_status", holder)
        yield f"holdings {symbol}", row("holdings", holder)
        if holder.values["gaps"]:
            yield f"gaps {symbol}", row("gaps", holder)


def _on_screen(was: TitleRows, now: TitleRows, settings: Jrnl) -> Iterator[tuple[str, ...]]:
    """A removal for each row that has gone, and a change for each value that differs."""
    title = [
        was.get("bibliographic", {}).get(name, "") for name in ("issn", "oclc_number", "title")
    ]
    for name, old in was.items():
        file, _, symbol = name.partition(" ")
        if name not in now:
            text = old.get("gaps", old.get("description", ""))
            yield ("Remove", *title, file, symbol, "", text, "")
            continue
        for column, header in _columns(settings, file).items():
            before, after = old.get(column, ""), now[name][column]
            # The title's numbers are in every row, but are changed in one place.
            if before != after and not (symbol and column in ("issn", "oclc_number")):
                yield ("Change", *title, file, symbol, header, before, after)


def _columns(settings: Jrnl, file: str) -> dict[Any, str]:
    return next(columns for name, columns in settings.columns.items() if name == file)


def _add_row(batch: BatchDraft, settings: Jrnl, file: str, *rows: Sequence[str]) -> None:
    batch.table("jrnl", f"{file}.csv", list(_columns(settings, file).values()), rows)


def _finish(comparison: Comparison, batch: BatchDraft, left_out: list[tuple[str, ...]]) -> None:
    batch.digest = digest_of(repr(left_out).encode()) if left_out else ""
    last = ledger.last_batch(comparison.connection, comparison.receiver, "")
    if not batch.title_count and batch.digest == (last.digest if last else ""):
        return
    for file in comparison.config.jrnl.columns:
        _add_row(batch, comparison.config.jrnl, file)
    batch.table("jrnl", "worklist.csv", WORKLIST_HEADER, [])
    batch.table("jrnl", "left_out.csv", LEFT_OUT_HEADER, left_out)
    for file_drafted in batch.files.values():
        batch.counts[f"{file_drafted.path.stem} rows"] = file_drafted.record_count
