"""The dates of volumes: those stated, and those that follow from them."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from sharedprint.holdings.spans import Position

# Z39.71's abbreviations, by MARC's codes.
MONTH_NAMES = {
    1: "Jan.", 2: "Feb.", 3: "Mar.", 4: "Apr.", 5: "May", 6: "June",
    7: "July", 8: "Aug.", 9: "Sept.", 10: "Oct.", 11: "Nov.", 12: "Dec.",
    21: "spring", 22: "summer", 23: "fall", 24: "winter",
}  # fmt: skip
UNKNOWN_YEAR = 0


class Date(NamedTuple):
    """A year, or a split year such as 1967/1968, with any month or season codes and day."""

    first: int
    last: int
    months: tuple[int, ...] = ()
    day: int = 0
    month_joiner: str = "/"

    @property
    def years(self) -> "Date":
        return whole_year(self.first) if self.first == self.last else Date(self.first, self.last)

    @property
    def text(self) -> str:
        first, last, codes, day, joiner = self
        years = f"{first}" if first == last else f"{first}/{last}"
        if not codes:
            return years
        months = joiner.join(map(MONTH_NAMES.__getitem__, codes))
        return f"{years}:{months} {day}" if day else f"{years}:{months}"


@lru_cache(maxsize=1024)
def whole_year(year: int) -> Date:
    return Date(year, year)


Anchor = tuple[Position, Date]


class Calendar:
    def __init__(self, stated: Mapping[Position, Date]) -> None:
        self.stated = stated
        self.anchors: list[Anchor] = sorted(stated.items())

    def date_of(self, position: Position) -> Date | None:
        """A date is inferred only between two stated ones that leave no choice."""
        if position in self.stated:
            return self.stated[position]
        if position[:1] in self.stated:
            return self.stated[position[:1]].years
        index = bisect_left(self.anchors, (position,))
        if not 0 < index < len(self.anchors):
            return None
        before, after = self.anchors[index - 1], self.anchors[index]
        date = before[1]
        if date[:2] == after[1][:2]:
            return date.years
        if is_annual(before, after):
            elapsed = position[0] - before[0][0]
            first, last = date.first + elapsed, date.last + elapsed
            return whole_year(first) if first == last else Date(first, last)
        return None


def is_annual(before: Anchor, after: Anchor) -> bool:
    """Whether exactly one volume a year came out between two dated points."""
    volumes = after[0][0] - before[0][0]
    return volumes == after[1].first - before[1].first == after[1].last - before[1].last
