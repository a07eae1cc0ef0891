"""What `show` prints of a title: its copies, commitments, gaps and risks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from sharedprint.analysis.query import Table
from sharedprint.analysis.search import FoundBib
from sharedprint.warehouse.bulk import rows_for, run

_COPIES = """
SELECT h.holdings_id, h.location_code, h.statement, h.is_committed, h.is_bound_with, h.holdings_key,
  c.symbol, c.is_partial, c.committed_statement, c.retain_until, c.is_perpetual, c.programs
FROM holdings_titles AS h
LEFT JOIN commitments AS c ON c.bib_key = h.bib_key AND c.holdings_key = h.holdings_key
WHERE h.bib_key = :bib_key
ORDER BY h.is_committed DESC, h.holdings_key
"""
_GAPS = """
SELECT holdings_key, text, needs_review FROM gaps WHERE holdings_id IN :keys
ORDER BY series, from_volume, COALESCE(from_issue, 0)
"""
_RISKS = "SELECT holdings_key, reason, detail FROM at_risk WHERE bib_key = :bib_key"
_FILLERS = """
SELECT symbol, fills, source, holdings_id, location_code, doubt FROM gap_fillers
WHERE title_key = :title_key
ORDER BY symbol, from_volume, COALESCE(from_issue, 0), holdings_key
"""
_STRETCHES = """
SELECT state, reason, text FROM stretches WHERE title_key = :title_key
ORDER BY section <> 'main', section, series, from_volume, COALESCE(from_issue, 0)
"""
_NUMBERS = """
SELECT DISTINCT scheme, value, role FROM identifiers WHERE bib_key = :bib_key AND role <> 'current'
ORDER BY scheme, role, value
"""
_FAMILY = """
SELECT title, first_year, is_committed FROM families
WHERE family_key IN (SELECT family_key FROM families WHERE title_key = :title_key)
  AND title_key <> :title_key
ORDER BY COALESCE(first_year, 0), bib_key
"""
_COMPARISON = "SELECT * FROM partner_comparisons WHERE title_key = :title_key"

_STATES = {"kept": "Kept", "doubtful": "In doubt", "lacking": "Lacking", "unpromised": "Unpromised"}
_PARTNER_LINES = {
    "partners": "Also committed by",
    "last_copy": "Ours is the last copy of",
    "kept_elsewhere": "Uncommitted here, and kept often enough:",
    "fills_partner_gaps": "Uncommitted here, and lacking at",
}


def title_list(matches: Sequence[FoundBib]) -> Table:
    header = ["issn", "oclc_number", "source", "bib_id", "title"]
    return Table(header, ([getattr(match, name) for name in header] for match in matches))


def title_card(connection: Connection, match: FoundBib) -> Iterator[str]:
    yield match.title or "(No title: the bib has not arrived.)"
    yield (
        f"ISSN {match.issn or 'none'}, OCLC number {match.oclc_number or 'none'},"
        f" {match.source} bib {match.bib_id or 'none'}"
    )
    yield from _identity_lines(connection, match)
    copies = run(connection, _COPIES, bib_key=match.bib_key).all()
    risks, gaps = defaultdict(list), defaultdict(list)
    for key, reason, detail in sorted(map(tuple, run(connection, _RISKS, bib_key=match.bib_key))):
        risks[key].append(f"    At risk    {reason}. {detail}")
    for key, text, needs_review in rows_for(connection, _GAPS, {c.holdings_id for c in copies}):
        gaps[key].append(f"{text} (in doubt)" if needs_review else text)
    if not copies:
        yield "  No holdings."
    for copy in copies:
        yield from _copy_lines(copy, gaps[copy.holdings_key])
        yield from risks[copy.holdings_key]
    yield from _answer_lines(connection, match)
    for filler in run(connection, _FILLERS, title_key=match.title_key):
        yield (
            f"  {filler.symbol} lacks {filler.fills}, which {filler.source} holdings"
            f" {filler.holdings_id} at {filler.location_code or 'no location'} has."
            f" {filler.doubt or ''}"
        ).rstrip()


def _identity_lines(connection: Connection, match: FoundBib) -> Iterator[str]:
    numbers = run(connection, _NUMBERS, bib_key=match.bib_key)
    if others := [f"{scheme.upper()} {value} ({role})" for scheme, value, role in numbers]:
        yield f"Also {', '.join(others)}"
    for title, first_year, is_committed in run(connection, _FAMILY, title_key=match.title_key):
        since = f", from {first_year}" if first_year else ""
        yield f"In one family with {title}{since}{', committed' if is_committed else ''}"


def _answer_lines(connection: Connection, match: FoundBib) -> Iterator[str]:
    """What the title's copies keep and lack together, and how that compares with partners."""
    texts: dict[str, defaultdict[str, list[str]]] = {state: defaultdict(list) for state in _STATES}
    for state, reason, text in run(connection, _STRETCHES, title_key=match.title_key):
        texts[state][f": {reason}" if state == "doubtful" and reason else ""].append(text)
    for state, by_reason in texts.items():
        for reason, own in by_reason.items():
            yield f"  {_STATES[state]:11}{', '.join(own)}{reason}"
    for row in run(connection, _COMPARISON, title_key=match.title_key).mappings():
        yield from (f"  {label} {row[name]}" for name, label in _PARTNER_LINES.items() if row[name])


def _copy_lines(copy: Any, gaps: Sequence[str]) -> Iterator[str]:
    binding = ", bound with another title" if copy.is_bound_with else ""
    yield f"  Holdings {copy.holdings_id} at {copy.location_code or 'no location'}{binding}"
    yield f"    Held       {copy.statement or 'not stated'}"
    if gaps:
        yield f"    Gaps       {', '.join(gaps)}"
    yield f"    Committed  {_commitment(copy) if copy.is_committed else 'no'}"


def _commitment(copy: Any) -> str:
    extent = (copy.committed_statement or "an unread part") if copy.is_partial else "all"
    term = f"until {copy.retain_until}" if copy.retain_until else "with no end date"
    programs = f" ({copy.programs})" if copy.programs else ""
    return (
        f"{extent}, under {copy.symbol or 'no symbol'},"
        f" {'permanently' if copy.is_perpetual else term}{programs}"
    )
