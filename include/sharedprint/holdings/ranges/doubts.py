"""Doubts about a series as a whole, though each of its ranges was read clearly."""

from collections.abc import Iterable

from sharedprint.holdings.ranges.gaps import (
    IssueNumbering,
    may_have_had_no_issue,
    parts_may_run_on,
    takes_start_of_volume,
)
from sharedprint.holdings.ranges.publication_pace import doubts_about_pace
from sharedprint.holdings.ranges.series import YEARS, Series
from sharedprint.holdings.ranges.spans import Span, holes

ISSUES_MAY_RUN_ON = "Issue numbers may run on across volumes, so a gap may be hidden."
PARTS_MAY_RUN_ON = "Numbers may run on from one part to the next, so a gap may be hidden."
MONTHS_SKIPPED = "Some months, seasons or days are skipped, and may or may not have had issues."


def doubts_about(series: Series) -> list[str]:
    doubts = doubts_about_pace(series) if len(series.dates) > 1 else []
    if not series.part_captions or len(series.spans) < 2:
        return doubts
    issues = IssueNumbering(series)
    by_year = series.scheme.unit == YEARS
    for hole in holes(series.spans):
        if by_year and _skips_dates(hole, series):
            doubts.append(MONTHS_SKIPPED)
        elif takes_start_of_volume(hole) and issues.restarts_before(hole) is None:
            doubts.append(ISSUES_MAY_RUN_ON)
        elif parts_may_run_on(hole):
            doubts.append(PARTS_MAY_RUN_ON)
    return doubts


def dates_conflict(named: Iterable[Series], held: Iterable[Series]) -> bool:
    """Whether a note dates its volumes more than a year away from where the holdings put them."""
    calendars = {series.scheme: series.calendar for series in held if series.dates}
    return any(
        not calendars[series.scheme].allows(position, date)
        for series in named
        if series.scheme in calendars
        for position, date in series.dates.items()
    )


def _skips_dates(hole: Span, series: Series) -> bool:
    """Whether a hole skips months or days that may have had no issue.

    The end of a year just before whole missing years raises no doubt: the gap shows anyway.
    """
    start, stop = hole
    is_before_gap = stop[0] > start[0] + 1
    return may_have_had_no_issue(stop, series) or (
        may_have_had_no_issue(start, series) and not is_before_gap
    )
