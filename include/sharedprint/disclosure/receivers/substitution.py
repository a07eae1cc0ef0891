"""The worklist of what should remain under a campus symbol, for the titles where that changed.

Staff act on it by hand, so it tells them to remove an LHR only once OCLC has the shared print one.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import Entry, Member, digest_of
from sharedprint.disclosure.live_copies import LiveCopy, copies_of
from sharedprint.disclosure.moves import Place, sent_places, unreachable
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.findings import Rule
from sharedprint.holdings import read_holdings
from sharedprint.holdings.fields.actions import committed_parts
from sharedprint.marc.packing import unpack
from sharedprint.parallel import ordered_map
from sharedprint.spreadsheets import csv_bytes
from sharedprint.warehouse.bulk import Rows, page_rows

WAITING = Rule(
    "substitution-waiting",
    "Holdings stay under the campus symbol, because their shared print symbol has no collection.",
)

HEADER = (
    "Campus symbol", "OCLC", "ISSN", "Title", "Source", "Bib id", "Holdings id", "Location",
    "Shared print symbol", "Committed", "Remains under campus symbol", "Action", "Sent to OCLC",
)  # fmt: skip

_NOTHING_UPLOADED = (
    "No symbol has a collection id, so nothing has gone to OCLC."
    " Do not act on this list until the shared print LHRs are there."
)
_UPLOADED_BY_HAND = "OCLC has no Connection. Upload its batch before you act on this list."
_RESTORED = Entry("restored", is_withdrawn=True)

_STAGED = """
SELECT h.holdings_key, h.bib_key, t.title, COALESCE(s.statement, '') AS statement
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_holdings AS s
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE due.key BETWEEN :first AND :last AND h.title_key = due.key AND s.version_id = h.version_id
"""
_MISTYPED = """
SELECT due.key FROM due CROSS JOIN out_lhr AS l
WHERE due.key BETWEEN :first AND :last AND l.title_key = due.key AND l.symbol = ''
"""

# The title and statement of each copy, by its holdings key and bib key.
Staged = Mapping[tuple[str, str], Any]


class Page(NamedTuple):
    copies: dict[str, list[LiveCopy]]
    staged: Staged
    sent: dict[str, dict[str, Entry]]
    # Why a commitment cannot leave the campus symbol yet.
    obstacles: dict[Member, str]
    # Titles with a commitment whose location or 583 is mistyped. They are still shared print.
    mistyped: set[str]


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


def draft(comparison: Comparison) -> None:
    commitments.refresh(comparison.connection, comparison.config, comparison.today)
    with comparison.due_keys(comparison.changed_titles(), 125) as pages:
        work = (_read_page(comparison, page) for page in pages)
        for listings in ordered_map(partial(_list_page, comparison.config), work):
            for symbol, title_key, before, entry, lines, count in listings:
                if comparison.is_news(symbol, before, entry):
                    batch = comparison.draft(symbol)
                    batch.table("substitution", "worklist.csv", HEADER, []).write(lines, count)
                    batch.record(title_key, before, entry)
    if caution := _caution(comparison.config):
        for batch in comparison.drafts.values():
            batch.notes.add(caution)


def _caution(config: Config) -> str:
    """With no Connection, a batch counts as delivered as soon as it is in the outbox."""
    collected = [name for name, symbol in config.symbols.items() if symbol.collection_id]
    if not collected:
        return _NOTHING_UPLOADED
    return "" if all(map(config.oclc_connection, collected)) else _UPLOADED_BY_HAND


def _read_page(comparison: Comparison, page: Sequence[str]) -> Page:
    staged = page_rows(comparison.connection, _STAGED, page).values()
    copies = dict(copies_of(comparison.connection, page, "NOT h.is_suppressed"))
    obstacles, uploading = _arrivals(comparison, copies)
    comparison.rechecks |= uploading | {member.title_key for member in obstacles}
    return Page(
        {title_key: own for title_key, own in copies.items() if title_key not in uploading},
        {(row[0], row[1]): row[2:] for rows in staged for row in rows},
        dict(comparison.entries(page)),
        obstacles,
        set(page_rows(comparison.connection, _MISTYPED, page)),
    )


def _arrivals(
    comparison: Comparison, copies: Mapping[str, list[LiveCopy]]
) -> tuple[dict[Member, str], set[str]]:
    """What keeps commitments from OCLC; and the titles that are only waiting for their upload."""
    config, findings = comparison.config, Rows()
    moving = {
        Member(copy.holdings_key, title_key): (copy, copy.symbol or "")
        for title_key, own in copies.items()
        for copy in own
        if copy.is_under_shared_print_symbol(config) and copy.primary_symbol(config)
    }
    at_oclc = sent_places(comparison, "oclc", {member.holdings_key for member in moving})
    obstacles, uploading = {}, set()
    for member, (copy, symbol) in moving.items():
        is_delivered = at_oclc.get(member, {}).get(Place(member.title_key, symbol))
        # OCLC always hears of a change in Connexion. So wait, unless no symbol has a collection.
        if obstacle := unreachable(config, config.symbols, symbol):
            obstacles[member] = obstacle
            finding = WAITING.finding(f"It stays under {copy.primary_symbol(config)}: {obstacle}.")
            add_findings(
                findings,
                "substitution",
                member.title_key,
                copy.bib_key,
                copy.holdings_key,
                [finding],
            )
        elif is_delivered is None:
            obstacles[member] = f"its LHR under {symbol} has not gone to OCLC; `at_risk` says why"
        elif not is_delivered:
            uploading.add(member.title_key)
    findings.insert(comparison.connection)
    return obstacles, uploading


def _list_page(config: Config, page: Page) -> list[Listing]:
    return [each for title_key in page.copies for each in _list_title(config, title_key, page)]


def _list_title(config: Config, title_key: str, page: Page) -> Iterator[Listing]:
    by_symbol = defaultdict(list)
    for copy in page.copies[title_key]:
        by_symbol[copy.primary_symbol(config)].append(copy)
    for symbol, own in sorted(by_symbol.items()):
        before = page.sent.get(title_key, {}).get(symbol)
        has_moved = any(copy.is_under_shared_print_symbol(config) for copy in own)
        is_back = before and not before.is_withdrawn and title_key not in page.mistyped
        if symbol and (has_moved or is_back):
            lines = csv_bytes([_row(config, symbol, title_key, c, page, has_moved) for c in own])
            entry = Entry(digest_of(lines)) if has_moved else _RESTORED
            yield Listing(symbol, title_key, before, entry, lines, len(own))


def _row(
    config: Config, symbol: str, title_key: str, copy: LiveCopy, page: Page, has_moved: bool
) -> tuple[str | None, ...]:
    is_shared_print = copy.is_under_shared_print_symbol(config)
    title, statement = page.staged[copy.holdings_key, copy.bib_key]
    division = (
        _division(config, copy, statement) if is_shared_print else ("", statement, "Keep the LHR")
    )
    committed, remains, action = division
    is_sent = config.symbols[symbol].collection_id and copy.oclc_number
    sent = "With the OCLC batch" if is_sent else "No: change it in Connexion"
    if obstacle := page.obstacles.get(Member(copy.holdings_key, title_key)):
        action, sent = f"Wait: {obstacle}", "Not yet"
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
        sent,
    )


def _division(config: Config, copy: LiveCopy, statement: str) -> tuple[str, str, str]:
    """What is committed, what remains, and what staff are to do."""
    record = unpack(copy.marc)
    if named := committed_parts(record):
        held = read_holdings(record, semicolon_is_gap=config.sources[copy.source].semicolon_is_gap)
        if held.is_division_in_doubt:
            return named, held.remainder.display(), "Review: 583 $3 or the statement is in doubt"
        if held.remainder:
            return held.committed.display(), held.remainder.display(), "Keep only what remains"
    return statement, "", "Remove the LHR"
