"""A title: its copies and their coverage, what endangers them, and what has been disclosed.

The address names a bib. The page takes in every bib that shares its OCLC number, as receivers do.
"""

from datetime import date
from http import HTTPStatus
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import Connection

from sharedprint.collection import Stretch as ReadStretch
from sharedprint.config import Config
from sharedprint.holdings import Gap
from sharedprint.marc.packing import unpack
from sharedprint.warehouse.copies import Catalogue, by_library, matched_copies
from sharedprint.warehouse.record_rows import span_values
from sharedprint_pages.paging import page_of_query
from sharedprint_pages.parameters import Key, PageNumber
from sharedprint_pages.responses import render
from sharedprint_pages.timeline import Kind, Stretch, draw_charts
from sharedprint_pages.warehouse import Rows, reading, rows

router = APIRouter()

_BIB = "SELECT * FROM titles WHERE bib_key = :bib_key"
_TITLE_KEYS = """
SELECT title_key FROM holdings_titles WHERE bib_key = :bib_key
UNION SELECT COALESCE(oclc_number, bib_key) FROM titles WHERE bib_key = :bib_key
"""
# The commitments are narrowed before the join, or SQLite would first gather them all.
_COPIES = """
SELECT h.*, s.call_number, s.statement_status, s.is_suppressed, c.symbol, c.is_partial,
  c.committed_statement, c.programs, c.retain_until, c.is_perpetual
FROM holdings_titles AS h
JOIN holdings AS s ON s.holdings_id = h.holdings_id AND s.holdings_key = h.holdings_key
LEFT JOIN (SELECT * FROM commitments WHERE title_key IN :title_keys) AS c
  ON c.bib_key = h.bib_key AND c.holdings_key = h.holdings_key
WHERE h.title_key IN :title_keys
ORDER BY h.is_committed DESC, h.source, COALESCE(h.location_code, ''), h.holdings_key, h.bib_key
"""

_RISKS = """
SELECT * FROM at_risk WHERE bib_key IN :bib_keys AND holdings_key IN :holdings_keys
ORDER BY holdings_key, reason, detail
"""
_FINDINGS = """
SELECT * FROM findings
WHERE bib_key IN :bib_keys AND (holdings_key IS NULL OR holdings_key IN :holdings_keys)
ORDER BY severity = 'note', severity, record_id, code, message, excerpt
"""
_LHRS = """
SELECT * FROM out_lhr
WHERE title_key IN :title_keys AND holdings_key IN :holdings_keys AND symbol <> ''
ORDER BY symbol, holdings_key
"""
_GAPS = """
SELECT * FROM title_gaps WHERE title_key IN :title_keys
ORDER BY symbol, series, from_volume, COALESCE(from_issue, 0)
"""
_FILLERS = """
SELECT * FROM gap_fillers WHERE title_key = :title_key
ORDER BY symbol, from_volume, COALESCE(from_issue, 0), holdings_key
"""
_IDENTIFIERS = """
SELECT DISTINCT scheme, value, role FROM identifiers
WHERE bib_key IN :bib_keys AND role NOT IN ('current', 'earlier title', 'later title')
ORDER BY scheme, role, value
"""
_FAMILY = """
SELECT * FROM families
WHERE family_key IN (SELECT family_key FROM families WHERE title_key IN :title_keys)
  AND title_key NOT IN :title_keys
ORDER BY COALESCE(first_year, 0), bib_key
"""
_COMPARISONS = "SELECT * FROM partner_comparisons WHERE title_key IN :title_keys"
_DIFFERENCES = """
SELECT * FROM registry_differences WHERE title_key IN :title_keys ORDER BY receiver, symbol, detail
"""
_HISTORY = """
SELECT * FROM delivery_history WHERE entry_key IN :entry_keys ORDER BY batch_id DESC, entry_key
"""

_KINDS: dict[str, Kind] = {
    "kept": "committed",
    "doubtful": "doubtful",
    "lacking": "missing",
    "unpromised": "held",
}


