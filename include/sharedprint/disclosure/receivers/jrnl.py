"""JRNL: four CSV imports of the rows that it lacks, and two worklists for the rest.

Uploads refuse duplicates, so changes and removals are made on screen from `worklist.csv`.
`left_out.csv` lists every committed title that JRNL cannot take.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sharedprint.config import Config
from sharedprint.config.model import Jrnl, JrnlFile
from sharedprint.disclosure import commitments, ledger
from sharedprint.disclosure.draft import Draft, Entry, Member, digest_of
from sharedprint.disclosure.job import Job, add_findings
from sharedprint.disclosure.summaries import Summary
from sharedprint.findings import Rule
from sharedprint.warehouse.bulk import Rows, page_rows, run
from sharedprint.warehouse.keys import record_id_of, source_of

LEFT_OUT = Rule("jrnl-left-out", "A committed title cannot go to JRNL.")
HELD_BACK = Rule(
    "jrnl-held-back", "A title that JRNL has is still committed, but can no longer be sent."
)
GAPS_WITHHELD = Rule(
    "jrnl-gaps-withheld", "Gaps that were read with a doubt were not published to JRNL."
)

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

_STILL_COMMITTED = """
SELECT l.bib_key FROM out_lhr AS l
LEFT JOIN out_title AS t ON t.title_key = l.title_key AND t.symbol = l.symbol
WHERE l.holdings_key = :holdings_key AND COALESCE(t.{column}, :key) = :key ORDER BY l.bib_key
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


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config, "jrnl")


def draft(job: Job) -> None:
    commitments.refresh(job.connection, job.config, job.today)
    column = _key_column(job.config.jrnl)
    batch = job.draft("")
    left_out: list[tuple[str, ...]] = []
    with job.due_keys(_due_keys(job, column)) as pages:
        for page in pages:
            titles = page_rows(job.connection, _TITLES.format(column=column), page)
            entries = job.entries(page)
            findings = Rows()
            for key in page:
                holders = [_holder(row) for row in titles.get(key, ())]
                left_out += _draft_key(job, key, holders, entries[key].get(""), findings)
            findings.insert(job.connection)
    _finish(job, batch, left_out)


def _due_keys(job: Job, column: str) -> list[str]:
    """A title that lacks JRNL's key goes under `?` and its own."""
    keys = f"SELECT COALESCE({column}, '?' || title_key) FROM out_title"
    sent = "SELECT entry_key FROM ledger_member WHERE receiver = :receiver"
    touched = "" if job.unseen.everything else f"title_key IN ({job.unseen.query('title_key')}) AND"
    return [
        f"{keys} WHERE {touched} TRUE",
        f"{sent} AND {touched} TRUE",
        # Those left out are listed whole in every batch, and what frees a key need not touch it.
        "SELECT scope_key FROM out_finding"
        f" WHERE scope = :receiver AND code IN ('{LEFT_OUT.code}', '{HELD_BACK.code}')",
    ]


def _holder(row: Any) -> Holder:
    summary: Summary = json.loads(row.summary)
    numbers = {"issn": row.issn or "", "oclc_number": row.oclc_number or "", "symbol": row.symbol}
    return Holder(row.title_key, bool(row.is_jrnl_blocked), summary, summary["values"] | numbers)


def _draft_key(
    job: Job, key: str, holders: Sequence[Holder], sent: Entry | None, findings: Rows
) -> Iterator[tuple[str, ...]]:
    """Draft one key's rows, and yield a line for each of its holders that is left out."""
    reasons = _reasons_to_leave_out(key, holders, sent, job.config.jrnl)
    taken = []
    for holder in holders:
        bib_key, holdings_key = holder.summary["copies"][0]
        if reason := reasons.get(holder.title_key):
            finding = LEFT_OUT.finding(f"JRNL does not get this title: {reason}.")
            names = ("title", "issn", "oclc_number", "symbol")
            yield (*map(holder.values.__getitem__, names), *_bib_of(bib_key), reason)
        else:
            taken.append(holder)
            if not holder.summary["has_gaps_in_doubt"]:
                continue
            message = "Make the holdings statement plain, so that JRNL can be told of its gaps."
            finding = GAPS_WITHHELD.finding(message, holder.values["description"])
        add_findings(findings, "jrnl", key, bib_key, holdings_key, [finding])
    if not taken and sent and (stranded := _still_committed(job, key, sent)):
        message = f"JRNL keeps what it has under {key} until this record can be sent again."
        add_findings(findings, "jrnl", key, *stranded, [HELD_BACK.finding(message, key)])
    else:
        _compare(job, key, taken, sent)


