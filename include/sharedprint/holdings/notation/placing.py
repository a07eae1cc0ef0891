"""Turn points into ranges, filling in the series, captions and volumes that typists leave out."""

from sharedprint.holdings.notation.chronology import (
    LAST_DAY,
    YEAR_RANGE,
    whole_of,
)
from sharedprint.holdings.notation.implied_volumes import is_whole_number, levels_left_out
from sharedprint.holdings.notation.issue_or_volume import LEAP
from sharedprint.holdings.notation.model import Place, Point, Range, scheme_of
from sharedprint.holdings.notation.vocabulary import (
    NEW_SERIES_NAME,
    NO_CAPTION,
    Caption,
)
from sharedprint.holdings.notation.years import (
    MONTH_CAPTION,
    in_full,
    is_bare_year,
    number_within_years,
    place_of_date,
    year_meant,
)
from sharedprint.holdings.ranges.dates import DECEMBER
from sharedprint.holdings.ranges.gaps import DAILY
from sharedprint.holdings.ranges.series import MONTHS, PARTS, YEARS, Scheme
from sharedprint.holdings.ranges.spans import Position

# "no.4/94" is an issue and its year, not ninety-one issues in one.
MOST_COMBINED = 11
READ_AS_NEW_SERIES = "The numbering starts again, and was read as a new series."
_FIRST_YEAR = YEAR_RANGE.start


