"""Holdings that go by year, and telling a year from a number that looks like one."""

from calendar import monthrange
from itertools import pairwise

from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen, whole_of
from sharedprint.holdings.notation.issue_or_volume import REACH
from sharedprint.holdings.notation.model import Place, Point, scheme_of
from sharedprint.holdings.notation.vocabulary import NO_CAPTION, YEAR_CAPTION, Caption
from sharedprint.holdings.ranges.dates import (
    DECEMBER,
    SPRING,
    UNKNOWN_YEAR,
    WINTER,
    Date,
    date_text,
)
from sharedprint.holdings.ranges.gaps import WEEKLY
from sharedprint.holdings.ranges.series import IN_A_YEAR, MONTHS, NUMBERS, SEASONS, VOLUMES, YEARS
from sharedprint.holdings.ranges.spans import Position

# A yearbook may be printed some years after the year that it is named for.
PRINTING_DELAY = 5
# Numbers that have come this close to a year's are taken to run on into them.
NEARBY_NUMBERS = 600
# Few would shorten the last year of a longer run into the next century.
A_GENERATION = 30
A_DECADE = 10

MONTH_CAPTION, SEASON_CAPTION = Caption(MONTHS, MONTHS, 2), Caption(SEASONS, MONTHS, 2)


def year_meant(
    points: list[Point], at: int, previous: Place | None, doubts: list[str]
) -> int | None:
    """The year that a point's first number stands for, if it is one."""
    point = points[at]
    number, caption = point.numbers[0], point.captions[0]
    if caption is not NO_CAPTION:
        return number if caption is YEAR_CAPTION and number in YEAR_RANGE else None
    if number not in YEAR_RANGE:
        return _shortened_year(point, previous, doubts) if previous else None
    doubt = f"{number} could be a year or a number."
    if _is_dated_otherwise(points[at : at + REACH]):
        is_volume = previous and previous.captions[0].text and previous.scheme.unit == VOLUMES
        if (
            is_volume
            or _is_printed_late(points)
            or (point.numbers[1:] and point.captions[1].rank == 1)
        ):
            doubts.append(doubt)
        return None
    if previous is None or previous.scheme.unit == YEARS:
        return number
    if point.link == "-" and number - previous.last[0] > NEARBY_NUMBERS:
        doubts.append(doubt)
        is_volume = previous.captions[0].text and previous.scheme.unit == VOLUMES
        return number if previous.point.periods or is_volume else None
    return number if abs(number - previous.last[0]) > NEARBY_NUMBERS else None


def number_within_years(points: list[Point], doubts: list[str]) -> None:
    """Make "no.1-4(1990),no.1-3(1991)" issues of their years, as the numbers restart with each."""
    opening = points[0]
    if not opening.numbers:
        return
    may_restart = opening.captions[0].unit == NUMBERS or opening.numbers[0] in YEAR_RANGE
    if not (may_restart and (issues := _issues_with_years(points))):
        return
    restarts = [b.numbers <= a.numbers for (old, a), (new, b) in pairwise(issues) if old < new]
    if sum(restarts) * 2 <= len(restarts) or (caption := issues[0][1].captions[0]).unit != NUMBERS:
        return
    doubts.append("The numbers start again each year, and were read as issues of their years.")
    for year, point in issues:
        point.numbers, point.captions = [year, *point.numbers], [YEAR_CAPTION, caption]


def _issues_with_years(points: list[Point]) -> list[tuple[int, Point]]:
    """Each issue with its year. Empty unless all issues are low, of one year each, and in order."""
    issues: list[tuple[int, Point]] = []
    for at in reversed(range(len(points))):
        point = points[at]
        if is_bare_year(point) or (point.link == "-" and is_bare_year(points[at - 1])):
            continue
        if len(point.numbers) != 1 or point.numbers[0] > WEEKLY or point.series or point.is_open:
            return []
        later = issues[-1][0] if issues else UNKNOWN_YEAR
        first, last, *_ = whole_of(point.periods) if point.periods else (later, later)
        is_issue = point.captions[0] is NO_CAPTION or point.captions[0].unit == NUMBERS
        if not (is_issue and UNKNOWN_YEAR < first == last <= (later or last)):
            return []
        issues.append((first, point))
    return issues[::-1]


def is_bare_year(point: Point) -> bool:
    return point.captions == [NO_CAPTION] and point.numbers[0] in YEAR_RANGE


