"""The grammar of a range.

range  = point {"-" point} ["-" [dates]] ["=" range] [suffix]
suffix = "suppl." [number] | "index" | "missing" | "not published"
"""

from sharedprint.holdings.notation.chronology import YEAR_RANGE
from sharedprint.holdings.notation.grammar.points import MAYBE_NUMBERS, PointGrammar
from sharedprint.holdings.notation.model import Point, Role
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    MISSING,
    MONTH,
    NAMED_SERIES,
    NO_CAPTION,
    NUMBER,
    ONWARD,
    ORDINAL,
    SECTION,
    SERIES,
    UNPUBLISHED,
    VERB,
    WORD,
    Caption,
)

STARTS_POINT = frozenset((NUMBER, CAPTION, CHRONOLOGY, ORDINAL, SERIES, NAMED_SERIES, MONTH))
ROLES: dict[str, Role] = {MISSING: "missing", UNPUBLISHED: "unpublished"}

_ENDS_A_RANGE = frozenset((",", ";", END))
_AFTER_A_RANGE = (END, ",", ";", ".", CHRONOLOGY, MISSING)
_BROKEN_END = (WORD, CAPTION, MONTH, SERIES, ORDINAL, "-", "/", ":", "(")
_RUN_TOGETHER = (NUMBER, ".")


class RangeGrammar(PointGrammar):
    def range(self) -> bool:
        start, first = self.at, len(self.points)
        point = self.point()
        if not point:
            return False
        if self.link and self.kinds[start - 1] in _RUN_TOGETHER and self.kinds[start] == NUMBER:
            numbers = self.tokens.quote(start - 1, self.at)
            self.doubts.append(f'No comma or hyphen joins "{numbers}".')
        link, self.link = self.link, ","
        while point:
            point.link, point.section, point.role = link, self.section, self.role
            self.points.append(point)
            if self.kinds[self.at] in _ENDS_A_RANGE:
                return True
            link, point = "-", self._end(point)
        if self.kinds[self.at] not in _ENDS_A_RANGE:
            self._suffix(start, self.points[first:])
        return True

    def _end(self, start: Point) -> Point | None:
        kinds = self.kinds
        if kinds[self.at] == "=":
            self._alternative(start)
        if kinds[self.at] == "]" and kinds[self.at + 1] == "-":
            self.pass_bracket()
        if kinds[self.at] == "-":
            self.at += 1
            if kinds[self.at] == "[" and kinds[self.at + 1] in STARTS_POINT:
                self.pass_bracket()
            elif kinds[self.at] == SECTION and self.values[self.at] == self.section:
                self.at += 1
            if (start.periods or not self._is_at_open_dates(start)) and (end := self.point()):
                return end
        elif kinds[self.at] != ONWARD or kinds[self.at + 1] not in _AFTER_A_RANGE:
            return None
        self._open_end(start)
        return None

    def _open_end(self, start: Point) -> None:
        self.at += self.kinds[self.at] == ONWARD
        start.is_open = self.kinds[self.at] not in _BROKEN_END
        if not start.is_open:
            self.doubts.append("A range has no end that can be read.")
        if start.numbers:
            self.afterword(start)
        if self.kinds[self.at] == "=":
            self._alternative(start)

    def _is_at_open_dates(self, start: Point) -> bool:
        """At the dates of "v.88-(1980-)" or "v.1- 1963-", which are not the range's end."""
        at = self.at
        if not start.numbers:
            return False
        if self.kinds[at] == CHRONOLOGY:
            periods = self.values[at]
            return start.numbers[0] not in YEAR_RANGE or not periods or periods[-1][1] is None
        return self.kinds[at + 1] == "-" and self.is_year(at) and start.numbers[0] < MAYBE_NUMBERS

    def _alternative(self, point: Point) -> None:
        """Another numbering of the same pieces follows "=". Only its dates are kept."""
        carried = self.carried
        self.at += 1
        other = self.point()
        if not other:
            self.at -= 1
        while other:
            point.periods = point.periods or other.periods
            other = self._more_alternative(point, carried)
        self.carried = carried

    def _more_alternative(self, point: Point, ours: Caption) -> Point | None:
        """It runs until the main caption returns, or a number has an "=" of its own."""
        kinds, resume = self.kinds, self.at
        mark, is_captioned = kinds[resume], kinds[resume + 1] == CAPTION
        if mark in ("-", ",") and not (is_captioned and self.values[resume + 1] is ours):
            self.at += 1
            other = self.point()
            if other and kinds[self.at] != "=":
                # The alternative of one range is one range, and of one piece, one piece.
                is_one = len(self.points) <= 2 if mark == "," else not point.link and point.periods
                if is_one and not is_captioned:
                    self.doubts.append("It is unclear where the alternative numbering ends.")
                return other
        self.at = resume + (mark == "-" and point.is_open)
        return None

    def _suffix(self, start: int, points: list[Point]) -> None:
        """Words after a range that change what it means."""
        kinds = self.kinds
        at = self.at + (kinds[self.at] in (":", "("))
        if kinds[at] == SECTION:
            self._section_suffix(at, points)
        elif kinds[at] in ROLES and not self.is_label(at):
            if self.role != ROLES[kinds[at]] and len(self.points) > len(points):
                self.doubts.append(f'"{self.tokens.texts[at]}" was applied to one range only.')
            for point in points:
                point.role = ROLES[kinds[at]]
            self.at = at + 1 + (kinds[at - 1] == "(" and kinds[at + 1] == ")")
        elif kinds[at] == VERB:
            del self.points[-len(points) :]
            self.at = start
            self.leave_unread(self.next_clause(at))

    def _section_suffix(self, at: int, points: list[Point]) -> None:
        """In "v.28 suppl." and "v.18:suppl.2" the supplement is held, not the volume."""
        kinds, last = self.kinds, points[-1]
        is_attached = self.values[at] == "supplement" or kinds[at - 1] == ":"
        is_numbered = (
            is_attached and kinds[at + 1] == NUMBER and not last.periods and not points[1:]
        )
        if not is_numbered and kinds[at + 1] != CHRONOLOGY and self.is_label(at):
            return
        if len(points) > 1:
            self.doubts.append(f'"{self.tokens.texts[at]}" may not apply to the whole range.')
            self.at = at + 1
            return
        last.section, self.at = self.values[at], at + 1
        if is_numbered and last.numbers:
            last.numbers.append(self.values[self.at])
            last.captions.append(NO_CAPTION)
            self.at += 1
        if last.numbers:
            self.afterword(last)
        if is_numbered and (end := self._end(last)):
            end.link, end.section, end.role = "-", last.section, last.role
            self.points.append(end)

    def is_label(self, at: int) -> bool:
        """Whether holdings follow the word, so that it speaks of them."""
        return self.kinds[at + 1] in STARTS_POINT or self.kinds[at + 1] in (":", SECTION)

    def pass_bracket(self) -> None:
        self.doubts.append("Square brackets around a range may mean that it is incomplete.")
        self.at += 1
