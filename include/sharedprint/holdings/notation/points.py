"""The grammar of a point: one end of a range, or a single piece.

point  = [series] (levels [dates] | dates)
series = "new ser." | "ser." number | ordinal "ser."
levels = level {(":" | "," | " ") level}
level  = [caption] number ["/" number] | ordinal [caption]
dates  = "(" chronology ")" | chronology
"""

from dataclasses import dataclass
from typing import Literal

from sharedprint.holdings.notation.chronology import (
    YEAR_RANGE,
    Period,
    read_chronology,
    salvage_years,
)
from sharedprint.holdings.notation.tokens import Tokens
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    MONTH,
    NEW_SERIES,
    NO_CAPTION,
    NUMBER,
    ORDINAL,
    REMARK,
    SERIES,
    WORD,
    Caption,
)
from sharedprint.holdings.series import Section

Role = Literal["held", "missing", "unpublished"]

# After a number this high, 1950 may be one more number; from SURELY_NUMBERS on, it is.
MAYBE_NUMBERS, SURELY_NUMBERS = 100, 1000
EXCERPT_LENGTH = 60
MAX_LEVELS = 6  # As in 863 $a-$f.
MAX_DATE_TOKENS = 40

_NUMERALS = (NUMBER, ORDINAL)
_AFTER_A_VOLUME = (NUMBER, CHRONOLOGY, CAPTION, ":")


@dataclass(slots=True)
class Point:
    """As typed: whether "7" is a volume, an issue or a year is settled later.

    `link` is the mark before it, "-" if it ends a range, and empty if it begins a clause.
    `through` is the second half of a combined number.
    """

    numbers: list[int]
    captions: list[Caption]
    series: str = ""
    through: int = 0
    periods: list[Period] | None = None
    link: str = ""
    is_open: bool = False
    section: Section = "main"
    role: Role = "held"


