"""Which of the holes in a series are known to be gaps.

Nobody can tell from "v.5:no.1-3,v.6" whether v.5 had a no.4, so the end of a volume is a gap
only when the pattern gives its length. Its beginning is one only when issue numbers restart.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from sharedprint.holdings.ranges.series import YEARS, Series
from sharedprint.holdings.ranges.spans import (
    Position,
    Span,
    Spans,
    cut_after,
    cut_before,
    ends_of,
    holes,
    intersect,
    subtract,
)

MONTHLY, WEEKLY, DAILY = 12, 53, 366
HALF_YEAR, WEEKS_IN_A_QUARTER = 6, 13


def known_gaps(series: Series) -> Spans:
    known = holes(series.spans)
    if series.part_captions:
        issues = IssueNumbering(series)
        known = [gap for hole in known for gap in _known_in(hole, series, issues)]
    return subtract(known, series.breaks) if series.breaks else known


def unfinished_volumes(series: Series) -> list[int]:
    """The volumes whose last issues may be lacking, such as v.30 in "v.1-v.30:no.2,v.31-v.47"."""
    ends = [stop[1] for _, stop in series.spans if len(stop) == 2]
    # The highest number is likely the last of a volume if several volumes end with it.
    longest = max(ends) if ends and ends.count(max(ends)) > 1 else None
    volumes = []
    for start, stop in subtract(holes(series.spans), series.breaks):
        volume = start[0]
        if len(start) == 1:
            if intersect([((volume - 1,), start)], series.partial):
                volumes.append(volume - 1)
        elif stop[0] > volume and not series.last_issue_of(volume):
            runs_on = stop[0] == volume + 1 and stop[1:] >= start[1:] > (MONTHLY + 1,)
            if not (runs_on or start[1:] in ((longest,), (MONTHLY + 1,))):
                volumes.append(volume)
    return volumes


def may_have_had_no_issue(cut: Position, series: Series) -> bool:
    """Whether a cut is at a day, or at a month or season of a title of unknown frequency."""
    is_date = len(cut) > 1 and bool(series.divided_by_date(cut[0]))
    return is_date and (len(cut) > 2 or not series.last_issue_of(cut[0]))


def by_level(span: Span) -> list[Span]:
    """Split a span into its leading issues, its whole volumes and its trailing issues."""
    start, stop = span
    if len(start) == len(stop) == 1 or start[0] + (len(start) > 1) >= stop[0]:
        return [span]
    return _at_volume_ends(span)


def _at_volume_ends(span: Span) -> list[Span]:
    start, stop = span
    if start[0] == stop[0]:
        return [span]
    first_whole = start if len(start) == 1 else (start[0] + 1,)
    return [(a, b) for a, b in pairwise((start, first_whole, stop[:1], stop)) if a < b]


def takes_start_of_volume(hole: Span) -> bool:
    """Whether a hole includes the first issues of a volume whose later issues are held."""
    start, stop = hole
    return start <= stop[:1] and len(stop) > 1 and stop[1] > 1


def parts_may_run_on(hole: Span) -> bool:
    """As in "v.2:pt.1:no.1-3,v.2:pt.2:no.4-6", where pt.2 need not have had a no.1."""
    start, stop = hole
    return len(start) > 2 and stop == (*start[:-2], start[-2] + 1, start[-1])


class IssueNumbering:
    """Whether issue numbers restart with each volume or run on, as far as the holdings show."""

    def __init__(self, series: Series) -> None:
        self._series = series

    def restarts_before(self, hole: Span) -> bool | None:
        """Whether the volume in which a hole stops began with no.1. None: it cannot be told."""
        start, (volume, issue, *_) = hole
        pattern = self._series.patterns.get(volume)
        if pattern and pattern.restarts is not None:
            return pattern.restarts
        if issue <= min(volume, HALF_YEAR) or self._series.divided_by_date(volume):
            return True
        if volume in self._volumes_that_take_over:
            return False
        if self._volumes_that_take_over and HALF_YEAR < issue <= DAILY:
            return None
        if (volume, issue) in self._quarters_of_a_weekly:
            return None
        if issue <= min(volume, WEEKLY):
            return True
        if issue > DAILY or (issue > WEEKLY and self._numbers_rise_steadily):
            return False
        if self._restart_is_seen:
            return None if volume in self._volumes_that_run_on else True
        if start == (volume - 1, issue):
            return False if issue > MONTHLY else None
        return True if issue <= MONTHLY else None

    @cached_property
    def _steps(self) -> list[tuple[Position, Position]]:
        """Each last issue named in a volume, with the first named in a later one."""
        ends = [end for span in self._series.spans for end in ends_of(span) if end and end[1:]]
        return [(a, b) for a, b in pairwise(ends) if a[0] < b[0]]

    @cached_property
    def _volumes_that_take_over(self) -> set[int]:
        """The volumes whose first issue number continues from the volume before.

        A low number may do so by chance, and counts only where a year has two volumes, as in
        "v.1:no.1-6,v.2:no.7-12".
        """
        volumes = set()
        for (_, stop), (start, end) in pairwise(self._series.spans):
            if len(stop) == 2 and start == (stop[0] + 1, stop[1]):
                is_second_half = (start[1], end) == (HALF_YEAR + 1, (start[0], MONTHLY + 1))
                if start[1] > MONTHLY or (is_second_half and self._is_same_year(stop, start)):
                    volumes.add(start[0])
        return volumes

    @cached_property
    def _quarters_of_a_weekly(self) -> set[Position]:
        """The starts of runs such as no.14-26 or no.27-52, which may be a whole volume."""
        return {
            start
            for start, stop in self._series.spans
            if len(start) == len(stop) == 2 and start[0] == stop[0]
            if start[1] % WEEKS_IN_A_QUARTER == stop[1] % WEEKS_IN_A_QUARTER == 1
        }

    def _is_same_year(self, stop: Position, start: Position) -> bool:
        """True unless the dates on the two sides of a hole show different years."""
        before, after = (
            self._series.year_until((stop[0], stop[1] - 1)),
            self._series.year_from(start),
        )
        return not (before and after) or before == after

    @cached_property
    def _numbers_rise_steadily(self) -> bool:
        rises = [0 < b[1] - a[1] <= WEEKLY * (b[0] - a[0]) for a, b in self._steps]
        return len(rises) > 1 and all(rises)

    @cached_property
    def _restart_is_seen(self) -> bool:
        return any(a[1] >= b[1] for a, b in self._steps)

    @cached_property
    def _volumes_that_run_on(self) -> set[int]:
        """The volumes whose numbers seem to run on, in a title that restarts them elsewhere."""
        return {
            end[0]
            for a, b in self._steps
            if MONTHLY * 2 < a[1] < b[1] <= a[1] + MONTHLY * (b[0] - a[0] + 1)
            for end in (a, b)
        }


def _known_in(hole: Span, series: Series, issues: IssueNumbering) -> Iterator[Span]:
    """The parts of a hole that are surely gaps."""
    start, stop = hole
    if len(start) == len(stop) == 1:
        yield hole
        return
    if parts_may_run_on(hole):
        return
    runs_on = takes_start_of_volume(hole) and not issues.restarts_before(hole)
    if runs_on and len(start) > 1 and start[0] + 1 == stop[0]:
        if start[1] < stop[1]:
            yield hole
        return
    by_year = series.scheme.unit == YEARS
    for first, beyond in _at_volume_ends(hole):
        if by_year and any(may_have_had_no_issue(cut, series) for cut in (first, beyond)):
            continue
        if len(beyond) > 1 and not runs_on:
            yield from _known_inside_volume(first, beyond)
        elif len(beyond) == 1:
            yield from _known_up_to_volume(first, beyond, series)


def _known_up_to_volume(start: Position, stop: Position, series: Series) -> Iterator[Span]:
    if len(start) == 1:
        yield start, stop
    elif series.patterns and (last := series.last_issue_of(start[0])):
        yield from _known_inside_volume(start, (start[0], last + 1))


def _known_inside_volume(start: Position, stop: Position) -> Iterator[Span]:
    """The gap within one volume, less the rest of an issue whose number of parts is unknown."""
    while len(start) > 2 and start[:-1] != stop[: len(start) - 1]:
        start = cut_before(cut_after(start[:-1]))
    if start < stop:
        yield start, stop
