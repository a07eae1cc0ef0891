"""The worklist of what should remain under a campus symbol, for the titles where that changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.draft import Entry, digest_of
from sharedprint.disclosure.job import Job
from sharedprint.disclosure.titles import Copy, copies_of
from sharedprint.holdings import read_holdings
from sharedprint.holdings.fields.actions import committed_parts
from sharedprint.marc.packing import unpack
from sharedprint.parallel import ordered_map
from sharedprint.spreadsheets import csv_bytes
from sharedprint.warehouse.bulk import page_rows

HEADER = (
    "Campus symbol", "OCLC", "ISSN", "Title", "Source", "Bib id", "Holdings id", "Location",
    "Shared print symbol", "Committed", "Remains under campus symbol", "Action", "Sent to OCLC",
)  # fmt: skip

_RESTORED = Entry("restored", is_withdrawn=True)

_STAGED = """
SELECT h.holdings_key, h.bib_key, t.title, COALESCE(s.statement, '') AS statement
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_holdings AS s
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE due.key BETWEEN :first AND :last AND h.title_key = due.key AND s.version_id = h.version_id
"""

# The title and statement of each copy, by its holdings key and bib key.
Staged = Mapping[tuple[str, str], Any]


class Page(NamedTuple):
    copies: dict[str, list[Copy]]
    staged: Staged
    sent: dict[str, dict[str, Entry]]


class Listing(NamedTuple):
    """One title's lines in one symbol's worklist."""

    symbol: str
    title_key: str
    before: Entry | None
    entry: Entry
    lines: bytes
    line_count: int


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config)


def draft(job: Job) -> None:
    commitments.refresh(job.connection, job.config, job.today)
    with job.due_keys(job.changed_titles(), 125) as pages:
        work = (_read_page(job, page) for page in pages)
        for listings in ordered_map(partial(_list_page, job.config), work):
            for symbol, title_key, before, entry, lines, count in listings:
                if job.is_news(before, entry):
                    batch = job.draft(symbol)
                    batch.table("substitution", "worklist.csv", HEADER, []).write(lines, count)
                    batch.record(title_key, before, entry)


def _read_page(job: Job, page: Sequence[str]) -> Page:
    staged = page_rows(job.connection, _STAGED, page).values()
    return Page(
        dict(copies_of(job.connection, page, "NOT h.is_suppressed")),
        {(row[0], row[1]): row[2:] for rows in staged for row in rows},
        dict(job.entries(page)),
    )


def _list_page(config: Config, page: Page) -> list[Listing]:
    return [each for title_key in page.copies for each in _list_title(config, title_key, page)]


def _list_title(config: Config, title_key: str, page: Page) -> Iterator[Listing]:
    by_symbol = defaultdict(list)
    for copy in page.copies[title_key]:
        by_symbol[copy.primary_symbol(config)].append(copy)
    for symbol, own in sorted(by_symbol.items()):
        before = page.sent.get(title_key, {}).get(symbol)
        has_moved = any(copy.is_under_shared_print_symbol(config) for copy in own)
        if symbol and (has_moved or (before and not before.is_withdrawn)):
            lines = csv_bytes([_row(config, symbol, c, page.staged, has_moved) for c in own])
            entry = Entry(digest_of(lines)) if has_moved else _RESTORED
            yield Listing(symbol, title_key, before, entry, lines, len(own))


def _row(
    config: Config, symbol: str, copy: Copy, staged: Staged, has_moved: bool
) -> tuple[str | None, ...]:
    is_shared_print = copy.is_under_shared_print_symbol(config)
    title, statement = staged[copy.holdings_key, copy.bib_key]
    division = _division(copy, statement) if is_shared_print else ("", statement, "Keep the LHR")
    committed, remains, action = division
    is_sent = config.symbols[symbol].collection_id and copy.oclc_number
    if is_shared_print and not copy.has_left_campus_symbol(config):
        is_sent = None
    return (
        symbol,
        copy.oclc_number,
        copy.issn,
        title,
        copy.source,
        copy.bib_id,
        copy.holdings_id,
        copy.location_code,
        copy.symbol if is_shared_print else None,
        committed,
        remains,
        action if has_moved else "Restore the LHR: the title is no longer shared print",
        "With the OCLC batch" if is_sent else "No: change it in Connexion",
    )


def _division(copy: Copy, statement: str) -> tuple[str, str, str]:
    """What is committed, what remains, and what staff are to do."""
    record = unpack(copy.marc)
    if named := committed_parts(record):
        held = read_holdings(record)
        if held.is_division_in_doubt:
            return named, held.remainder.display(), "Review: 583 $3 or the statement is in doubt"
        if held.remainder:
            return held.committed.display(), held.remainder.display(), "Keep only what remains"
    return statement, "", "Remove the LHR"
