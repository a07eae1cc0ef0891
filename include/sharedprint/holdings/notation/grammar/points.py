"""The grammar of a point: one end of a range, or a single piece.

point  = [series] (levels [dates] | dates)
series = "new ser." | "old ser." | "ser." (number | letter) | ordinal "ser."
"""

from sharedprint.holdings.notation.grammar.dates import SURELY_NUMBERS
from sharedprint.holdings.notation.grammar.enumeration import (
    MAX_LEVELS,
    NUMERALS,
    EnumerationGrammar,
)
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
    SECTION,
    SERIES,
    WORD,
    Caption,
)

_ENDS_A_POINT = frozenset(("-", ",", ";", END))
MOST_EXTRAS = 10
_COUNTED = {NUMBER: ("copies", "reels"), ORDINAL: ("copy", "printing")}


class PointGrammar(EnumerationGrammar):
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
        if (follower == WORD and self._is_at_copies()) or (
            follower == SECTION and self._is_at_count_of_extras()
        ):
            self.at = start
            return None
        if follower == CHRONOLOGY:
            point.periods = self._year_and_months()
        elif follower == MONTH:
            point.periods = self._dates_with_days_first()
        if not (point.periods or self.is_at_bare_date()) and self._level(point):
            while self._lower_level(point) or self._letter():
                pass
            self.dates_after_number(point)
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

    def _is_at_count_of_extras(self) -> bool:
        """Neither "Fifth suppl.: 1982-1988" nor "and 2 supplements" names a volume."""
        kinds, at = self.kinds, self.at
        if kinds[at] == ORDINAL:
            return kinds[at + 2] in (":", NUMBER)
        is_few = kinds[at] == NUMBER and self.values[at] < MOST_EXTRAS
        return is_few and kinds[at - 1] == "," and kinds[at + 2] in (";", END)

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
        elif kinds[at] == SERIES and kinds[at := at + 1 + (kinds[at + 1] == ":")] in NUMERALS:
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
