"""The grammar of a statement, above its points.

    statement = {label | range | "," | ";" | remark}
    label     = "Supplements" | "Indexes" | "Missing" | "Not published"
    range     = point {"-" point} ["-" [dates]] ["=" range] [label]

What does not fit is left unread with a warning, and reading resumes at the next safe mark.
"""

from sharedprint.holdings.notation.chronology import YEAR_RANGE, read_chronology
from sharedprint.holdings.notation.points import MAYBE_NUMBERS, Point, PointGrammar, Role
from sharedprint.holdings.notation.tokens import Tokens
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    FILLER,
    MISSING,
    MONTH,
    NEW_SERIES,
    NO_CAPTION,
    NUMBER,
    ONWARD,
    ORDINAL,
    SECTION,
    SERIES,
    UNPUBLISHED,
    VERB,
    WORD,
)
from sharedprint.holdings.series import Section

BRACKETS = "Square brackets around a range may mean that it is incomplete."
# More words than this in a row are a sentence, whose numbers are not holdings.
MAX_LABEL_WORDS = 2

_STARTS_POINT = frozenset((NUMBER, CAPTION, CHRONOLOGY, ORDINAL, SERIES, NEW_SERIES, MONTH))
_ROLES: dict[str, Role] = {MISSING: "missing", UNPUBLISHED: "unpublished"}
_LABELS = (SECTION, MISSING, UNPUBLISHED, FILLER)
_WORDS = (WORD, VERB, FILLER)


