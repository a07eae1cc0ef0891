"""Volumes that are held for only some of their months, as in "v.1(1950)-v.5(1954:June)".

A month does not make a volume partial if volumes evidently begin or end there: at the turn of the
year, where the next volume takes over, or a whole number of years from the other end of the range.
"""

from sharedprint.holdings.notation.model import Place, Range
from sharedprint.holdings.ranges.dates import DECEMBER, Date
from sharedprint.holdings.ranges.series import VOLUMES

# Of the twelve months, those that a season stands for. Winter may open a year or close it.
_FIRST_MONTHS = {21: 1, 22: 6, 23: 9, 24: 1}
_LAST_MONTHS = {21: 5, 22: 8, 23: 12, 24: 12}
# A quarterly's issues are three months apart.
_MONTHS_APART = 3


def begun_late_and_ended_early(ranges: list[Range]) -> tuple[set[int], set[int]]:
    """The volumes that may lack their first months, and those that may lack their last."""
    if ranges[0].start.scheme.unit != VOLUMES:
        return set(), set()
    starts = {r.start.first[0]: month for r in ranges if (month := _first_month(r))}
    ends = {r.end.last[0]: month for r in ranges if (month := _last_month(r))}
    late, early = set(), set()
    for each in ranges:
        first, last = each.start.first[0], each.end.last[0]
        begins, stops = _first_month(each), _last_month(each)
        if begins and stops and (stops + 1 - begins) % DECEMBER == 0:
            continue
        is_late = begins and begins % DECEMBER and first > 1
        if is_late and not any(_adjoin(ends.get(v), begins) for v in (first - 1, first)):
            late.add(first)
        is_early = stops and (stops + 1) % DECEMBER
        if is_early and not any(_adjoin(stops, starts.get(v)) for v in (last, last + 1)):
            early.add(last)
    return late, early


def _adjoin(end: int | None, start: int | None) -> bool:
    return end is not None and start is not None and 0 < start - end <= _MONTHS_APART


def _first_month(held: Range) -> int | None:
    """The month in which a range begins, counted from January of the year 0."""
    date = _date_of_volume(held, held.start, 0)
    if not date:
        return None
    return date.first * DECEMBER + _FIRST_MONTHS.get(date.months[0], date.months[0]) - 1


def _last_month(held: Range) -> int | None:
    date = None if held.end.point.is_open else _date_of_volume(held, held.end, -1)
    if not date:
        return None
    return date.last * DECEMBER + _LAST_MONTHS.get(date.months[-1], date.months[-1]) - 1


def _date_of_volume(held: Range, place: Place, side: int) -> Date | None:
    """The date of a whole volume, if it has months.

    A number with no caption and one month is likelier an issue, and is passed over.
    """
    if len(place.first) > 1 or not place.date:
        return None
    periods = place.point.periods
    if periods and held.start is held.end and periods[0][0] != periods[-1][1]:
        date = periods[side][side]
    else:
        date = place.date if place.captions[0].text or _has_a_volume_a_year(held) else None
    return date if date and date.months and date.first else None


def _has_a_volume_a_year(held: Range) -> bool:
    """Whether a range has one volume a year, and is not an annual dated by the same month."""
    first, last = held.start.date, held.end.date
    if not (first and last) or first.months == last.months:
        return False
    return 1 < held.end.last[0] - held.start.first[0] == last.first - first.first
