"""The position in a statement's tokens, what has been read, and what has been passed over."""

from sharedprint.holdings.notation.chronology import YEAR_RANGE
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
)
from sharedprint.holdings.series import Section

EXCERPT_LENGTH = 60
MAX_DATE_TOKENS = 40

LABELS = (SECTION, MISSING, UNPUBLISHED, FILLER)
_AFTER_A_VOLUME = (NUMBER, CHRONOLOGY, CAPTION, ":")


class Cursor:
    """All that the layers of the grammar keep track of."""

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
        # Whether this typist leads from a volume to its issue with a comma.
        self.commas_lead_down = False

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
        """Found once for all the remarks in a clause, so that reading stays linear."""
        kinds = self.kinds
        if at > self._clause_end:
            while kinds[at] not in (";", END) and (kinds[at] not in LABELS or kinds[at + 1] != ":"):
                at += 1
            self._clause_end = at
        return self._clause_end

    def is_year(self, at: int) -> bool:
        return self.kinds[at] == NUMBER and self.values[at] in YEAR_RANGE

    def is_at_bare_date(self) -> bool:
        """At "May 1977" or "1977:May"."""
        kinds, at = self.kinds, self.at
        if kinds[at] != NUMBER:
            return kinds[at] == MONTH
        return kinds[at + 1 + (kinds[at + 1] == ":")] == MONTH and self.is_year(at)

    def end_of_dates(self, start: int) -> int:
        """A long list of dates is taken a part at a time, each ending at a comma."""
        kinds, last_comma = self.kinds, start + 1
        for at in range(start, start + MAX_DATE_TOKENS):
            if not self._continues_dates(at):
                return at
            if kinds[at] == "," and (kinds[at - 1] == MONTH or self.is_year(at - 1)):
                last_comma = at
        return last_comma

    def _continues_dates(self, at: int) -> bool:
        kind, follower = self.kinds[at], self.kinds[at + 1]
        if kind not in (",", ":", "-"):
            return kind in (NUMBER, MONTH, "/")
        if follower == MONTH or self.is_year(at + 1):
            return True
        is_short_year = follower == NUMBER and self.kinds[at + 2] not in _AFTER_A_VOLUME
        is_short_year = is_short_year and not (self.kinds[at + 2] == "." and self.is_year(at + 3))
        return kind == "-" and (is_short_year or follower == END)
