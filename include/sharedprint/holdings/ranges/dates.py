"""The dates of volumes: those stated, and those that follow from them."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import NamedTuple

from sharedprint.holdings.ranges.spans import Position

# Z39.71's abbreviations, by MARC's codes.
MONTH_NAMES = {
    1: "Jan.", 2: "Feb.", 3: "Mar.", 4: "Apr.", 5: "May", 6: "June",
    7: "July", 8: "Aug.", 9: "Sept.", 10: "Oct.", 11: "Nov.", 12: "Dec.",
    21: "spring", 22: "summer", 23: "fall", 24: "winter",
}  # fmt: skip
DECEMBER, SPRING, WINTER = 12, 21, 24
UNKNOWN_YEAR = 0


class Date(NamedTuple):
    """A year, or a split year such as 1967/1968, with any month or season codes and days."""

    first: int
    last: int
    months: tuple[int, ...] = ()
    day: int = 0
    month_joiner: str = "/"
    last_day: int = 0

    @property
    def years(self) -> "Date":
        return whole_years(self.first, self.last)


@lru_cache(maxsize=8192)
def date_text(date: Date) -> str:
    years = f"{date.first}" if date.first == date.last else f"{date.first}/{date.last}"
    if not date.months:
        return years
    months = date.month_joiner.join(map(MONTH_NAMES.__getitem__, date.months))
    if not date.last_day:
        return f"{years}:{months} {date.day}" if date.day else f"{years}:{months}"
    first, *second = [MONTH_NAMES[month] for month in date.months]
    return f"{years}:{first} {date.day}/{' '.join([*second, str(date.last_day)])}"


@lru_cache(maxsize=2048)
def whole_years(first: int, last: int) -> Date:
    return Date(first, last)


def skips_months(before: Date, after: Date) -> bool:
    """Whether a month or a season lies between two dates, in either order."""
    if not (before.months and after.months):
        return False
    if (after.first, after.months[0]) < (before.first, before.months[0]):
        before, after = after, before
    a_year = 12 if before.months[-1] <= DECEMBER else 4
    return (after.first - before.last) * a_year + after.months[0] - before.months[-1] > 1


Anchor = tuple[Position, Date]


class Calendar:
    """The stated dates of a series' volumes and issues, from which others can be inferred."""

    def __init__(self, stated: Mapping[Position, Date]) -> None:
        self.stated = stated
        self.positions = sorted(stated)

    @cached_property
    def anchors(self) -> list[Anchor]:
        return sorted(self.stated.items())

    def allows(self, position: Position, date: Date) -> bool:
        """Whether a date lies between its neighbours', with a year's grace for late issues."""
        index = bisect_left(self.positions, position)
        stop = index + (position in self.stated)
        before, after = self.positions[max(stop - 1, 0) : stop], self.positions[index : index + 1]
        is_early = any(date.last + 1 < self.stated[each].first for each in before)
        return not (is_early or any(date.first - 1 > self.stated[each].last for each in after))

    def around(self, start: Position, stop: Position) -> dict[Position, Date]:
        """The dates between two positions, and the nearest on either side."""
        first, beyond = bisect_left(self.positions, start), bisect_left(self.positions, stop)
        return {each: self.stated[each] for each in self.positions[max(first - 1, 0) : beyond + 1]}

    def infer(self, position: Position) -> Date | None:
        """The years of an undated position, or None if they are uncertain.

        An issue takes its volume's years. Otherwise the stated dates on either side must be of one
        year, or show one volume a year.
        """
        if len(position) > 1 and position[:1] in self.stated:
            return self.stated[position[:1]].years
        index = bisect_left(self.positions, position)
        if not 0 < index < len(self.positions):
            return None
        before, after = self.positions[index - 1], self.positions[index]
        date, later = self.stated[before], self.stated[after]
        years = later.first - date.first
        if years != later.last - date.last or (years and years != after[0] - before[0]):
            return None
        elapsed = position[0] - before[0] if years else 0
        return whole_years(date.first + elapsed, date.last + elapsed)


def is_annual(before: Anchor, after: Anchor) -> bool:
    """Whether exactly one volume a year came out between two dated points."""
    volumes = after[0][0] - before[0][0]
    return volumes == after[1].first - before[1].first == after[1].last - before[1].last
