"""Turn points into ranges, filling in the series, captions and volumes that typists leave out."""

from dataclasses import dataclass

from sharedprint.holdings.dates import Date
from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen, whole_of
from sharedprint.holdings.notation.levels import REACH, Question, is_issue
from sharedprint.holdings.notation.points import Point
from sharedprint.holdings.notation.vocabulary import NO_CAPTION, YEAR_CAPTION, Caption
from sharedprint.holdings.series import MONTHS, YEARS, Scheme
from sharedprint.holdings.spans import Position

# A yearbook may be printed some years after the year that it is named for.
PRINTING_DELAY = 5
# Numbers that have come this close to a year's are taken to run on into them.
NEARBY_NUMBERS = 600
LAST_MONTH = 12

_MONTH_CAPTION = Caption(MONTHS, MONTHS, 2)


@dataclass(slots=True)
class Place:
    """A point in full. `first` and `last` differ for a combined number."""

    point: Point
    scheme: Scheme
    captions: list[Caption]
    first: Position
    last: Position
    date: Date | None = None


@dataclass(slots=True)
class Range:
    start: Place
    end: Place


class Placer:
    def __init__(self, points: list[Point], doubts: list[str]) -> None:
        self.points = points
        self.doubts = doubts
        self.series = ""

    def ranges(self) -> list[Range]:
        ranges: list[Range] = []
        previous = None
        for at, point in enumerate(self.points):
            if previous and point.section != previous.point.section:
                previous = self._resume(ranges, point)
            self.series = point.series or self.series
            if point.numbers:
                found = [Range(place := self._place(at, point, previous), place)]
            else:
                found = self._dated_ranges(point)
            if point.link == "-" and previous and self._extend(ranges[-1], found[0].end):
                del found[0]
            ranges += found
            previous = ranges[-1].end
        return ranges

    def _resume(self, ranges: list[Range], point: Point) -> Place | None:
        """After "v.28 suppl." the run goes on where it was. A labelled section starts afresh."""
        if not point.link:
            self.series = ""
            return None
        last = ranges[-1].end
        scheme = last.scheme._replace(section=point.section)
        return Place(last.point, scheme, last.captions[:1], last.first[:1], last.last[:1])

    def _extend(self, current: Range, end: Place) -> bool:
        start = current.end
        if start.scheme != end.scheme:
            self.doubts.append("A range changes its numbering midway; only its ends were kept.")
            end.point.link = ";"
            return False
        if end.last < start.first[: len(end.last)]:
            self.doubts.append("A range runs backwards; only its ends were kept.")
            end.point.link = ";"
            return False
        if start is not current.start and start.last[0] != end.last[0] and not start.point.periods:
            self.doubts.append("A range has two hyphens; one may stand for a comma.")
        current.end = end
        return True

    def _place(self, at: int, point: Point, previous: Place | None) -> Place:
        numbers, captions = point.numbers, point.captions
        if point.series:
            previous = None
        if previous and len(previous.last) > 1 and (depth := self._depth(at, point, previous)):
            numbers = [*previous.last[:depth], *numbers]
            scheme, captions = previous.scheme, previous.captions[:depth] + captions
        elif year := self._year(at, point, previous):
            numbers = [year, *numbers[1:]]
            scheme = Scheme(point.section, "", YEARS)
        elif previous and captions[0] is NO_CAPTION and previous.scheme.unit != YEARS:
            scheme, captions = previous.scheme, [previous.captions[0], *captions[1:]]
        else:
            scheme = Scheme(point.section, self.series, captions[0].unit)
        if 0 in numbers[1:]:
            self.doubts.append("An issue numbered 0 was counted with no.1.")
            numbers = [numbers[0], *(number or 1 for number in numbers[1:])]
        first = tuple(numbers)
        last = self._combined(first, point.through, scheme) if point.through else first
        return Place(point, scheme, captions, first, last)

    def _combined(self, first: Position, through: int, scheme: Scheme) -> Position:
        number = first[-1]
        is_year = scheme.unit == YEARS and len(first) == 1
        if is_year and through not in YEAR_RANGE:
            through = lengthen(through, number, 1 if through < 10 else 2)
        is_year_of_issue = through in YEAR_RANGE and through - number > NEARBY_NUMBERS
        if through <= number or is_year_of_issue or (is_year and through not in YEAR_RANGE):
            self.doubts.append(f"{number}/{through} is no combined number; {number} was used.")
            return first
        return (*first[:-1], through)

    def _depth(self, at: int, point: Point, previous: Place) -> int:
        """How many levels the point takes over from the issue before it."""
        caption = point.captions[0]
        if point.link in ("", ";"):
            return 0
        if caption is not NO_CAPTION:
            return self._depth_of_caption(point, previous)
        if previous.scheme.unit == YEARS:
            return 0 if point.numbers[0] in YEAR_RANGE else len(previous.last) - 1
        if len(point.numbers) > 1:
            return self._depth_of_levels(point, previous)
        for depth in range(len(previous.last) - 1, 0, -1):
            question = Question(self.points, at, *previous.last[depth - 1 : depth + 1])
            verdict, is_certain = is_issue(question)
            if not is_certain:
                reading = "an issue" if verdict else "a volume"
                self.doubts.append(
                    f"{point.numbers[0]} could be an issue or a volume; it was read as {reading}."
                )
            if verdict:
                return depth
        return 0

    def _depth_of_levels(self, point: Point, previous: Place) -> int:
        """In "v.9:no.10,12:pt.2" the parts show that 12 is an issue."""
        is_part = point.captions[1].rank > 2 and previous.captions[1].rank == 2
        return int(is_part and previous.captions[0].rank == 1)

    def _depth_of_caption(self, point: Point, previous: Place) -> int:
        caption, above = point.captions[0], previous.captions
        if caption.unit == above[0].unit:
            return 0
        same = [
            depth for depth, each in enumerate(above) if each.text and each.unit == caption.unit
        ]
        if not same and caption.rank <= above[0].rank:
            return 0
        if point.periods and previous.point.periods:
            elapsed = whole_of(point.periods).last - whole_of(previous.point.periods).last
            if elapsed > 1 and point.link != "-":
                return 0
        if not same:
            self.doubts.append(f'"{caption.text}" was read as part of the volume before it.')
        return same[0] if same else 1

    def _year(self, at: int, point: Point, previous: Place | None) -> int | None:
        """The year that a first-level number stands for, if it is one."""
        number, caption = point.numbers[0], point.captions[0]
        if caption is not NO_CAPTION:
            return number if caption is YEAR_CAPTION and number in YEAR_RANGE else None
        among_years = previous is not None and previous.scheme.unit == YEARS
        if number not in YEAR_RANGE:
            if previous and among_years and number < 100 and not point.periods:
                return self._short_year(point, previous)
            return None
        if self._is_dated_otherwise(at):
            return None
        if previous is None or among_years:
            return number
        if point.link == "-" and number - previous.last[0] > NEARBY_NUMBERS:
            self.doubts.append(f"{number} could be a year or a number.")
            return number if previous.point.periods else None
        return number if abs(number - previous.last[0]) > NEARBY_NUMBERS else None

    def _short_year(self, point: Point, previous: Place) -> int | None:
        year = lengthen(point.numbers[0], previous.last[0], 1 if point.numbers[0] < 10 else 2)
        if point.link != "-":
            self.doubts.append(f"{point.numbers[0]} could be a shortened year or a number.")
        return year if year in YEAR_RANGE and point.link in "-," else None

    def _is_dated_otherwise(self, at: int) -> bool:
        """Whether 1890 is a number, as in "1890-1912(1974-1975)" and "1890-2400"."""
        for point in self.points[at : at + REACH]:
            is_bare = point.numbers and point.captions[0] is NO_CAPTION
            if not is_bare or (point.link not in ("-", ",") and point is not self.points[at]):
                break
            number = point.numbers[0]
            if number > YEAR_RANGE[-1]:
                return True
            if point.periods and number in YEAR_RANGE:
                date = whole_of(point.periods)
                return not date.first - PRINTING_DELAY <= number <= date.last + PRINTING_DELAY
        return False

    def _dated_ranges(self, point: Point) -> list[Range]:
        """Chronology with no enumeration. A month is the second level of its year."""
        ranges = []
        for start, end in point.periods or ():
            current = Range(place := self._dated_place(point, start), place)
            ranges.append(current)
            if end is None:
                point.is_open = True
            elif end != start and not self._extend(current, last := self._dated_place(point, end)):
                ranges.append(Range(last, last))
        return ranges

    def _dated_place(self, point: Point, date: Date) -> Place:
        scheme = Scheme(point.section, "", YEARS)
        months = date.months
        if (
            months
            and max(months) <= LAST_MONTH
            and (date.first, months[0]) <= (date.last, months[-1])
        ):
            if date.day and point.link != "-" and not point.is_open:
                self.doubts.append(f"{date.text} was counted as its whole month.")
            first, last = (date.first, months[0]), (date.last, months[-1])
            return Place(point, scheme, [NO_CAPTION, _MONTH_CAPTION], first, last)
        if months:
            self.doubts.append(f"{date.text} was counted as its whole year.")
        return Place(point, scheme, [NO_CAPTION], (date.first,), (date.last,))
