"""The grammar of a point: one end of a range, or a single piece.

point  = [series] (levels [dates] | dates)
series = "new ser." | "old ser." | "ser." (number | letter) | ordinal "ser."
levels = level {(":" | "," | " ") level}
level  = [caption] number ["/" number] | ordinal [caption]
dates  = "(" chronology ")" | chronology
"""

from sharedprint.holdings.gaps import DAILY, MONTHLY, WEEKLY
from sharedprint.holdings.notation.chronology import (
    YEAR_RANGE,
    Period,
    read_chronology,
    salvage_years,
    whole_of,
)
from sharedprint.holdings.notation.grammar.cursor import Cursor
from sharedprint.holdings.notation.levels import REACH
from sharedprint.holdings.notation.model import Point
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    MONTH,
    NAMED_SERIES,
    NO_CAPTION,
    NUMBER,
    ORDINAL,
    REMARK,
    SERIES,
    WORD,
    YEAR_CAPTION,
    Caption,
)
from sharedprint.holdings.series import VOLUMES

# After a number this high, 1950 may be one more number; from SURELY_NUMBERS on, it is.
MAYBE_NUMBERS, SURELY_NUMBERS = 100, 1000
MAX_LEVELS = 6  # As in 863 $a-$f.

_ENDS_A_POINT = frozenset(("-", ",", ";", END))
_NUMERALS = (NUMBER, ORDINAL)
_COUNTED = {NUMBER: ("copies", "reels"), ORDINAL: ("copy", "printing")}


