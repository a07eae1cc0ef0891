"""Tell from staged runs which uncommitted copies miss a gap or an offer, and need not be read."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.collection.lookup import Lookup
from sharedprint.holdings import Coverage, Gap
from sharedprint.holdings.ranges.series import NUMBERS, YEARS
from sharedprint.holdings.ranges.spans import OPEN, Span
from sharedprint.warehouse.bulk import rows_for

_RUNS = """
SELECT h.holdings_key, r.series, r.level, r.from_volume, r.to_volume, r.first_year, r.last_year
FROM live_holdings AS h CROSS JOIN stage_holdings AS s CROSS JOIN stage_run AS r
WHERE h.title_key IN :keys AND NOT h.is_committed
  AND s.version_id = h.version_id AND s.statement_status = 'clean'
  AND r.version_id = h.version_id AND r.section = 'main'
"""


class StagedRun(NamedTuple):
    series: str
    level: str
    from_volume: int
    to_volume: int | None
    first_year: int | None
    last_year: int | None


RunsByCopy = Mapping[str, Sequence[StagedRun]]


def uncommitted_runs(connection: Connection, title_keys: Collection[str]) -> RunsByCopy:
    """The main runs by holdings key. Copies whose statement is unclear are left out."""
    found = defaultdict(list)
    for key, *run in rows_for(connection, _RUNS, title_keys):
        found[key].append(StagedRun._make(run))
    return found


class OfferPlace(NamedTuple):
    """Where an offer of whole volumes or years, such as "v.3-v.5", lies."""

    series: str
    level: str
    start: int
    stop: int

    @classmethod
    def of(cls, offered: Coverage) -> "OfferPlace | None":
        """None if it has dates, issues or several series: those can clash with any copy's."""
        parts = [*offered]
        if len(parts) != 1 or parts[0].dates or parts[0].part_captions:
            return None
        scheme, spans = parts[0].scheme, parts[0].spans
        if scheme.section != "main" or scheme.name:
            return None
        level = "year" if scheme.unit == YEARS else "volume"
        start, stop = spans[0][0], spans[-1][1]
        return cls(scheme.key, level, start[0], stop[0] + (len(stop) > 1))

    def is_apart_from(self, runs: Sequence[StagedRun]) -> bool:
        """Whether a copy's runs are all closed, numbered like the offer, and outside it."""
        for series, level, first, last, _, _ in runs:
            if series != self.series or level != self.level or last is None:
                return False
            if first < self.stop and last >= self.start:
                return False
        return bool(runs)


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