class PointGrammar:
    def __init__(self, tokens: Tokens, doubts: list[str]) -> None:
        self.tokens = tokens
        self.kinds = tokens.kinds
        self.values = tokens.values
        self.doubts = doubts
        self.at = 0
        # The first-level caption last written, which later numbers inherit.
        self.carried = NO_CAPTION

    def point(self) -> Point | None:
        kinds, start = self.kinds, self.at
        point = Point([], [])
        if kinds[start] in (SERIES, NEW_SERIES) or kinds[start + 1] == SERIES:
            point.series = self._series()
        if not self._is_at_bare_date() and self._level(point):
            while kinds[self.at] in (":", ",", CAPTION) and self._lower_level(point):
                pass
            self.afterword(point)
            return point
        point.periods = self._dates_alone()
        if point.periods:
            return point
        self.at = start
        return None

    def afterword(self, point: Point) -> None:
        """The chronology after a number, and any letter or remark among it."""
        while True:
            kind = self.kinds[self.at]
            if kind == CHRONOLOGY and not point.periods:
                self._chronology(point)
            elif kind == "-":
                return
            elif kind == REMARK or self._is_at_letter(point):
                self.leave_unread(self.at + 1)
            elif point.periods or not self._dates_without_brackets(point):
                return

    def leave_unread(self, stop: int) -> None:
        text = self.tokens.quote(self.at, stop)
        excerpt = text if len(text) <= EXCERPT_LENGTH else f"{text[:EXCERPT_LENGTH]}…"
        self.doubts.append(f'"{excerpt}" was not understood.')
        self.at = stop

    def is_year(self, at: int) -> bool:
        return self.kinds[at] == NUMBER and self.values[at] in YEAR_RANGE

    def _series(self) -> str:
        kinds, at = self.kinds, self.at
        if kinds[at] == NEW_SERIES:
            name, at = self.values[at], at + 1
        elif kinds[at] in (NUMBER, ORDINAL):
            name, at = f"ser.{self.values[at]}", at + 2
        elif kinds[at] == SERIES and kinds[at := at + 1 + (kinds[at + 1] == ":")] in _NUMERALS:
            name, at = f"ser.{self.values[at]}", at + 1
        else:
            return ""
        self.at = at + (kinds[at] in (":", ",", "=", "."))
        self.carried = NO_CAPTION
        return str(name)

    def _level(self, point: Point) -> bool:
        kinds, at, caption = self.kinds, self.at, NO_CAPTION
        while kinds[at] == CAPTION:
            caption = self.values[at]
            at += 2 if kinds[at + 1] in (".", ":") else 1
        if kinds[at] not in _NUMERALS:
            return False
        number = self.values[at]
        at += 1
        if point.through:
            self.doubts.append("A combined volume is divided further; its first half was used.")
            point.through = 0
        if kinds[at] == "/" and kinds[at + 1] == kinds[at - 1]:
            at = self._combined(point, at)
        if kinds[at] == CAPTION and kinds[at - 1] == ORDINAL and caption is NO_CAPTION:
            caption, at = self.values[at], at + 1
        if not point.numbers and caption is not NO_CAPTION:
            self.carried = caption
        point.numbers.append(number)
        point.captions.append(caption)
        self.at = at
        return True

    def _combined(self, point: Point, at: int) -> int:
        while self.kinds[at] == "/" and self.kinds[at + 1] in _NUMERALS:
            point.through = self.values[at + 1] or 100  # 1999/00
            at += 2
        return at

    def _lower_level(self, point: Point) -> bool:
        """A colon always leads down. So does a lesser caption, as in "8, no.11" or "v.2 pt.1"."""
        start = self.at
        mark = self.kinds[start]
        at = start + (mark != CAPTION)
        if mark != ":":
            if self.kinds[at] != CAPTION:
                return False
            above = point.captions[-1]
            rank = above.rank if above.text else self.carried.rank + len(point.numbers) - 1
            if self.values[at].rank <= rank:
                return False
        self.at = at
        if len(point.numbers) < MAX_LEVELS and self.kinds[at + 1] != SERIES and self._level(point):
            return True
        self.at = start
        return False

    def _chronology(self, point: Point) -> None:
        text = self.values[self.at]
        point.periods = read_chronology(text)
        if point.periods:
            self.at += 1
        else:
            point.periods = salvage_years(text)
            self.leave_unread(self.at + 1)

    def _is_at_letter(self, point: Point) -> bool:
        """The A of "v.17A", or a question mark."""
        is_word = self.kinds[self.at] == WORD
        return is_word and not point.periods and len(self.tokens.texts[self.at]) == 1

    def _is_at_bare_date(self) -> bool:
        """At "May 1977" or "1977:May"."""
        kinds, at = self.kinds, self.at
        if kinds[at] != NUMBER:
            return kinds[at] == MONTH
        return kinds[at + 1 + (kinds[at + 1] == ":")] == MONTH and self.is_year(at)

    def _dates_alone(self) -> list[Period] | None:
        if self.kinds[self.at] == CHRONOLOGY:
            self.at += 1
            return read_chronology(self.values[self.at - 1])
        return self._bare_chronology() if self._is_at_bare_date() else None

    def _dates_without_brackets(self, point: Point) -> bool:
        """As in "v.3 1981/82" and "v.1-5, 1950-1954". Months with no year are left unread."""
        kinds, start = self.kinds, self.at
        at = start + (kinds[start] in (",", ":"))
        if kinds[at] == CAPTION and kinds[at + 1] == MONTH:
            at += 1
        is_month = kinds[at] == MONTH
        if not is_month and not (self.is_year(at) and point.numbers[-1] < SURELY_NUMBERS):
            return False
        stop = self._end_of_dates(at)
        is_own_point = kinds[stop] in (CHRONOLOGY, ":") and not is_month
        if is_own_point or (is_month and kinds[start] == ","):
            return False
        point.periods = read_chronology(self.tokens.quote(at, stop))
        if not point.periods:
            self.leave_unread(stop)
            return True
        if kinds[start] == "," and point.numbers[-1] >= MAYBE_NUMBERS:
            self.doubts.append(f'"{self.tokens.quote(at, stop)}" was read as years, not numbers.')
        self.at = stop
        return True

    def _bare_chronology(self) -> list[Period] | None:
        start, self.at = self.at, self._end_of_dates(self.at)
        return read_chronology(self.tokens.quote(start, self.at))

    def _end_of_dates(self, start: int) -> int:
        kinds, at = self.kinds, start
        while at - start < MAX_DATE_TOKENS:
            kind, follower = kinds[at], kinds[at + 1]
            is_date_next = follower == MONTH or self.is_year(at + 1)
            is_short_year = follower == NUMBER and kinds[at + 2] not in _AFTER_A_VOLUME
            if not (
                kind in (NUMBER, MONTH, "/")
                or (kind in (",", ":") and is_date_next)
                or (kind == "-" and (is_date_next or is_short_year or follower == END))
            ):
                break
            at += 1
        return at