@router.get("/title")
def show_title(
    request: Request, bib: Key, page: PageNumber = 1, history_page: PageNumber = 1
) -> Response:
    with reading() as (workspace, connection):
        title_keys = [key for (key,) in rows(connection, _TITLE_KEYS, bib_key=bib)]
        if not title_keys:
            message = "The warehouse has no such title now. Its records may have been deleted."
            raise HTTPException(HTTPStatus.NOT_FOUND, message)
        description = next(iter(rows(connection, _BIB, bib_key=bib)), None)
        copies = page_of_query(connection, _COPIES, page, title_keys=title_keys)
        records = [*filter(None, [description]), *copies.rows]
        keys = {
            "title_keys": title_keys,
            "bib_keys": sorted({bib, *_values(records, "bib_key")}),
            "holdings_keys": _values(copies.rows, "holdings_key"),
        }
        issns, oclc_numbers = _values(records, "issn"), _values(records, "oclc_number")
        # Each receiver knows a title by a key of its own kind.
        entry_keys = [*title_keys, *keys["bib_keys"], *issns]
        return render(
            request,
            "title.html",
            name=next(iter(_values(records, "title")), None),
            description=description,
            bibs=list(dict.fromkeys((row.source, row.bib_id) for row in records if row.bib_id)),
            issns=issns,
            oclc_numbers=oclc_numbers,
            copies=copies,
            copy_by_key={copy.holdings_key: copy for copy in copies.rows},
            history=page_of_query(connection, _HISTORY, history_page, entry_keys=entry_keys),
            other_numbers=rows(connection, _IDENTIFIERS, **keys),
            family=rows(connection, _FAMILY, **keys),
            **_timeline(connection, workspace.config, keys),
            **_coverage(connection, keys),
            **_disclosure(connection, keys),
        )


def _timeline(connection: Connection, config: Config, keys: dict[str, list[str]]) -> dict[str, Any]:
    """A row for each copy on this page, and then one for each partner that has the title."""
    today, shown = date.today(), keys["holdings_keys"]
    catalogue = Catalogue(connection, config)
    catalogue.fetch(keys["title_keys"])
    titles = [catalogue.titles[key] for key in keys["title_keys"]]
    copies = {copy.holdings_key: copy for title in titles for copy in title.copies}
    shelves = {key: copies[key].shelf(config, today) for key in shown if key in copies}
    stretches = {key: shelf.stretches() for key, shelf in shelves.items()}
    matches = [pair for title in titles for pair in catalogue.matches(title.identity)]
    theirs = [(title, match) for title, match in matches if title.is_partners and not match.doubt]
    partners, _ = by_library(matched_copies(None, theirs, config, today))
    stretches |= {symbol: partners[symbol].stretches() for symbol in sorted(partners)}
    bars = {key: [*map(_drawn, own)] for key, own in stretches.items() if own}
    return {
        "charts": draw_charts(bars),
        "undrawn": [key for key in shown if key not in bars],
        "not_print": [key for key, shelf in shelves.items() if not shelf.is_print],
    }


def _drawn(stretch: ReadStretch) -> Stretch:
    state, span, reason = stretch
    kind, values = _KINDS[state], span_values(span)
    if isinstance(span, Gap):
        reason = "" if reason == span.origin else reason
        values["level"] = span.run_level
        if span.needs_review:
            kind, reason = "doubtful", reason or "it may be missing"
    return Stretch(kind, getattr(span, "section", "main"), **values, reason=reason)


def _coverage(connection: Connection, keys: dict[str, list[str]]) -> dict[str, Any]:
    return {
        "comparisons": rows(connection, _COMPARISONS, **keys),
        "gaps": rows(connection, _GAPS, **keys),
        "fillers": [
            filler
            for title_key in keys["title_keys"]
            for filler in rows(connection, _FILLERS, title_key=title_key)
        ],
    }


def _disclosure(connection: Connection, keys: dict[str, list[str]]) -> dict[str, Any]:
    return {
        "risks": rows(connection, _RISKS, **keys),
        "findings": rows(connection, _FINDINGS, **keys),
        "differences": rows(connection, _DIFFERENCES, **keys),
        "lhrs": [(lhr, unpack(bytes(lhr.marc))) for lhr in rows(connection, _LHRS, **keys)],
    }


def _values(records: Rows, column: str) -> list[str]:
    """Each once, in the order met."""
    return list(dict.fromkeys(filter(None, (getattr(record, column) for record in records))))
