"""What `show` prints of a title: its copies, commitments, gaps and risks."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from sharedprint.analysis.query import Table
from sharedprint.analysis.search import Match
from sharedprint.warehouse.bulk import run

_COPIES = """
SELECT h.holdings_id, h.location_code, h.statement, h.is_committed, h.is_bound_with, h.holdings_key,
  c.symbol, c.is_partial, c.committed_statement, c.retain_until, c.is_perpetual, c.programs
FROM holdings_titles AS h
LEFT JOIN commitments AS c ON c.bib_key = h.bib_key AND c.holdings_key = h.holdings_key
WHERE h.bib_key = :bib_key
ORDER BY h.is_committed DESC, h.holdings_key
"""
_GAPS = """
SELECT text, needs_review FROM gaps
WHERE holdings_id = :holdings_id AND holdings_key = :holdings_key
ORDER BY series, from_volume, COALESCE(from_issue, 0)
"""
_RISKS = "SELECT holdings_key, reason, detail FROM at_risk WHERE bib_key = :bib_key"
_FILLERS = """
SELECT symbol, fills, source, holdings_id, location_code, doubt FROM gap_fillers
WHERE title_key = :title_key
ORDER BY symbol, from_volume, COALESCE(from_issue, 0), holdings_key
"""


def title_list(matches: Sequence[Match]) -> Table:
    header = ["issn", "oclc_number", "source", "bib_id", "title"]
    return Table(header, ([getattr(match, name) for name in header] for match in matches))


def title_card(connection: Connection, match: Match) -> Iterator[str]:
    yield match.title or "(No title: the bib has not arrived.)"
    yield (
        f"ISSN {match.issn or 'none'}, OCLC number {match.oclc_number or 'none'},"
        f" {match.source} bib {match.bib_id or 'none'}"
    )
    copies = run(connection, _COPIES, bib_key=match.bib_key).all()
    risks = sorted(map(tuple, run(connection, _RISKS, bib_key=match.bib_key)))
    if not copies:
        yield "  No holdings."
    for copy in copies:
        yield from _copy_lines(connection, copy)
        yield from (
            f"    At risk    {reason}. {detail}"
            for holdings_key, reason, detail in risks
            if holdings_key == copy.holdings_key
        )
    for filler in run(connection, _FILLERS, title_key=match.title_key):
        yield (
            f"  {filler.symbol} lacks {filler.fills}, which {filler.source} holdings"
            f" {filler.holdings_id} at {filler.location_code or 'no location'} has."
            f" {filler.doubt or ''}"
        ).rstrip()


def _copy_lines(connection: Connection, copy: Any) -> Iterator[str]:
    binding = ", bound with another title" if copy.is_bound_with else ""
    yield f"  Holdings {copy.holdings_id} at {copy.location_code or 'no location'}{binding}"
    yield f"    Held       {copy.statement or 'not stated'}"
    gaps = run(connection, _GAPS, holdings_id=copy.holdings_id, holdings_key=copy.holdings_key)
    if texts := [f"{text} (in doubt)" if needs_review else text for text, needs_review in gaps]:
        yield f"    Gaps       {', '.join(texts)}"
    yield f"    Committed  {_commitment(copy) if copy.is_committed else 'no'}"


def _commitment(copy: Any) -> str:
    extent = (copy.committed_statement or "an unread part") if copy.is_partial else "all"
    term = f"until {copy.retain_until}" if copy.retain_until else "with no end date"
    programs = f" ({copy.programs})" if copy.programs else ""
    return (
        f"{extent}, under {copy.symbol or 'no symbol'},"
        f" {'permanently' if copy.is_perpetual else term}{programs}"
    )
