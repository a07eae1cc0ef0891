"""The grammar of a statement, above its ranges.

    statement = {label | range | aside | "," | ";" | remark}
    label     = "Supplements" | "Indexes" | "Missing" | "Not published"
    aside     = "(" range {"," range} ("missing" | "not published") ")" | "+" ("suppl." | "index")

What does not fit is left unread with a warning, and reading resumes at the next safe mark.
"""

from itertools import count

from sharedprint.holdings.notation.grammar.cursor import LABELS
from sharedprint.holdings.notation.grammar.ranges import ROLES, STARTS_POINT, RangeGrammar
from sharedprint.holdings.notation.model import Point
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    FILLER,
    MISSING,
    MONTH,
    NAMED_SERIES,
    NO_CAPTION,
    NOTE,
    NUMBER,
    ONWARD,
    SAYS_HELD,
    SECTION,
    SERIES,
    VERB,
    WORD,
)

# More words than this in a row are a sentence, whose numbers are not holdings.
MAX_LABEL_WORDS = 2
MAX_BARE_DIGITS = 6

_EXCEPTIONS = ("except", "excluding")
_EVENTS = ("withdrawn", "discarded", "lost")
_WORDS = (WORD, VERB, FILLER, ONWARD, NOTE)


class Grammar(RangeGrammar):
    def statement(self) -> list[Point]:
        kinds = self.kinds
        if kinds[0] == NUMBER and (self._is_count() or self._is_identifier()):
            return []
        while (kind := kinds[self.at]) != END:
            if kind in STARTS_POINT and self.range():
                continue
            if kind in (",", ";"):
                # In ",;" the comma still says that there is a gap.
                self.link = self.link and ("," if kinds[self.at - 1] == "," else kind)
                self.at += 1
                if kind == ";" and self.is_year(self.at):
                    self.years_of_all_ranges()
            elif not (self._label() or self._aside() or self._punctuation()):
                self._remark()
        if self.unread:
            self.report_unread()
        return self.points

    def _is_count(self) -> bool:
        """Whether it opens like "2 videocassettes" or "5 v.", which say how many, not which."""
        if self.kinds[1] not in (WORD, CAPTION) or self.is_year(0):
            return False
        if self.kinds[1] == WORD:
            return len(self.tokens.texts[1]) > 1
        return self.kinds[2] not in (NUMBER, ".", ":")

    def _is_identifier(self) -> bool:
        """Whether it opens with a barcode or an ISSN such as 0028-0836."""
        digits = self.tokens.texts[0]
        return len(digits) > MAX_BARE_DIGITS or (len(digits) == 4 and digits[0] == "0")

    def _label(self) -> bool:
        kind = self.kinds[self.at]
        if kind == SECTION and (self.is_label(self.at) or not self.points):
            # "lacks index v.3" is still about what is missing.
            if self.link and self.kinds[self.at - 1] != ",":
                self.role = self.outer_role
            self.section = self.values[self.at]
            self.carried = NO_CAPTION
        elif kind in ROLES and (self.is_label(self.at) or self.kinds[self.at + 1] == MISSING):
            self._check_absence()
            self.role = ROLES[kind]
            self._return_to_main_run()
        elif kind == FILLER and self.role != "held" and self.link and self.is_label(self.at):
            self._return_to_what_is_held()
        else:
            return False
        self.link = ""
        self.at += 1
        return True

    def _check_absence(self) -> None:
        """Some words of absence do not always speak of what follows them."""
        word = self.tokens.texts[self.at].lower()
        if word in _EXCEPTIONS and self.role != "held" and self.points[-1:]:
            self.doubts.append(f'What follows "{word}" may be held or missing.')
        elif word in _EVENTS and self.points and self._is_at_one_date(self.at + 1):
            self.doubts.append(
                f'The date after "{word}" may be that of the loss, and name no piece.'
            )

    def _is_at_one_date(self, at: int) -> bool:
        at += self.kinds[at] == ":"
        if self.kinds[at] in (MONTH, CHRONOLOGY):
            return True
        return self.is_year(at) and self.kinds[at + 1] not in ("-", ",")

    def _return_to_main_run(self) -> None:
        """What is missing after a list of indexes may be an index, but is more often a volume."""
        opening = self.points[0].section if self.points else self.section
        if self.link and opening != self.section and self.kinds[self.at - 1] not in ("(", "["):
            self.doubts.append(f"What is missing may be part of the {self.section}.")
            self.section = opening

    def _return_to_what_is_held(self) -> None:
        """After "lacks v.5", "Library has v.7" is surely held, and "bound v.7" probably."""
        if self.values[self.at] is SAYS_HELD:
            self.role = "held"
        else:
            word = self.tokens.texts[self.at]
            self.doubts.append(f'What follows "{word}" may be held or missing.')
            self.role = self.outer_role

    def _aside(self) -> bool:
        return self._opens_absence() or self._unnumbered_extras()

    def _opens_absence(self) -> bool:
        """In "(v.3, 5 missing)" the last word speaks of all that is in the brackets."""
        kinds, at = self.kinds, self.at
        if kinds[at] != "(" or kinds[at + 1] != CAPTION:
            return False
        close = next(i for i in count(at + 1) if kinds[i] in ("(", ")", WORD, END))
        if kinds[close] != ")" or kinds[close - 1] not in ROLES:
            return False
        self.role, self.link, self.at = ROLES[kinds[close - 1]], "", at + 1
        return True

    def _unnumbered_extras(self) -> bool:
        """A closing "+ suppl." or "and index" names no pieces, and leaves the run as it is."""
        if not (self.link and self.points) or self.role != "held":
            return False
        kinds, texts = self.kinds, self.tokens.texts
        is_plus = texts[self.at] == "+" and self.points[-1].link == "-"
        at = self.at + is_plus
        is_joined = is_plus or texts[at - 1] in ("&", "and")
        if not (is_joined and kinds[at] == SECTION and self._ends_extras(at + 1)):
            return False
        self.at = at + 1
        return True

    def _ends_extras(self, at: int) -> bool:
        """The run may go on, as in "v.1-5 + suppl., v.7-9"."""
        kinds = self.kinds
        return kinds[at] in (";", END) or (kinds[at] == "," and self._is_later_volume(at + 1))

    def _is_later_volume(self, at: int) -> bool:
        if self.values[at] is not self.carried or self.kinds[at + 1] != NUMBER:
            return False
        reached = self.points[-1].numbers
        return bool(reached and self.values[at + 1] > reached[0])

    def _punctuation(self) -> bool:
        """Brackets limit the reach of "lacks". Some other marks and words mean nothing."""
        kind, before, after = (self.kinds[self.at + step] for step in (0, -1, 1))
        opens_clause = kind in ("(", "[") and after in ROLES
        if kind in (")", "]") and self.role != self.outer_role:
            self.role, self.link = self.outer_role, ""
            if after == ";":
                self.link = ";"
        elif kind in ("[", "]") and not opens_clause:
            self.pass_bracket()
            return True
        elif kind == ":":
            if before not in LABELS and after not in (SERIES, NAMED_SERIES):
                return False
        elif not (opens_clause or kind in (".", FILLER)):
            return False
        self.at += 1
        return True

    def _remark(self) -> None:
        """Skip a word or two, a label that opens the statement, or else the rest of the clause."""
        kinds, at = self.kinds, self.at
        if kinds[at] not in _WORDS:
            self.leave_unread(at + 1)
            return
        clause_end = self.next_clause(at + 1)
        stop, words = at, 0
        while stop < clause_end and not self._ends_remark(stop):
            words += kinds[stop] != NUMBER
            stop += 1
        if kinds[stop] == ":" and not self.points and kinds[at] != NOTE:
            stop += 1
        elif kinds[stop] == ":" or kinds[at] == NOTE or words > MAX_LABEL_WORDS:
            stop = clause_end
        self.leave_unread(stop)

    def _ends_remark(self, at: int) -> bool:
        """At a comma, colon or label, at "v.1", or at the number of a report such as "D-6448"."""
        if self.kinds[at] in (",", ":") or (self.kinds[at] == SECTION and self.is_label(at)):
            return True
        if self.kinds[at] == CAPTION:
            return self.kinds[at + 1] == NUMBER
        is_prefixed = at == 2 and self.kinds[1] == "-" and len(self.tokens.texts[0]) == 1
        return is_prefixed and self.kinds[at] == NUMBER
