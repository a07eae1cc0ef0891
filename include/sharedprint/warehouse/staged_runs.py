"""Tell from the staged runs which uncommitted copies cannot fill a gap, and so need not be read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.collection.lookup import Lookup
from sharedprint.holdings import Gap
from sharedprint.holdings.ranges.series import NUMBERS
from sharedprint.holdings.ranges.spans import OPEN, Span
from sharedprint.warehouse.bulk import page_rows

_RUNS = """
SELECT h.holdings_key, r.series, r.from_volume, r.to_volume, r.first_year, r.last_year
FROM answered CROSS JOIN live_holdings AS h CROSS JOIN stage_holdings AS s CROSS JOIN stage_run AS r
WHERE answered.key BETWEEN :first AND :last AND h.title_key = answered.key AND NOT h.is_committed
  AND s.version_id = h.version_id AND s.statement_status = 'clean'
  AND r.version_id = h.version_id AND r.section = 'main'
"""


class StagedRun(NamedTuple):
    series: str
    from_volume: int
    to_volume: int | None
    first_year: int | None
    last_year: int | None


RunsByCopy = Mapping[str, Sequence[StagedRun]]


def uncommitted_runs(connection: Connection, page: Sequence[str]) -> RunsByCopy:
    """By holdings key, for a page of the scratch table `answered`. Unclear copies are left out."""
    found = page_rows(connection, _RUNS, page)
    return {key: [StagedRun._make(row[1:]) for row in rows] for key, rows in found.items()}


class GapPlaces:
    """Where a title's gaps lie: by first-level numbers of any kind, and by years."""

    def __init__(self, gaps: Sequence[Gap]) -> None:
        places = [("numbers", _span(gap.start[0], gap.end[0]), gap) for gap in gaps]
        for gap in gaps:
            if (first := gap.first_year) and (last := gap.last_year):
                places.append(("years", _span(first, last), gap))
        self._places = Lookup(places)

    def are_apart_from(self, runs: Sequence[StagedRun]) -> bool:
        """Whether a copy's runs surely miss every gap. False if it has no staged runs."""
        return bool(runs) and not any(map(self._may_meet, runs))

    def _may_meet(self, run: StagedRun) -> bool:
        return (
            # A named series puts the numbers of every other copy in doubt.
            run.series not in ("", NUMBERS)
            or any(self._places.meeting("numbers", _span(run.from_volume, run.to_volume)))
            or any(self._places.meeting("years", _span(run.first_year, run.last_year)))
        )


def _span(first: int | None, last: int | None) -> Span:
    """An end that is not known may be anywhere."""
    return (first or 0,), OPEN if last is None else (last + 1,)