class PointGrammar(Cursor):
    def point(self) -> Point | None:
        """Most points are as plain as "v.5:no.2(1954)", and are read here without further calls."""
        kinds, values, at = self.kinds, self.values, self.at
        numbers, captions, periods = [], [], None
        while True:
            caption = NO_CAPTION
            if kinds[at] == CAPTION:
                caption = values[at]
                at += 1
            if kinds[at] != NUMBER or values[at] >= SURELY_NUMBERS or self.among_years:
                return self._any_point()
            numbers.append(values[at])
            captions.append(caption)
            at += 1
            if kinds[at] != ":" or len(numbers) == MAX_LEVELS:
                break
            at += 1
        kind = kinds[at]
        if kind == CHRONOLOGY and values[at] and kinds[at + 1] != REMARK:
            periods = values[at]
            at += 1
        elif kind not in _ENDS_A_POINT or (kind == "," and self._may_go_on(at + 1, caption)):
            return self._any_point()
        if captions[0] is not NO_CAPTION and not (
            self.after_comma and self._is_issue(captions[0], numbers[0])
        ):
            self.carried = captions[0]
        self.at = at
        return Point(numbers, captions, periods)

    def _is_issue(self, caption: Caption, number: int) -> bool:
        """The no.7 of "1, no.2, no.7, 3, no.1", whose caption is not that of the 3."""
        return caption is self.after_comma and number <= WEEKLY

    def _may_go_on(self, at: int, last: Caption) -> bool:
        """Whether what follows a comma may be the point's own issue or year."""
        kind, value = self.kinds[at], self.values[at]
        if kind == CAPTION:
            return bool(value.rank > 1 and value is not last)
        return bool(value >= SURELY_NUMBERS) if kind == NUMBER else kind in (MONTH, CHRONOLOGY)

    def _any_point(self) -> Point | None:
        kinds, start = self.kinds, self.at
        if kinds[start + 1] in ("-", END) and self.is_year(start):
            self.at, self.among_years = start + 1, True
            return Point([self.values[start]], [NO_CAPTION])
        point = Point([], [])
        if kinds[start] in (SERIES, NAMED_SERIES) or self._is_at_numbered_series(start):
            point.series = self._series()
        follower = kinds[self.at + 1]
        if follower == WORD and self._is_at_copies():
            self.at = start
            return None
        if follower == CHRONOLOGY:
            point.periods = self._year_and_months()
        if not (point.periods or self.is_at_bare_date()) and self._level(point):
            while self._lower_level(point) or self._letter():
                pass
            self.afterword(point)
            return point
        point.periods = point.periods or self._dates_alone()
        if point.periods and all(
            start.first and (end or start).first for start, end in point.periods
        ):
            self.among_years = True
            return point
        self.at = start
        return None

    def _is_at_copies(self) -> bool:
        """At "2 copies" or "2nd printing", which name no volume."""
        return self.tokens.texts[self.at + 1].lower() in _COUNTED.get(self.kinds[self.at], ())

    def _year_and_months(self) -> list[Period] | None:
        """As in "1922(July-Dec.)"."""
        if not (self.is_year(self.at) and self.is_aside(self.at + 1)):
            return None
        year, months = self.tokens.texts[self.at : self.at + 2]
        periods = read_chronology(f"{year}:{months[1:-1]}")
        self.at += 2 if periods else 0
        return periods

    def afterword(self, point: Point) -> None:
        """The chronology after a number, and any letter or remark among it."""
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

    def _is_at_closing_dates(self, at: int) -> bool:
        """At the dates of "v.1-5, (1950-1954)", which begin no range of their own."""
        return self.kinds[at] == CHRONOLOGY and self.kinds[at + 1] != "-" and not self.among_years

    def _is_at_numbered_series(self, at: int) -> bool:
        """At "2nd ser." or "3. Folge", but not at the 5 of "1-5. Ser. 2"."""
        kinds = self.kinds
        if kinds[at + 1] == "." and kinds[at + 2] == SERIES:
            return kinds[at + 3] in (",", CAPTION)
        return kinds[at + 1] == SERIES

    def _series(self) -> str:
        kinds, at = self.kinds, self.at
        if kinds[at] == NAMED_SERIES:
            name, at = self.values[at], at + 1
        elif kinds[at] in (NUMBER, ORDINAL):
            name, at = f"ser.{self.values[at]}", at + 2 + (kinds[at + 1] == ".")
        elif kinds[at] == SERIES and kinds[at := at + 1 + (kinds[at + 1] == ":")] in _NUMERALS:
            name, at = f"ser.{self.values[at]}", at + 1
        elif kinds[at - 1] == SERIES and kinds[at] == WORD and self._is_capital(at):
            name, at = f"ser.{self.tokens.texts[at]}", at + 1
        else:
            return ""
        self.at = at + (kinds[at] in (":", ",", "=", "."))
        self.carried = NO_CAPTION
        return str(name)

    def _is_capital(self, at: int) -> bool:
        return len(self.tokens.texts[at]) == 1 and "A" <= self.tokens.texts[at] <= "Z"

    def _level(self, point: Point) -> bool:
        kinds, at, caption = self.kinds, self.at, NO_CAPTION
        if (
            kinds[at] == kinds[at + 1] == CAPTION
            and self.values[at].unit == self.values[at + 1].unit
        ):
            at += 1  # "issue no.3"
        if kinds[at] == CAPTION:
            caption = self.values[at]
            at += 2 if kinds[at + 1] in (".", ":") else 1
        if kinds[at] not in _NUMERALS:
            return False
        number = self.values[at]
        if kinds[at] == ORDINAL and caption is not NO_CAPTION:
            self.doubts.append(f'"{self.tokens.texts[at]}" may be a lettered part of {number}.')
        at += 1
        if point.through:
            self.doubts.append("A combined volume is divided further; its first half was used.")
            point.through = 0
        if kinds[at] == "/" and kinds[at + 1] == kinds[at - 1]:
            at = self._combined(point, at)
        point.is_padded = self.tokens.texts[at - 1][0] == "0"
        if caption is NO_CAPTION:
            caption, at = self._caption_after_ordinal(at)
        if not point.numbers and caption is not NO_CAPTION:
            self.carried = self.carried if self._is_issue(caption, number) else caption
            self.among_years = self.among_years and caption.rank > 1
        elif not point.numbers and number in YEAR_RANGE:
            self.among_years = True
        point.numbers.append(number)
        point.captions.append(caption)
        self.at = at
        return True

    def _caption_after_ordinal(self, at: int) -> tuple[Caption, int]:
        """As in "3rd ed." and "3. Jahrg."."""
        kinds = self.kinds
        if kinds[at - 1] == ORDINAL and kinds[at] == CAPTION:
            return self.values[at], at + 1
        if kinds[at] == "." and kinds[at + 1] == CAPTION and kinds[at + 2] not in _NUMERALS:
            return self.values[at + 1], at + 2
        return NO_CAPTION, at

    def _combined(self, point: Point, at: int) -> int:
        while self.kinds[at] == "/" and self.kinds[at + 1] in _NUMERALS:
            point.through = self.values[at + 1] or 100  # 1999/00
            at += 2
        return at

    def _lower_level(self, point: Point) -> bool:
        """A colon always leads down. So does a lesser caption, as in "8, no.11" or "v.2 pt.1"."""
        start = self.at
        mark = self.kinds[start]
        if mark not in (":", ",", CAPTION):
            return False
        at = start + (mark != CAPTION)
        if mark == ":" and self._is_year_of(point, at):
            return False
        if mark != ":" and not self._is_lesser_caption(point, at, mark):
            return False
        self.at = at
        if len(point.numbers) < MAX_LEVELS and self.kinds[at + 1] != SERIES and self._level(point):
            if mark == ",":
                self.after_comma = point.captions[-1]
            return True
        self.at = start
        return False

    def _is_lesser_caption(self, point: Point, at: int, mark: str) -> bool:
        if self.kinds[at] != CAPTION:
            return False
        caption, above = self.values[at], point.captions[-1]
        if mark == CAPTION and caption.rank == above.rank == 1:
            # "Bd.14 t.2", but not the run-together "v.14 v.16".
            return bool(above.text and caption is not above and caption is not YEAR_CAPTION)
        rank = above.rank if above.text else self.carried.rank + len(point.numbers) - 1
        if caption.rank <= rank or caption.unit == self.carried.unit:
            return False
        is_bare = len(point.numbers) == 1 and not above.text
        if mark != "," or not is_bare:
            return True
        is_short_year = self.kinds[at - 3] == "-" and self.is_year(at - 4) and self.among_years
        if is_short_year and not self.is_year(at - 2):
            return False  # "1985-95, no.3(1996)"
        return not self._is_among_issues(point.numbers[0], at)

    def _is_among_issues(self, number: int, at: int) -> bool:
        """Whether a bare number before ", no." is an issue itself, as in "v.2:no.1-3,no.5"."""
        if not self.points or self.kinds[at + 1] != NUMBER:
            return False
        before, following = self.points[-1], self.values[at + 1]
        if before.periods or not before.numbers or not before.numbers[-1] < number < following:
            return False
        recent = reversed(self.points[-REACH:])
        written = next((each for each in recent if each.captions != [NO_CAPTION]), before)
        if written.captions[-1:] != [self.values[at]]:
            if following > WEEKLY and len(before.numbers) == 1:
                self.doubts.append(f"{following} may begin a new numbering; read as an issue.")
            return False
        return not self.after_comma or self._is_in_same_volume(number, at)

    def _is_in_same_volume(self, number: int, at: int) -> bool:
        """Whether "v.2, no.1-3, no.6" ends in v.2, for commas could as well lead from v.3."""
        recent = reversed(self.points[-REACH:])
        divided = next((each for each in recent if each.numbers[1:]), None)
        if divided is None:
            return True
        volume, is_captioned = divided.numbers[0], bool(divided.captions[0].text)
        if number <= volume:
            return number < volume or is_captioned or self.kinds[at - 3] == "-"
        years = self._years_ahead(at)
        if years == 0 or (years is None and is_captioned):
            return True
        is_issue = number <= MONTHLY if years is None else years * 2 < number - volume
        if years == 1 or years != number - volume:
            reading = "an issue" if is_issue else "a volume"
            self.doubts.append(f"{number} could be an issue or a volume; read as {reading}.")
        return is_issue

    def _years_ahead(self, at: int) -> int | None:
        """How many years pass in the chronology that closes this list of issues."""
        for ahead in range(at, at + REACH):
            kind, periods = self.kinds[ahead], self.values[ahead]
            if kind == MONTH or (self.is_year(ahead) and self.kinds[ahead - 1] != CAPTION):
                periods = read_chronology(self.tokens.quote(ahead, self.end_of_dates(ahead)))
            elif kind in (NUMBER, "-", ",", "/") or self.values[ahead] is self.after_comma:
                continue
            elif kind != CHRONOLOGY:
                break
            return whole_of(periods).last - whole_of(periods).first if periods else None
        return None

    def _is_year_of(self, point: Point, at: int) -> bool:
        """In "v.1:1950", 1950 is likelier the volume's year than its issue."""
        is_low = point.numbers[-1] < MAYBE_NUMBERS and not self.among_years
        return is_low and self.is_year(at) and self.kinds[self.end_of_dates(at)] != CHRONOLOGY

    def _chronology(self, point: Point) -> None:
        point.periods = self.values[self.at]
        if point.periods:
            self.at += 1
        else:
            point.periods = salvage_years(self.tokens.texts[self.at])
            self.leave_unread(self.at + 1)

    def _letter(self) -> bool:
        """Pass over the A of "v.17A" and the S2 of "v.13S2"."""
        if self.kinds[self.at] != WORD or len(self.tokens.texts[self.at]) > 1:
            return False
        self.leave_unread(self.at + 1 + (self.kinds[self.at + 1] == NUMBER))
        return True

    def _dates_alone(self) -> list[Period] | None:
        if self.kinds[self.at] == CHRONOLOGY:
            periods: list[Period] | None = self.values[self.at]
            self.at += 1
            return periods
        if not self.is_at_bare_date():
            return None
        start, self.at = self.at, self.end_of_dates(self.at)
        return read_chronology(self.tokens.quote(start, self.at))

    def _is_among_volumes(self) -> bool:
        return bool(self.carried.text) and self.carried.unit == VOLUMES

    def _may_date(self, point: Point, at: int) -> bool:
        """Whether a year is here, and not the next number: issues of a volume lie close."""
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
        """Where other volumes have theirs in parentheses, a bare date begins a run of its own."""
        recent = self.kinds[max(self.at - REACH, 0) : self.at]
        return not self.among_years and CHRONOLOGY not in recent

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
        if may_be_issue or (kinds[start] == "," and is_high):
            self.doubts.append(f'"{self.tokens.quote(at, stop)}" was read as years, not numbers.')
        elif kinds[start] == "." and kinds[stop] == "," and kinds[stop + 2] != ".":
            self.doubts.append('In the form "1.1950,3" a comma may lead to an issue.')
        self.at = stop
        return True
