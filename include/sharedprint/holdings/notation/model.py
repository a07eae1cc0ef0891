"""A statement on its way from text to coverage: points as typed, then ranges of places."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from sharedprint.holdings.notation.chronology import (
    Period,
)
from sharedprint.holdings.notation.vocabulary import (
    Caption,
)
from sharedprint.holdings.ranges.dates import Date
from sharedprint.holdings.ranges.series import Scheme, Section
from sharedprint.holdings.ranges.spans import Position

Role = Literal["held", "missing", "unpublished"]

scheme_of = lru_cache(maxsize=256)(Scheme)


@dataclass(slots=True)
class Point:
    """One end of a range, as typed. Whether "7" is a volume, issue or year is settled later.

    `link` is the mark before it: "-" if it ends a range, and empty if it begins a clause. `through`
    is the second half of a combined number. `is_padded` means that its last number has a leading
    zero. `alternative` has the numbers after "=". `is_split_year` is for 1980/81:no.3.
    """

    numbers: list[int]
    captions: list[Caption]
    periods: list[Period] | None = None
    series: str = ""
    through: int = 0
    link: str = ""
    is_open: bool = False
    section: Section = "main"
    role: Role = "held"
    is_padded: bool = False
    is_split_year: bool = False
    alternative: tuple[int, ...] = ()


@dataclass(slots=True)
class Place:
    """A point with its omitted levels filled in. `first` and `last` differ if it is combined."""

    point: Point
    scheme: Scheme
    captions: list[Caption]
    first: Position
    last: Position
    date: Date | None = None


@dataclass(slots=True)
class Range:
    """Two places. `middle` is the first dated one between them, as in "v.1-2(1950)-v.9(1957)"."""

    start: Place
    end: Place
    middle: Place | None = None
