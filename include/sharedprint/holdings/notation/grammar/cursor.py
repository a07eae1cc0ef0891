"""The position in a statement's tokens, what has been read, and what has been passed over."""

from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen
from sharedprint.holdings.notation.model import Point, Role
from sharedprint.holdings.notation.tokens import Tokens
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    END,
    FILLER,
    MISSING,
    MONTH,
    NO_CAPTION,
    NUMBER,
    SECTION,
    UNPUBLISHED,
    Caption,
)
from sharedprint.holdings.ranges.series import Section

EXCERPT_LENGTH = 60
MAX_DATE_TOKENS = 40

LABELS = (SECTION, MISSING, UNPUBLISHED, FILLER)
_AFTER_A_VOLUME = (NUMBER, CHRONOLOGY, CAPTION, ":")


class Cursor:
    """The state that all layers of the grammar share."""

    def __init__(self, tokens: Tokens, doubts: list[str], section: Section, role: Role) -> None:
        self.tokens = tokens
        self.kinds = tokens.kinds
        self.values = tokens.values
        self.doubts = doubts
        self.at = self._clause_end = 0
        self.unread: list[tuple[int, int]] = []
        self.points: list[Point] = []
        self.section = section
        self.role = self.outer_role = role
        self.link = ""
        # The first-level caption last written, which later numbers inherit.
        self.carried = NO_CAPTION
        # Whether the first level is a year, so that a later year is no chronology of it.
        self.among_years = False
        # The caption of an issue, if this typist leads to it from its volume with a comma.
        self.after_comma: Caption | None = None

    def leave_unread(self, stop: int) -> None:
        follows_on = self.unread and self.unread[-1][1] == self.at
        self.unread.append((self.unread.pop()[0] if follows_on else self.at, stop))
        self.at = stop

    def report_unread(self) -> None:
        for start, stop in self.unread:
            text = self.tokens.quote(start, stop)
            excerpt = text if len(text) <= EXCERPT_LENGTH else f"{text[:EXCERPT_LENGTH]}…"
            self.doubts.append(f'"{excerpt}" was not understood.')

    def next_clause(self, at: int) -> int:
        """Where the next clause begins. It is remembered, so that reading stays linear."""
        kinds = self.kinds
        if at > self._clause_end:
            while kinds[at] not in (";", END) and (kinds[at] not in LABELS or kinds[at + 1] != ":"):
                at += 1
            self._clause_end = at
        return self._clause_end

    def is_year(self, at: int) -> bool:
        return self.kinds[at] == NUMBER and self.values[at] in YEAR_RANGE

    def is_at_bare_date(self) -> bool:
        """At "May 1977", "1977:May" or "1977/78:winter"."""
        kinds, at = self.kinds, self.at
        if kinds[at] != NUMBER:
            return kinds[at] == MONTH
        after = at + 3 if kinds[at + 1] == "/" and kinds[at + 2] == NUMBER else at + 1
        return kinds[after + (kinds[after] == ":")] == MONTH and self.is_year(at)

    def end_of_dates(self, start: int) -> int:
        """A long list of dates is taken a part at a time, each ending at a comma."""
        kinds, last_comma = self.kinds, start + 1
        for at in range(start, start + MAX_DATE_TOKENS):
            if not self._continues_dates(at):
                return at
            if kinds[at] == "," and self._parts_dates(at):
                last_comma = at
        return last_comma

    def _parts_dates(self, comma: int) -> bool:
        """Whether a comma separates two dates, unlike the one in "Feb. 24, 1992"."""
        follows_day = self.kinds[comma - 1] != MONTH and not self.is_year(comma - 1)
        return not (follows_day and self.is_year(comma + 1) and self.kinds[comma + 2] != ":")

    def _continues_dates(self, at: int) -> bool:
        kind, follower = self.kinds[at], self.kinds[at + 1]
        if kind not in (",", ":", "-"):
            return kind in (NUMBER, MONTH, "/")
        if follower == MONTH or self.is_year(at + 1):
            return True
        return kind == "-" and (
            follower == END or (follower == NUMBER and not self._is_volume(at + 1))
        )

    def is_aside(self, at: int) -> bool:
        """At parentheses with no date in them, such as "(incomplete)"."""
        return self.kinds[at] == CHRONOLOGY and not any(map(str.isdigit, self.tokens.texts[at]))

    def _is_volume(self, at: int) -> bool:
        """Whether the 5 of "1990-5" is a volume with a date of its own, and no shortened year."""
        mark = self.kinds[at + 1]
        if mark == CAPTION and self.values[at + 1].rank <= self.carried.rank:
            return False  # The next range of "v.1-10 1950-59 v.12-20"
        if mark not in (".", ",") or not self.is_year(at + 2):
            return mark in _AFTER_A_VOLUME and not self.is_aside(at + 1)
        if mark == "." or not self.is_year(at - 2):
            return mark == "."
        # In "1, 1990-5, 1994" the years would not rise.
        year = lengthen(self.values[at], self.values[at - 2], len(self.tokens.texts[at]))
        return bool(year >= self.values[at + 2])