class Placer:
    __slots__ = ("doubts", "has_only_years", "points", "series")

    def __init__(self, points: list[Point], doubts: list[str]) -> None:
        self.points = points
        self.doubts = doubts
        self.series = ""
        self.has_only_years = False

    def ranges(self) -> list[Range]:
        ranges: list[Range] = []
        previous = None
        if len(self.points) > 2 or (len(self.points) == 2 and self.points[1].link != "-"):
            number_within_years(self.points, self.doubts)
        for at, point in enumerate(self.points):
            if previous and point.section != previous.point.section:
                previous = self._resume(ranges, point)
            if not point.numbers:
                self._add_dates(ranges, point)
            elif previous and previous.captions[-1] is MONTH_CAPTION and _is_day(point):
                self.doubts.append(f"{point.numbers[0]} looks like a day, and was left out.")
            elif (
                previous
                and point.numbers[0] > LEAP
                and previous.last[1:]
                and self._is_whole_number(at, previous)
            ):
                self.doubts.append(f"{point.numbers[0]} may be a whole number, and was left out.")
            else:
                place = self._as_written(point, previous) or self._place(at, point, previous)
                if point.link != "-" or not self._extend(ranges[-1], place):
                    ranges.append(Range(place, place))
            previous = ranges[-1].end
        return ranges

    def _is_whole_number(self, at: int, previous: Place) -> bool:
        if not is_whole_number(self.points[at], previous):
            return False
        return not any(each.link == "-" for each in self.points[at + 1 : at + 2])

    def _resume(self, ranges: list[Range], point: Point) -> Place | None:
        """After "v.28 suppl." the run goes on where it was. A labelled section starts afresh."""
        if not point.link:
            self.series = ""
            return None
        last = ranges[-1].end
        scheme = last.scheme._replace(section=point.section)
        return Place(last.point, scheme, last.captions[:1], last.first[:1], last.last[:1])

    def _extend(self, current: Range, end: Place) -> bool:
        """Make `end` the end of the current range. False, with a doubt, if it cannot be."""
        start = current.end
        if start.scheme != end.scheme:
            self.doubts.append("A range changes its numbering midway; only its ends were kept.")
            end.point.link = ";"
            return False
        # With two hyphens the middle may be a whole volume, which comes before none of its issues.
        least = max(start.first, current.start.first)
        if end.last < least[: len(end.last)] and not self._lengthen(start, end):
            self.doubts.append("A range runs backwards; only its ends were kept.")
            end.point.link = ";"
            return False
        if start is not current.start:
            if _may_break_at(current, end):
                self.doubts.append("A range has two hyphens; one may stand for a comma.")
            if start.point.periods and not current.middle:
                current.middle = start
        current.end = end
        return True

    def _lengthen(self, start: Place, end: Place) -> bool:
        """Read "v.121-29" as v.121-129."""
        point, number = end.point, start.last[0]
        is_bare = point.captions == [NO_CAPTION] and not point.through
        if not is_bare or len(start.last) > 1 or end.scheme.unit == YEARS:
            return False
        short, digits = str(point.numbers[0]), str(number)
        full = int(digits[: -len(short)] + short)
        if full <= number:
            return False
        self.doubts.append(f"{number}-{short} was read as {number}-{full}.")
        end.first = end.last = (full,)
        return True

    def _as_written(self, point: Point, previous: Place | None) -> Place | None:
        """The usual case: plain numbers that begin a run, or are of the kind before them."""
        numbers, captions = point.numbers, point.captions
        if point.through or point.series or 0 in numbers:
            return None
        if numbers[0] >= _FIRST_YEAR:
            return self._as_year(point, previous)
        if previous is None:
            scheme = scheme_of(point.section, self.series, captions[0].unit)
        elif numbers[0] < previous.last[0] or (scheme := previous.scheme).unit == YEARS:
            return None
        elif captions[0] is NO_CAPTION:
            if len(numbers) == len(previous.last) == 1:
                captions = previous.captions
            elif len(numbers) > 1 and captions[1].unit != PARTS:
                captions = [previous.captions[0], *captions[1:]]
            else:
                return None
        elif captions[0] is not previous.captions[0]:
            return None
        position = tuple(numbers)
        return Place(point, scheme, captions, position, position)

    def _as_year(self, point: Point, previous: Place | None) -> Place | None:
        """A bare year in a statement that has nothing else."""
        if previous is None and point is self.points[0]:
            self.has_only_years = all(is_bare_year(p) and not p.periods for p in self.points)
        if not self.has_only_years:
            return None
        year = (point.numbers[0],)
        return Place(point, scheme_of(point.section, "", YEARS), point.captions, year, year)

    def _place(self, at: int, point: Point, previous: Place | None) -> Place:
        if point.series:
            self.series, previous = point.series, None
        scheme, captions, first = self._in_full(at, point, previous)
        if previous and first[0] < previous.last[0] and self._starts_again(at, scheme, previous):
            self.doubts.append(READ_AS_NEW_SERIES)
            self.series = NEW_SERIES_NAME
            scheme = scheme._replace(name=NEW_SERIES_NAME)
        if 0 in first[1:]:
            self.doubts.append("An issue numbered 0 was counted with no.1.")
            first = (first[0], *(number or 1 for number in first[1:]))
        last = self._combined(first, point, scheme) if point.through else first
        return Place(point, scheme, captions, first, last)

    def _in_full(
        self, at: int, point: Point, previous: Place | None
    ) -> tuple[Scheme, list[Caption], Position]:
        numbers, captions = tuple(point.numbers), point.captions
        is_bare = captions[0] is NO_CAPTION
        if previous and len(previous.last) > 1 and previous.captions[-1].unit != MONTHS:
            depth = levels_left_out(self.points, at, previous, self.doubts)
            if depth:
                captions = previous.captions[: depth + is_bare] + captions[is_bare:]
                return previous.scheme, captions, previous.last[:depth] + numbers
        elif previous and len(previous.last) == 1 and self._is_missing_from(previous, point):
            return previous.scheme, previous.captions + captions, previous.last + numbers
        follows_number = previous is not None and previous.scheme.unit != YEARS
        may_be_year = numbers[0] in YEAR_RANGE or (previous and not follows_number)
        if may_be_year and (year := year_meant(self.points, at, previous, self.doubts)):
            return scheme_of(point.section, "", YEARS), captions, (year, *numbers[1:])
        if previous and follows_number and is_bare:
            return previous.scheme, [previous.captions[0], *captions[1:]], numbers
        return scheme_of(point.section, self.series, captions[0].unit), captions, numbers

    def _is_missing_from(self, volume: Place, point: Point) -> bool:
        """In "v.3 (lacks no.2)" the issue is one of the single volume before it."""
        if point.role == volume.point.role or point.link or volume.point.role != "held":
            return False
        if volume.point.link == "-" or volume.point.is_open or volume.point.through:
            return False
        is_lower = point.captions[0].rank > volume.captions[0].rank
        # With no caption, or after an earlier run of numbers, "no.2" may be a first level.
        return is_lower and self.points[0].captions[:1] == volume.captions != [NO_CAPTION]

    def _starts_again(self, at: int, scheme: Scheme, previous: Place) -> bool:
        """Whether a new series begins: v.1, or a range of low volumes, dated after a higher one."""
        point, *rest = self.points[at : at + 2]
        number, is_range = point.numbers[0], bool(rest) and rest[0].link == "-"
        if scheme != previous.scheme or scheme.name or point.link not in (",", ";"):
            return False
        if scheme.unit == YEARS or not (
            number == 1 or (is_range and number * 2 < previous.last[0])
        ):
            return False
        closing = rest[0].periods if is_range else None
        own, before = point.periods or closing, previous.point.periods
        if not (own and before):
            return False
        year = whole_of(before).last
        return 0 < year <= own[0][0].first and year < whole_of(closing or own).last

    def _combined(self, first: Position, point: Point, scheme: Scheme) -> Position:
        number, through = first[-1], point.through
        is_plausible = 0 < through - number <= MOST_COMBINED or _is_cumulation(point)
        if scheme.unit == YEARS and len(first) == 1:
            through = through if through in YEAR_RANGE else in_full(through, number, point)
            is_plausible = number < through < YEAR_RANGE.stop
            usual = 1 if point.through < 10 and not point.is_padded else MOST_COMBINED // 2
            if is_plausible and point.through <= DECEMBER and through > number + usual:
                self.doubts.append(
                    f"{number}/{point.through:02} may be a year and its month or issue."
                )
        elif through < number and in_full(through, number, point) == number + 1:
            through, is_plausible = number + 1, True  # no.105/6
        if not is_plausible:
            self.doubts.append(f"{number}/{through} is no combined number; {number} was used.")
            return first
        return (*first[:-1], through)

    def _add_dates(self, ranges: list[Range], point: Point) -> None:
        """Chronology with no enumeration, which may be a list: "(1963-1965,1972-)"."""
        self.series = point.series or self.series
        link, periods = point.link, point.periods or []
        for count, (start, end) in enumerate(periods, 1):
            is_open = end is None or (point.is_open and count == len(periods))
            own = Point([], [], periods, point.series, 0, link, is_open, point.section, point.role)
            for date in (start, end) if end and end != start else (start,):
                place = place_of_date(own, date, self.doubts)
                if link != "-" or not self._extend(ranges[-1], place):
                    ranges.append(Range(place, place))
                link = "-"
            link = ","


def _may_break_at(current: Range, end: Place) -> bool:
    """Whether a range with two hyphens may have a gap in the middle.

    "v.1-5-9" may stand for "v.1-5,9", and "v.1-5:no.2-4" may lack v.5:no.1.
    """
    middle = current.end
    if middle.last[0] != end.last[0]:
        return not middle.point.periods
    # Numbers too high for one volume, as in "v.229-470:no.5279-7335", are those of the whole run.
    return current.start.first[0] < middle.first[0] and (1,) < middle.first[1:2] <= (DAILY,)


def _is_cumulation(point: Point) -> bool:
    """One piece for many volumes: an index, or "v.1/25(1948/1972)" with a year for each."""
    volumes = point.through - point.numbers[-1]
    date = whole_of(point.periods) if point.periods else None
    is_yearly = date is not None and date.last - date.first == volumes
    return volumes > 0 and len(point.numbers) == 1 and (point.section == "index" or is_yearly)


def _is_day(point: Point) -> bool:
    return point.captions[0] is NO_CAPTION and point.numbers[0] <= LAST_DAY
