"""Where the ranges of a series, each clear by itself, do not add up."""

from collections.abc import Iterable

from sharedprint.holdings.ranges.dates import Date
from sharedprint.holdings.ranges.gaps import IssueNumbering, parts_may_run_on, takes_start_of_volume
from sharedprint.holdings.ranges.series import MONTHS, Series
from sharedprint.holdings.ranges.spans import Position, holes

YEARS_DISAGREE = "The years do not rise with the numbers: a typing error, or a new series."
ISSUES_MAY_RUN_ON = "Issue numbers may run on across volumes, so a gap may be hidden."
PARTS_MAY_RUN_ON = "Numbers may run on from one part to the next, so a gap may be hidden."
MONTHS_SKIPPED = "Months are skipped, and may or may not have had issues."


def doubts_about(series: Series) -> list[str]:
    doubts = [] if len(series.dates) < 2 or _years_rise(series.dates) else [YEARS_DISAGREE]
    if not series.part_captions or len(series.spans) < 2:
        return doubts
    issues = IssueNumbering(series)
    has_months = (MONTHS,) in series.part_captions.values()
    for hole in holes(series.spans):
        if has_months and any(_is_month(series, cut) for cut in hole):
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


def _is_month(series: Series, cut: Position) -> bool:
    return len(cut) > 1 and series.part_captions.get(cut[0]) == (MONTHS,)


def _years_rise(dates: dict[Position, Date]) -> bool:
    """An issue may be late, but a volume does not end before the one ahead of it begins."""
    earliest = 0
    for position in sorted(dates):
        date = dates[position]
        if date.last < earliest:
            return False
        earliest = date.first
    return True
