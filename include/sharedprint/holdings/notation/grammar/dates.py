"""The grammar of the dates in a point, and how a year is told from a number.

dates = "(" chronology ")" | chronology
"""

import re

from sharedprint.holdings.notation.chronology import (
    LAST_DAY,
    YEAR_RANGE,
    Period,
    lengthen,
    read_chronology,
    salvage_years,
)
from sharedprint.holdings.notation.grammar.cursor import MAX_DATE_TOKENS, Cursor
from sharedprint.holdings.notation.issue_or_volume import REACH
from sharedprint.holdings.notation.model import Point
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    MONTH,
    NO_CAPTION,
    NUMBER,
    REMARK,
)
from sharedprint.holdings.ranges.gaps import DAILY
from sharedprint.holdings.ranges.series import VOLUMES

# After a number this high, 1950 may be one more number; from SURELY_NUMBERS on, it is.
MAYBE_NUMBERS, SURELY_NUMBERS = 100, 1000
# In a list of years, a shortened one follows the one before it by no more than this.
LONGEST_LAPSE = 30
# How the normalized form writes a run that goes by year: with no space, and in full.
_NORMALIZED_YEARS = re.compile(r";[0-9]{4}(?:[-,/][0-9]{4})*+(?:-|:.*|-,.*)?")


def _are_dates_of(points: list[Point], periods: list[Period]) -> bool:
    """Whether years date these ranges, and are not a new numbering.

    They must match range for range, or give one year to each volume.
    """
    if any(each.periods or each.role != "held" or each.section != "main" for each in points):
        return False
    if sum(each.link != "-" for each in points) == len(periods) > 1:
        return True
    start, end = periods[0][0], periods[-1][1]
    volumes = points[-1].numbers[0] - points[0].numbers[0]
    return end.last - start.last == volumes > 0 if end else points[-1].is_open


