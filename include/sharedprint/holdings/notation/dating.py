"""Give each chronology to the ends that it dates: those beside it, or all the ranges before it."""

from itertools import pairwise

from sharedprint.holdings.notation.chronology import Period, whole_of
from sharedprint.holdings.notation.model import Place, Range
from sharedprint.holdings.notation.years import PRINTING_DELAY
from sharedprint.holdings.ranges.dates import Date, skips_months, whole_years
from sharedprint.holdings.ranges.doubts import MONTHS_SKIPPED
from sharedprint.holdings.ranges.publication_pace import LONGEST_VOLUME, TOO_SLOW, YEARS_DISAGREE
from sharedprint.holdings.ranges.series import VOLUMES, YEARS

# "v.20-24(1988)" may all be of one year. "v.1-75(1990)" only ends in it.
VOLUMES_IN_A_YEAR, NUMBERS_IN_A_YEAR = 6, 60
# A title that has reached v.400 must have brought out many volumes in most of its years.
A_LONG_LIFE = 30

LEFT_OPEN = "The years are left open, but the numbering is not."


def assign_dates(ranges: list[Range], doubts: list[str]) -> None:
    undated: list[Range] = []
    dates_ends_only = False
    for current in ranges:
        start, end = current.start.point, current.end.point
        is_by_year = current.start.scheme.unit == YEARS
        if undated and (is_by_year or not start.link):
            undated = []
        if is_by_year:
            if end.numbers and end.periods:
                _check_dated_years(ranges[0].start, current, end.periods, doubts)
            continue
        if start.periods and start is not end:
            current.start.date = whole_of(start.periods)
            _date_last(current, doubts)
            if undated:
                _date_earlier_issues(undated, current.start)
            dates_ends_only = not end.periods
            undated = []
        elif (middle := current.middle) and middle.point.periods:
            _date_group(
                [*undated, Range(current.start, middle)], middle.point.periods, False, doubts
            )
            _date_last(current, doubts)
            undated = []
        elif end.periods:
            _date_group([*undated, current], end.periods, dates_ends_only, doubts)
            undated = []
        else:
            undated.append(current)


def _check_dated_years(
    opening: Place, last: Range, periods: list[Period], doubts: list[str]
) -> None:
    """A chronology after years says when they were printed, or covers the whole statement."""
    date, first = whole_of(periods), periods[0][0]
    covers_all = opening is not last.start and 0 < first.first < last.start.first[0]
    delay = 1 if covers_all else PRINTING_DELAY
    if date.last > last.end.last[0] + delay and not last.end.point.is_open:
        doubts.append("What was read as years is dated much later.")
    if covers_all and opening.scheme.unit != YEARS and not opening.date:
        opening.date = first


def _date_last(current: Range, doubts: list[str]) -> None:
    """Date the end of a range whose start has a chronology of its own."""
    if periods := current.end.point.periods:
        date = current.end.date = whole_of(periods)
        opening = current.start.date
        if periods[-1][1] is None and not current.end.point.is_open:
            doubts.append(LEFT_OPEN)
        if opening and date.first and opening.last - date.first > LONGEST_VOLUME:
            doubts.append(YEARS_DISAGREE)  # Perhaps "(1990-01)" is January.


def _date_earlier_issues(undated: list[Range], dated: Place) -> None:
    """In "v.5:no.1,3(1950)-v.9(1954)" the year is that of no.1 as well."""
    for each in undated:
        if (
            dated.date
            and each.start.scheme == dated.scheme
            and each.start.first[0] == dated.first[0]
        ):
            each.start.date = each.end.date = dated.date.years


def _date_group(
    group: list[Range], periods: list[Period], ends_only: bool, doubts: list[str]
) -> None:
    """Share one chronology among the ranges before it, as in "v.1-5,7-9(1950-1958)"."""
    last = group[-1]
    if periods[-1][1] is None and not last.end.point.is_open:
        doubts.append(LEFT_OPEN)
        last.end.point.is_open = last.start is last.end and len(group) == 1
    if len(periods) == len(group) > 1:
        for each, period in zip(group, periods, strict=True):
            _date_ends(each, each, period)
        return
    if len(periods) > len(group) and _skips_years(periods):
        doubts.append("The years show a gap that the numbering does not.")
    elif len(periods) > len(group) and len(last.end.last) == 1 and _skips_months(periods):
        doubts.append(MONTHS_SKIPPED)
    start, end = periods[0][0], periods[-1][1]
    if end and end.first - start.last > LONGEST_VOLUME and _is_one_volume(group):
        doubts.append(TOO_SLOW)
    # The slash of "v.1-20(1980/1989)" stands for a hyphen.
    if start is end and start.last - start.first > LONGEST_VOLUME and last.start is not last.end:
        start, end = whole_years(start.first, start.first), whole_years(start.last, start.last)
    if start is end and not _may_share_a_year(group, ends_only or _is_month(start, last)):
        last.end.date = end
    elif len(group) > 1 and end and _dates_last_range_only(group, end.last - start.last):
        _date_ends(last, last, (start, end))
    else:
        _date_ends(group[0], last, (start, end))


def _is_one_volume(group: list[Range]) -> bool:
    """Whether the group is a single volume of the main run. An index may well cover decades."""
    only = group[0].start
    return only is group[-1].end and only.first == only.last and only.scheme.section == "main"


def _date_ends(first: Range, last: Range, period: Period) -> None:
    start, end = period
    if first.start is last.end:
        first.start.date = whole_of([period])
        return
    first.start.date = start
    if end and not last.end.point.is_open:
        last.end.date = end


def _is_month(date: Date, last: Range) -> bool:
    """Whether a month dates captioned volumes, of which several hardly appear in one month."""
    return bool(date.months) and last.end.scheme.unit == VOLUMES and bool(last.end.captions[0].text)


def _may_share_a_year(group: list[Range], ends_only: bool) -> bool:
    start, end = group[0].start, group[-1].end
    length = end.last[0] - start.first[0]
    most = VOLUMES_IN_A_YEAR if end.scheme.unit == VOLUMES else NUMBERS_IN_A_YEAR
    most = max(most, start.first[0] // A_LONG_LIFE)
    if len(group) > 1:
        most //= 3
    return start is end or (start.scheme == end.scheme and 0 <= length < (1 if ends_only else most))


def _dates_last_range_only(group: list[Range], years: int) -> bool:
    """A semicolon ends the reach of a chronology that fits the last range by itself."""
    last = group[-1]
    return last.start.point.link == ";" and last.end.last[0] - last.start.first[0] == years


def _skips_months(periods: list[Period]) -> bool:
    return any(end and skips_months(end, start) for (_, end), (start, _) in pairwise(periods))


def _skips_years(periods: list[Period]) -> bool:
    return any(
        end and following.first > end.last + 1 for (_, end), (following, _) in pairwise(periods)
    )
