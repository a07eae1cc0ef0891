"""Store the figures of `archive_candidates`. They come from staged runs, so no record is reread."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection

from sharedprint.collection.candidates import HeldRun, Tally, tally_volumes
from sharedprint.warehouse.bulk import Rows, key_pages, page_rows
from sharedprint.warehouse.tables import answer

_IS_CANDIDATE = """
due.key BETWEEN :first AND :last AND h.title_key = due.key AND s.version_id = h.version_id
AND h.is_serial AND NOT h.is_suppressed AND s.is_print AND b.is_print IS NOT FALSE
"""

# A run left open after the title ceased is in doubt.
_COPIES = f"""
SELECT due.key, h.bib_key, h.holdings_key, h.issn, h.source || ' ' || h.location_code AS location,
  s.first_year, s.last_year, s.is_open, s.volume_count, s.gap_count,
  s.is_in_doubt OR h.ordinal > 0 OR s.is_open AND b.last_year IS NOT NULL OR EXISTS (
    SELECT 1 FROM live_item AS live CROSS JOIN stage_item AS i
    WHERE live.holdings_id = h.holdings_id AND live.source = h.source
      AND i.version_id = live.version_id AND i.loss IS NOT NULL) AS is_in_doubt
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_holdings AS s
LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
WHERE {_IS_CANDIDATE}
"""

_RUNS = f"""
SELECT due.key, h.source || ' ' || h.location_code, r.level, r.series, r.from_volume, r.to_volume,
  r.first_year
FROM due CROSS JOIN live_holdings AS h CROSS JOIN stage_holdings AS s CROSS JOIN stage_run AS r
LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
WHERE {_IS_CANDIDATE} AND r.version_id = h.version_id AND r.section = 'main'
"""


def store_candidates(connection: Connection, year: int) -> None:
    """For the titles in the scratch table `due`."""
    for page in key_pages(connection, "due", 2_000):
        rows = Rows()
        runs = page_rows(connection, _RUNS, page)
        for key, copies in page_rows(connection, _COPIES, page).items():
            held = [HeldRun._make(row[1:]) for row in runs.get(key, ())]
            figures = _of_copies(copies, year) | _of_runs(held, year)
            rows.add(answer.candidate, title_key=key, **figures)
        rows.insert(connection)


def _of_copies(copies: Sequence[Any], year: int) -> dict[str, Any]:
    def length(copy: Any) -> int:
        last_year = year if copy.is_open else copy.last_year
        years = last_year - copy.first_year + 1 if last_year and copy.first_year else 0
        return int(copy.volume_count or years)

    longest = min(copies, key=lambda c: (-length(c), c.gap_count, c.holdings_key, c.bib_key))
    return {
        "bib_key": longest.bib_key,
        "holdings_key": longest.holdings_key,
        "issn": min((copy.issn for copy in copies if copy.issn), default=None),
        "copy_count": len({copy.holdings_key for copy in copies}),
        "location_count": len({copy.location for copy in copies}),
        "needs_review": any(copy.is_in_doubt for copy in copies),
        "is_open": any(copy.is_open for copy in copies),
        "first_year": min((copy.first_year for copy in copies if copy.first_year), default=None),
        "last_year": max((copy.last_year for copy in copies if copy.last_year), default=None),
    }


def _of_runs(runs: Sequence[HeldRun], year: int) -> dict[str, int | None]:
    values: dict[str, int | None] = dict.fromkeys(Tally._fields)
    values |= {"held_yearly": 0, "shared_yearly": 0, "counted_year": year}
    if runs:
        now = tally_volumes(runs, year)
        values |= now._asdict()
        if any(run.to_volume is None for run in runs):
            later = tally_volumes(runs, year + 1)
            values["held_yearly"] = later.held - now.held
            values["shared_yearly"] = later.shared - now.shared
    return values