def _is_next_year(digits: str, year: int, previous: int) -> bool:
    """Whether a number continues a list of shortened years: in full only in a new century."""
    is_in_kind = len(digits) == 2 or (year in YEAR_RANGE and year // 100 > previous // 100)
    return is_in_kind and 0 < year - previous <= LONGEST_LAPSE


class DateGrammar(Cursor):
    def dates_after_number(self, point: Point) -> None:
        """Read the chronology after a number, passing over any remark."""
        while True:
            kind = self.kinds[self.at]
            if kind == CHRONOLOGY and not point.periods:
                self._chronology(point)
            elif kind in ("-", END):
                return
            elif kind == REMARK:
                self.leave_unread(self.at + 1)
            elif kind == "," and not point.periods and self._is_at_closing_dates(self.at + 1):
                self.at += 1
            elif point.periods or not self._dates_without_brackets(point):
                return

    def years_of_all_ranges(self) -> None:
        """After the semicolon of "v.1-20,22-30; 1950-69,1971-79", if the years match the ranges."""
        points = self.points
        if self.among_years or not (points and points[-1].numbers):
            return
        stop = self._past_short_years(points[-1], self.at, self.end_of_dates(self.at))
        if self.kinds[stop + (self.kinds[stop] == ".")] != END:
            return
        if _NORMALIZED_YEARS.fullmatch(self.tokens.quote(self.at - 1, stop)):
            return
        periods = read_chronology(self.tokens.quote(self.at, stop))
        if periods and _are_dates_of(points, periods):
            points[-1].periods, self.at = periods, stop

    def _past_short_years(self, point: Point, start: int, stop: int) -> int:
        """Go on to the end of "1950-52,54,56-58". In "1950-52, 54-60, 2003-09" 54 is a volume."""
        kinds, texts = self.kinds, self.tokens.texts
        if kinds[stop] != "," or kinds[stop + 1] != NUMBER or len(texts[stop + 1]) != 2:
            return stop
        year = self.values[start]
        for at in range(start, start + MAX_DATE_TOKENS):
            if kinds[at] == NUMBER:
                number = self.values[at]
                later = number if self.is_year(at) else lengthen(number, year)
                if at == stop + 1 and 0 < number - point.numbers[0] <= later - year:
                    break  # It is nearer to the last volume than to the last year.
                if at > stop and not _is_next_year(texts[at], later, year):
                    break
                year = later
            elif kinds[at] not in (",", "-", "/"):
                return at if kinds[at] in (";", ".", END) else stop
        return stop

    def _is_at_closing_dates(self, at: int) -> bool:
        """At the dates of "v.1-5, (1950-1954)", which begin no range of their own."""
        return self.kinds[at] == CHRONOLOGY and self.kinds[at + 1] != "-" and not self.among_years

    def _year_and_months(self) -> list[Period] | None:
        """As in "1922(July-Dec.)"."""
        if not (self.is_year(self.at) and self.is_aside(self.at + 1)):
            return None
        year, months = self.tokens.texts[self.at : self.at + 2]
        periods = read_chronology(f"{year}:{months[1:-1]}")
        self.at += 2 if periods else 0
        return periods

    def _is_year_of(self, point: Point, at: int) -> bool:
        """In "v.1:1950", 1950 is likelier the volume's year than its issue."""
        is_low = point.numbers[-1] < MAYBE_NUMBERS and not self.among_years
        return is_low and self.is_year(at) and self.kinds[self.end_of_dates(at)] != CHRONOLOGY

    def _chronology(self, point: Point) -> None:
        point.periods = self.values[self.at]
        if point.periods or self._is_at_months_of_issue(point):
            self.at += 1
        else:
            point.periods = salvage_years(self.tokens.texts[self.at])
            self.leave_unread(self.at + 1)

    def _is_at_months_of_issue(self, point: Point) -> bool:
        """As in "2009, no.1 (Jan-Feb)", where the number already says which issue it is."""
        months = self.tokens.texts[self.at][1:-1]
        is_issue = len(point.numbers) > 1 and self.is_aside(self.at)
        return is_issue and bool(months.strip() and read_chronology(f"2000:{months}"))

    def _dates_alone(self) -> list[Period] | None:
        if self.kinds[self.at] == CHRONOLOGY:
            periods: list[Period] | None = self.values[self.at]
            self.at += 1
            return periods
        if not self.is_at_bare_date():
            return None
        start, self.at = self.at, self.end_of_dates(self.at)
        return read_chronology(self.tokens.quote(start, self.at))

    def _dates_with_days_first(self) -> list[Period] | None:
        """As in "3 Jan 1920-28 Dec 1922". With a year to each number, they may be volumes."""
        kinds, values, start = self.kinds, self.values, self.at
        shape = [NUMBER, MONTH, NUMBER, "-", NUMBER, MONTH, NUMBER]
        if kinds[start : start + 7] != shape or self.carried is not NO_CAPTION:
            return None
        first, _, opening, _, last, _, closing = values[start : start + 7]
        if max(first, last) > LAST_DAY or not (self.is_year(start + 2) and self.is_year(start + 6)):
            return None
        self.at = start + 7
        text = self.tokens.quote(start, self.at)
        if last - first == closing - opening:
            self.doubts.append(f'The days of "{text}" may be volumes.')
        return read_chronology(text)

    def _is_among_volumes(self) -> bool:
        return bool(self.carried.text) and self.carried.unit == VOLUMES

    def _may_date(self, point: Point, at: int) -> bool:
        """Whether the number at `at` is the point's year, and too far off to be its next issue."""
        if self.among_years or not self.is_year(at):
            return False
        number = point.numbers[-1]
        is_issue = point.numbers[1:] or self.after_comma or self._is_among_volumes()
        is_far = bool(is_issue) and abs(self.values[at] - number) > DAILY
        return number < SURELY_NUMBERS or is_far

    def _is_all_dated(self) -> bool:
        return not self.points or (bool(self.points[-1].periods) and self._dates_are_bare)

    @property
    def _dates_are_bare(self) -> bool:
        """Whether nearby volumes are dated without parentheses.

        If they are not, a date without parentheses begins a run of its own.
        """
        recent = self.kinds[max(self.at - REACH, 0) : self.at]
        return not self.among_years and CHRONOLOGY not in recent

    def _alternates(self, point: Point, stop: int) -> bool:
        """Whether numbers and years take turns, as in "206-207, 1962; 264-265, 1991"."""
        if self.kinds[stop] in (",", ";") and self.kinds[stop + 1] == NUMBER:
            return bool(point.numbers[0] < self.values[stop + 1] < SURELY_NUMBERS)
        return any(each.periods for each in self.points[-2:]) and self._dates_are_bare

    def _dates_without_brackets(self, point: Point) -> bool:
        """As in "v.3 1981/82", "3.1981" and "v.1-5, 1950-1954". A month alone is left unread."""
        kinds, start = self.kinds, self.at
        at = start + (kinds[start] in (",", ":", "."))
        if kinds[at] == CAPTION and kinds[at + 1] == MONTH:
            at += 1
        is_month = kinds[at] == MONTH
        if not (is_month or self._may_date(point, at)):
            return False
        stop = self.end_of_dates(at)
        if not is_month:
            stop = self._past_short_years(point, at, stop)
        is_own_point = kinds[stop] in (CHRONOLOGY, ":") and not (is_month or self.is_aside(stop))
        if is_own_point or (is_month and kinds[start] == "," and not self._dates_are_bare):
            return False
        if kinds[stop - 1] == "-" and not point.is_open and self._is_all_dated():
            stop -= 1  # The hyphen of "v.9 1967-" leaves the numbering open too.
        point.periods = read_chronology(self.tokens.quote(at, stop))
        if not point.periods:
            self.leave_unread(stop)
            return True
        is_volume = self._is_among_volumes() and not point.numbers[1:]
        is_high = point.numbers[-1] >= MAYBE_NUMBERS and not (is_volume or is_month)
        may_be_issue = kinds[start] == ":" and MONTH not in kinds[at:stop]
        if may_be_issue or (kinds[start] == "," and is_high and not self._alternates(point, stop)):
            self.doubts.append(f'"{self.tokens.quote(at, stop)}" was read as years, not numbers.')
        elif kinds[start] == "." and "-" in kinds[at:stop]:
            self.doubts.append('In the form "1.1950-60" the hyphen may lead to another volume.')
        elif kinds[start] == "." and kinds[stop] == "," and kinds[stop + 2] != ".":
            self.doubts.append('In the form "1.1950,3" a comma may lead to an issue.')
        self.at = stop
        return True
