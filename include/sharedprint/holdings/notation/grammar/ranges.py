"""The grammar of a range.

range  = point {"-" point} ["-" [dates]] ["=" range] [suffix]
suffix = "suppl." [number] | "index" | "missing" | "not published"
"""

from dataclasses import replace

from sharedprint.holdings.notation.chronology import YEAR_RANGE
from sharedprint.holdings.notation.grammar.dates import MAYBE_NUMBERS
from sharedprint.holdings.notation.grammar.points import PointGrammar
from sharedprint.holdings.notation.model import Point, Role
from sharedprint.holdings.notation.tokens import BRACKETS
from sharedprint.holdings.notation.vocabulary import (
    AFTER_HYPHEN,
    CAPTION,
    CHRONOLOGY,
    END,
    FILLER,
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
from sharedprint.holdings.ranges.series import REELS
from sharedprint.holdings.ranges.spans import OPEN

STARTS_POINT = frozenset((NUMBER, CAPTION, CHRONOLOGY, ORDINAL, SERIES, NAMED_SERIES, MONTH))
ROLES: dict[str, Role] = {MISSING: "missing", UNPUBLISHED: "unpublished"}

_ENDS_A_RANGE = frozenset((",", ";", END))
_AFTER_A_RANGE = (END, ",", ";", ".", CHRONOLOGY, MISSING)
_BROKEN_END = (CAPTION, MONTH, SERIES, ORDINAL, "-", "/", ":")
_RUN_TOGETHER = (NUMBER, ORDINAL, ".", CHRONOLOGY)
_ALTERNATIVE_REACH = "It is unclear where the alternative numbering ends."


class RangeGrammar(PointGrammar):
    def range(self) -> bool:
        kinds, start, first = self.kinds, self.at, len(self.points)
        point = self.point()
        if not point:
            return False
        if self.link and kinds[start - 1] in _RUN_TOGETHER and self._is_run_together(start):
            numbers = self.tokens.quote(start - 1, self.at)
            self.doubts.append(f'No comma or hyphen joins "{numbers}".')
        link, self.link = self.link, ","
        while point:
            point.link, point.section, point.role = link, self.section, self.role
            self.points.append(point)
            if kinds[self.at] in _ENDS_A_RANGE:
                return True
            link, point = "-", self._end(point)
        if kinds[self.at] not in _ENDS_A_RANGE:
            self._suffix(start, self.points[first:])
        return True

    def _is_run_together(self, at: int) -> bool:
        """In "25(2011)28(2014)" a hyphen may be left out, but after a range only a comma."""
        follows_range = bool(self.points) and self.points[-1].link == "-"
        return self.kinds[at] == NUMBER and not (follows_range and self.kinds[at - 1] == CHRONOLOGY)

    def _end(self, start: Point) -> Point | None:
        kinds = self.kinds
        if kinds[self.at] == "=":
            self._alternative(start)
        if kinds[self.at] == "]" and kinds[self.at + 1] == "-":
            self.pass_bracket()
        if kinds[self.at] == "-":
            self.at += 1
            if (kind := kinds[self.at]) == "[" and kinds[self.at + 1] in STARTS_POINT:
                self.pass_bracket()
            elif kind == SECTION and self.values[self.at] == self.section:
                self.at += 1
            if (start.periods or not self._is_at_open_dates(start)) and (end := self.point()):
                if end.captions != start.captions == [NO_CAPTION] and self._ended_in_caption():
                    start.captions = end.captions[:1]  # 1st-5th ed.
                return end
        elif not self._is_at_onward():
            return None
        self._open_end(start)
        return None

    def _ended_in_caption(self) -> bool:
        return self.kinds[self.at - 1 - (self.kinds[self.at - 1] == CHRONOLOGY)] == CAPTION

    def _is_at_onward(self) -> bool:
        kinds, at = self.kinds, self.at
        is_onward = kinds[at] == ONWARD and self.values[at] is not AFTER_HYPHEN
        return is_onward and kinds[at + 1] in _AFTER_A_RANGE

    def _open_end(self, start: Point) -> None:
        self.at += self.kinds[self.at] == ONWARD
        start.is_open = self._is_left_open(start)
        if not start.is_open:
            self.doubts.append("A range has no end that can be read.")
        if start.numbers:
            self.dates_after_number(start)
            if self.kinds[self.at - 1 : self.at + 2] == [CHRONOLOGY, "-", END]:
                self.at += 1  # v.3- (1992)-
        if self.kinds[self.at] == "=":
            self._alternative(start)

    def _is_left_open(self, start: Point) -> bool:
        """Whether a hyphen with no end after it leaves the range open.

        It may be only a dash, as in "v.1-9 - lacks v.3", or the end may be misspelt.
        """
        kinds, at = self.kinds, self.at
        is_closed = start.link == "-"
        if kinds[at] in ROLES:
            return not is_closed or kinds[at - 1] == ONWARD
        if kinds[at] == "(":
            return kinds[at + 1] in ROLES or kinds[at + 1] == CAPTION
        if kinds[at] == WORD:
            is_remark = len(self.tokens.texts[at]) > 1 and kinds[at + 1] in (WORD, ";", END)
            return is_remark and not is_closed and self.tokens.texts[at].isalpha()
        return kinds[at] not in _BROKEN_END and self.tokens.texts[at : at + 1] != ["//"]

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
        """Another numbering of the same pieces follows "=". It serves only as a check."""
        carried = self.carried
        self.at += 1
        other = self.point()
        if not other:
            self.at -= 1
        while other:
            point.periods = point.periods or other.periods
            if len(other.numbers) == 1 and other.captions[0].unit != REELS:
                point.alternative += (other.numbers[0], other.through or other.numbers[0])
            if self.after_comma and carried in other.captions[1:] and carried.text:
                self.doubts.append(_ALTERNATIVE_REACH)
            other = self._more_alternative(point, carried)
        self.carried = carried

    def _more_alternative(self, point: Point, ours: Caption) -> Point | None:
        """The next point of an alternative numbering, if there is one.

        The alternative ends where the main caption returns, or a number has an "=" of its own.
        """
        kinds, resume = self.kinds, self.at
        mark, is_captioned = kinds[resume], kinds[resume + 1] == CAPTION
        if mark in ("-", ",") and not (is_captioned and self.values[resume + 1] is ours):
            self.at += 1
            other = self.point()
            if other and kinds[self.at] != "=":
                # The alternative of one range is one range, and of one piece, one piece.
                is_one = len(self.points) <= 2 if mark == "," else not point.link and point.periods
                if is_one and not is_captioned:
                    self.doubts.append(_ALTERNATIVE_REACH)
                return other
        self.at = resume + (mark == "-" and point.is_open)
        return None

    def _suffix(self, start: int, points: list[Point]) -> None:
        """Words after a range that change what it means."""
        kinds = self.kinds
        at = self.at + (kinds[self.at] in (":", "("))
        at += kinds[at] == VERB and kinds[at + 1] in ROLES  # "v.4 was never published"
        if kinds[at] == SECTION:
            self._section_suffix(at, points)
        elif kinds[at] in ROLES and not self.is_label(at):
            if kinds[at + 1] in (WORD, CAPTION) and len(points) > 1:
                return  # "v.1-9 lacks some issues" does not lack v.1-9.
            if kinds[at + 1 + (kinds[at + 1] == ".")] == END and (named := self._named_again()):
                points = named
            elif self.role != ROLES[kinds[at]] and len(self.points) > len(points):
                self.doubts.append(f'"{self.tokens.texts[at]}" was applied to one range only.')
            for point in points:
                point.role = ROLES[kinds[at]]
            self.at = at + 1 + (kinds[at - 1] == "(" and kinds[at + 1] == ")")
        elif kinds[at] == VERB:
            del self.points[-len(points) :]
            self.at = start
            self.leave_unread(self.next_clause(at))

    def _named_again(self) -> list[Point]:
        """The v.3 and 5 of "v.1-9; v.3, 5 missing", which go back into the run before them."""
        first, reached = self.points[0], 0
        for at, point in enumerate(self.points):
            if not point.numbers or point.role != "held" or point.section != first.section:
                break
            if point.captions[0] not in (first.captions[0], NO_CAPTION) or (at and point.series):
                break
            if point.link != "-" and first.numbers[0] <= point.numbers[0] < reached:
                named = self.points[at:]
                return named if all(each.link in (",", "-") for each in named[1:]) else []
            if point.numbers[1:]:
                break
            reached = OPEN[0] if point.is_open else max(reached, point.numbers[0])
        return []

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
            self._supplement_number(last)
        if last.numbers:
            self.dates_after_number(last)
        if is_numbered and last.numbers:
            self._more_supplements(last)

    def _supplement_number(self, point: Point) -> None:
        point.numbers.append(self.values[self.at])
        point.captions.append(NO_CAPTION)
        self.at += 1

    def _more_supplements(self, first: Point) -> None:
        """After "v.3:suppl.1" may come "-2", "-v.4:suppl.2" or an unclear ",3"."""
        kinds = self.kinds
        if end := self._end(first):
            end.link, end.section, end.role = "-", first.section, first.role
            self.points.append(end)
            at = self.at + (kinds[self.at] == ":")
            if kinds[at] == SECTION and kinds[at + 1] == NUMBER and not end.periods:
                self.at = at + 1
                self._supplement_number(end)
                self.dates_after_number(end)
        while kinds[self.at] in (",", "-") and self._is_next_supplement(self.at + 1, first):
            link, number = kinds[self.at], self.values[self.at + 1]
            if link == ",":
                self.doubts.append(
                    f"{number} could be a supplement or a volume; read as the former."
                )
            numbers = [*first.numbers[:-1], number]
            self.points.append(replace(first, numbers=numbers, periods=None, link=link))
            self.at += 2
            self.dates_after_number(self.points[-1])

    def _is_next_supplement(self, at: int, first: Point) -> bool:
        last = self.points[-1]
        if self.kinds[at] != NUMBER or self.kinds[at + 1] == ":" or last.periods:
            return False
        return bool(last.numbers) and last.numbers[-1] < self.values[at] <= first.numbers[0]

    def is_label(self, at: int) -> bool:
        """Whether holdings follow the word, so that it speaks of them."""
        at += self.kinds[at] in ROLES and self.kinds[at + 1] == FILLER  # "lacks bound v.5"
        return self.kinds[at + 1] in STARTS_POINT or self.kinds[at + 1] in (":", SECTION)

    def pass_bracket(self) -> None:
        self.doubts.append(BRACKETS)
        self.at += 1