def in_full(short: int, previous: int, point: Point) -> int:
    """Complete a shortened year or number: 1985-5 ends in 1985, and 1985-05 in 2005."""
    return lengthen(short, previous, 1 if short < 10 and not point.is_padded else 2)


def place_of_date(point: Point, date: Date, doubts: list[str]) -> Place:
    """A month or season is the second level of its year, and a day the third."""
    scheme = scheme_of(point.section, "", YEARS)
    if date.months:
        by_month = max(date.months) <= DECEMBER
        first, last = _days_of(date) if by_month else _seasons_of(date, doubts)
        if first[: len(last)] <= last and (by_month or min(date.months) >= SPRING):
            caption = MONTH_CAPTION if by_month else SEASON_CAPTION
            through = last[:1] if last[1:] == (IN_A_YEAR[caption.text],) else last
            return Place(point, scheme, [NO_CAPTION, caption], first, through)
        doubts.append(f"{date_text(date)} was counted as its whole year.")
    return Place(point, scheme, [NO_CAPTION], (date.first,), (date.last,))


def _days_of(date: Date) -> tuple[Position, Position]:
    """The last day of a month is also the end of that month."""
    first, last = (date.first, date.months[0]), (date.last, date.months[-1])
    if not date.day:
        return first, last
    last_day = date.last_day or date.day
    ends_month = last_day >= monthrange(*last)[1]
    return (*first, date.day), last if ends_month else (*last, last_day)


def _seasons_of(date: Date, doubts: list[str]) -> tuple[Position, Position]:
    """Seasons as positions 1-4 of a year. As in MARC, winter closes the year that it begins in."""
    first, last = date.months[0] - SPRING + 1, date.months[-1] - SPRING + 1
    ends_in_winter = date.months[-1] == WINTER
    if date.months == (WINTER,) and date.first == date.last:
        doubts.append(f"{date_text(date)} may open its year, but was taken to close it.")
    return (date.first, first), (max(date.first, date.last - ends_in_winter), last)


def _shortened_year(point: Point, previous: Place, doubts: list[str]) -> int | None:
    number = point.numbers[0]
    if previous.scheme.unit != YEARS or number >= 100 or point.periods:
        return None
    year = in_full(number, previous.last[0], point)
    if point.link != "-" and not _goes_on_in_years(point, previous, year):
        doubts.append(f"{number} could be a shortened year or a number.")
    if point.link == "-" and 0 < number <= DECEMBER and year - previous.last[0] > A_GENERATION:
        doubts.append(f"{number:02} could be a shortened year or a month; read as {year}.")
    return year if year in YEAR_RANGE and point.link != ";" else None


def _goes_on_in_years(point: Point, previous: Place, year: int) -> bool:
    """Whether a short number after a comma is surely a year.

    The 57 of "1950-55,57" is too high for an issue. The 04 of "1898-02,04" is shortened like the
    year before it.
    """
    number = point.numbers[0]
    is_shortened = previous.point.link == "-" or previous.point.numbers[:1] < [YEAR_RANGE.start]
    is_in_kind = (
        is_shortened and bool(previous.point.numbers) and (point.is_padded or number > DECEMBER)
    )
    is_soon = 0 < year - previous.last[0] <= A_DECADE and not previous.last[1:]
    return (
        point.link == "," and is_soon and not point.numbers[1:] and (is_in_kind or number > WEEKLY)
    )


def _is_printed_late(points: list[Point]) -> bool:
    """1964(1975), all by itself, may be the volume for 1964."""
    point, *others = points[:2]
    years = whole_of(point.periods).last - point.numbers[0] if point.periods and not others else 0
    return 0 < years <= A_GENERATION


def _is_dated_otherwise(points: list[Point]) -> bool:
    """Whether 1890 is a number, as in "1890-1912(1974-1975)" and "1890-2400"."""
    for point in points:
        is_bare = point.numbers and point.captions[0] is NO_CAPTION
        if not is_bare or (point.link not in ("-", ",") and point is not points[0]):
            break
        number = point.numbers[0]
        if number > YEAR_RANGE[-1]:
            return True
        if point.periods and number in YEAR_RANGE:
            date = whole_of(point.periods)
            is_later = number > date.last + PRINTING_DELAY and point.periods[-1][1] is not None
            return is_later or number < date.first - PRINTING_DELAY
    return False