class Grammar(PointGrammar):
    def __init__(self, tokens: Tokens, doubts: list[str], section: Section, role: Role) -> None:
        super().__init__(tokens, doubts)
        self.points: list[Point] = []
        self.section = section
        self.role = self.outer_role = role
        self.link = ""
        self.clause_end = 0

    def statement(self) -> list[Point]:
        kinds = self.kinds
        while (kind := kinds[self.at]) != END:
            if kind in _STARTS_POINT and self._range():
                continue
            if kind in (",", ";"):
                # In ",;" the comma still says that there is a gap.
                self.link = self.link and ("," if kinds[self.at - 1] == "," else kind)
                self.at += 1
            elif not (self._label() or self._punctuation()):
                self._remark()
        return self.points

    def _range(self) -> bool:
        start, first = self.at, len(self.points)
        point = self.point()
        if not point:
            return False
        if self.link and self.kinds[start - 1] in (NUMBER, ".") and self.kinds[start] == NUMBER:
            self.doubts.append(
                f'No comma or hyphen joins "{self.tokens.quote(start - 1, self.at)}".'
            )
        link = self.link
        while point:
            point.link, point.section, point.role = link, self.section, self.role
            self.points.append(point)
            link, point = "-", self._range_end(point)
        self.link = ","
        if self.kinds[self.at] not in (",", END):
            self._range_suffix(start, self.points[first:])
        return True

    def _range_end(self, start: Point) -> Point | None:
        kinds = self.kinds
        if kinds[self.at] == "=":
            self._alternative(start)
        if kinds[self.at] == ONWARD and kinds[self.at + 1] in (END, ",", ";", ".", CHRONOLOGY):
            start.is_open = True
        elif kinds[self.at] != "-":
            return None
        self.at += 1
        if not start.is_open and not self._is_at_open_dates(start) and (end := self.point()):
            return end
        # "v.1-x" has an end, though it cannot be read.
        start.is_open = kinds[self.at] not in (WORD, CAPTION, MONTH, "-", "/", "[")
        if not start.is_open:
            self.doubts.append("A range has no end that can be read.")
        if start.numbers:
            self.afterword(start)
        if kinds[self.at] == "=":
            self._alternative(start)
        return None

    def _is_at_open_dates(self, start: Point) -> bool:
        """At the dates of "v.88-(1980-)" or "v.1- 1963-", which are not the range's end."""
        at = self.at
        if start.periods or not start.numbers:
            return False
        if self.kinds[at] == CHRONOLOGY:
            periods = read_chronology(self.values[at])
            return start.numbers[0] not in YEAR_RANGE or not periods or periods[-1][1] is None
        return self.kinds[at + 1] == "-" and self.is_year(at) and start.numbers[0] < MAYBE_NUMBERS

    def _alternative(self, point: Point) -> None:
        """Another numbering of the same pieces follows "=". Only its dates are kept."""
        kinds, carried = self.kinds, self.carried
        self.at += 1
        other = self.point()
        if not other:
            self.at -= 1
            return
        is_whole_range = point.link == "-" or point.is_open
        while other:
            point.periods = point.periods or other.periods
            resume = self.at
            mark, self.at = kinds[resume], resume + 1
            is_ours = kinds[self.at] == CAPTION and self.values[self.at] is carried
            other = self.point() if mark in ("-", ",") and not is_ours else None
            if not other or kinds[self.at] == "=" or not (is_whole_range or mark == "-"):
                other, self.at = None, resume + (mark == "-" and point.is_open)
        self.carried = carried

    def _range_suffix(self, start: int, points: list[Point]) -> None:
        """Words after a range that change what it means."""
        kinds = self.kinds
        at = self.at + (kinds[self.at] == ":")
        is_lone_number = self.at == start + 1 and kinds[start] == NUMBER and not self.is_year(start)
        if kinds[at] == SECTION:
            self._section_suffix(at, points)
        elif kinds[at] in _ROLES and not self._is_label(at):
            if self.role != _ROLES[kinds[at]] and len(self.points) > len(points):
                self.doubts.append(f'"{self.tokens.texts[at]}" was applied to one range only.')
            for point in points:
                point.role = _ROLES[kinds[at]]
            self.at = at + 1
        elif kinds[at] == VERB or (kinds[at] == WORD and is_lone_number and start == 0):
            # "v.3 is out of print" and "2 videocassettes" say nothing of what is held.
            del self.points[-len(points) :]
            self.at = start
            self.leave_unread(self._next_clause(at))

    def _section_suffix(self, at: int, points: list[Point]) -> None:
        """In "v.28 suppl." and "v.18:suppl.2" the supplement is held, not the volume."""
        kinds, last = self.kinds, points[-1]
        is_numbered = kinds[at + 1] == NUMBER and not last.periods and len(points) == 1
        if not is_numbered and kinds[at + 1] != CHRONOLOGY and self._is_label(at):
            return
        if len(points) > 1:
            self.doubts.append(
                f'"{self.tokens.texts[at]}" may or may not apply to the whole range.'
            )
            self.at = at + 1
            return
        last.section, self.at = self.values[at], at + 1
        if is_numbered and last.numbers:
            last.numbers.append(self.values[self.at])
            last.captions.append(NO_CAPTION)
            self.at += 1
        if last.numbers:
            self.afterword(last)
        if is_numbered and (end := self._range_end(last)):
            end.link, end.section, end.role = "-", last.section, last.role
            self.points.append(end)

    def _is_label(self, at: int) -> bool:
        """Whether holdings follow the word, so that it speaks of them."""
        return self.kinds[at + 1] in _STARTS_POINT or self.kinds[at + 1] in (":", SECTION)

    def _label(self) -> bool:
        kind = self.kinds[self.at]
        if kind == SECTION and (self._is_label(self.at) or not self.points):
            # "lacks index v.3" is still about what is missing.
            if self.link and self.kinds[self.at - 1] != ",":
                self.role = self.outer_role
            self.section = self.values[self.at]
            self.carried = NO_CAPTION
        elif kind in _ROLES and (self._is_label(self.at) or self.kinds[self.at + 1] == MISSING):
            self.role = _ROLES[kind]
        else:
            return False
        self.link = ""
        self.at += 1
        return True

    def _punctuation(self) -> bool:
        kind, before = self.kinds[self.at], self.kinds[self.at - 1]
        if kind in ("(", "[") and self.kinds[self.at + 1] == MISSING:
            pass
        elif kind in (")", "]") and self.role != self.outer_role:
            self.role, self.link = self.outer_role, ""
        elif kind in ("[", "]"):
            self.doubts.append(BRACKETS)
        elif kind not in (".", FILLER) and not (kind == ":" and before in _LABELS):
            return False
        self.at += 1
        return True

    def _remark(self) -> None:
        """Skip a word or two, a label that opens the statement, or else the rest of the clause."""
        kinds, at = self.kinds, self.at
        if kinds[at] not in _WORDS:
            self.leave_unread(at + 1)
            return
        clause_end = self._next_clause(at + 1)
        stop, words = at, 0
        while (
            stop < clause_end and kinds[stop] not in (",", ":") and not self._is_at_holdings(stop)
        ):
            words += kinds[stop] != NUMBER
            stop += 1
        if kinds[stop] == ":":
            stop = clause_end if self.points else stop + 1
        elif words > MAX_LABEL_WORDS:
            stop = clause_end
        self.leave_unread(stop)

    def _is_at_holdings(self, at: int) -> bool:
        """At "v.1", or at the number of a report such as "D-6448"."""
        if self.kinds[at] == CAPTION:
            return self.kinds[at + 1] == NUMBER
        is_prefixed = at == 2 and self.kinds[1] == "-" and len(self.tokens.texts[0]) == 1
        return is_prefixed and self.kinds[at] == NUMBER

    def _next_clause(self, at: int) -> int:
        """Found once for all the remarks in a clause, so that reading stays linear."""
        kinds = self.kinds
        if at > self.clause_end:
            while kinds[at] not in (";", END) and not (
                kinds[at] in _LABELS and kinds[at + 1] == ":"
            ):
                at += 1
            self.clause_end = at
        return self.clause_end