def _still_committed(job: Job, key: str, sent: Entry) -> tuple[str, str] | None:
    """The keys of a copy that JRNL has, and that has neither ended nor gone to another title."""
    query = _STILL_COMMITTED.format(column=_key_column(job.config.jrnl))
    for member in sorted(sent.members):
        found = run(job.connection, query, key=key, holdings_key=member.holdings_key).first()
        if found:
            return found.bib_key, member.holdings_key
    return None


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
            reasons[holder.title_key] = "it has no valid ISSN"
        elif not holder.values["oclc_number"]:
            reasons[holder.title_key] = "it has no OCLC number, which JRNL requires"
        elif not holder.values["title"]:
            reasons[holder.title_key] = "it has no 245, and JRNL requires a title"
        elif holder.is_blocked:
            reasons[holder.title_key] = "it has a blocking finding"
    rivals = {holder.title_key for holder in holders}
    if len(rivals) > 1:
        # The title that JRNL already has under this ISSN keeps it.
        owners = {member.title_key for member in sent.members} if sent else set()
        for title_key in rivals - owners:
            reasons.setdefault(title_key, "its ISSN is shared with another title")
    return reasons


def _compare(job: Job, key: str, holders: Sequence[Holder], sent: Entry | None) -> None:
    was: TitleRows = json.loads(sent.content) if sent and sent.content else {}
    now = dict(_rows(holders, job.config.jrnl))
    content = json.dumps(now, sort_keys=True).encode()
    members = frozenset(
        Member(holdings_key, holder.title_key)
        for holder in holders
        for _, holdings_key in holder.summary["copies"]
    )
    digest = digest_of(content, repr(sorted(members)).encode())
    entry = Entry(digest, members, content, is_withdrawn=not now)
    if not (was or now) or not job.is_news(sent, entry):
        return
    batch = job.draft("")
    batch.record(key, sent, entry)
    for name, values in now.items():
        if job.resend or name not in was:
            _add_row(batch, job.config.jrnl, name.partition(" ")[0], list(values.values()))
    if work := list(_on_screen(was, now, job.config.jrnl)):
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
            yield (
                "Remove",
                *title,
                file,
                symbol,
                "",
                old.get("gaps", old.get("description", "")),
                "",
            )
            continue
        for column, header in _columns(settings, file).items():
            before, after = old.get(column, ""), now[name][column]
            # The title's numbers are in every row, but are changed in one place.
            if before != after and not (symbol and column in ("issn", "oclc_number")):
                yield ("Change", *title, file, symbol, header, before, after)


def _columns(settings: Jrnl, file: str) -> dict[Any, str]:
    return next(columns for name, columns in settings.columns.items() if name == file)


def _add_row(batch: Draft, settings: Jrnl, file: str, *rows: Sequence[str]) -> None:
    batch.table("jrnl", f"{file}.csv", list(_columns(settings, file).values()), rows)


def _finish(job: Job, batch: Draft, left_out: list[tuple[str, ...]]) -> None:
    batch.digest = digest_of(repr(left_out).encode()) if left_out else ""
    last = ledger.last_batch(job.connection, job.receiver, "")
    if not batch.title_count and batch.digest == (last.digest if last else ""):
        return
    for file in job.config.jrnl.columns:
        _add_row(batch, job.config.jrnl, file)
    batch.table("jrnl", "worklist.csv", WORKLIST_HEADER, [])
    batch.table("jrnl", "left_out.csv", LEFT_OUT_HEADER, left_out)
    for file_drafted in batch.files.values():
        batch.counts[f"{file_drafted.path.stem} rows"] = file_drafted.record_count
