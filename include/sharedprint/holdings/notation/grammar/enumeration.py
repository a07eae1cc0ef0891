"""The grammar of the numbers in a point, from the volume down.

levels = level {(":" | "," | " ") level}
level  = [caption] number ["/" number] | ordinal [caption]
"""

from sharedprint.holdings.notation.chronology import (
    YEAR_RANGE,
    read_chronology,
    whole_of,
)
from sharedprint.holdings.notation.grammar.dates import DateGrammar
from sharedprint.holdings.notation.issue_or_volume import REACH
from sharedprint.holdings.notation.model import Point
from sharedprint.holdings.notation.vocabulary import (
    CAPTION,
    CHRONOLOGY,
    MONTH,
    NO_CAPTION,
    NUMBER,
    ORDINAL,
    SERIES,
    WORD,
    YEAR_CAPTION,
    Caption,
)
from sharedprint.holdings.ranges.gaps import MONTHLY, WEEKLY

MAX_LEVELS = 6  # As in 863 $a-$f.
NUMERALS = (NUMBER, ORDINAL)


class EnumerationGrammar(DateGrammar):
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
        if kinds[at] not in NUMERALS:
            return False
        number = self.values[at]
        if kinds[at] == ORDINAL and (caption is not NO_CAPTION or self._may_be_lettered(at)):
            self.doubts.append(f'"{self.tokens.texts[at]}" may be a lettered part of {number}.')
        at += 1
        if point.through:
            self._divide_combined(point)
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

    def _may_be_lettered(self, at: int) -> bool:
        """The 2d of "v.1, 2d, 3"."""
        has_one_letter = self.tokens.texts[at][-2].isdigit()
        return has_one_letter and self._is_among_volumes() and self.kinds[at + 1] != CAPTION

    def _divide_combined(self, point: Point) -> None:
        """The issues of a split year, as in "1980/81:no.3", go under the year that it begins in."""
        year, through, point.through = point.numbers[0], point.through, 0
        is_year = len(point.numbers) == 1 and not point.captions[0].text and year in YEAR_RANGE
        point.is_split_year = is_year and str(year + 1).endswith(str(through % 100 or "00"))
        if not point.is_split_year:
            self.doubts.append("A combined volume is divided further; its first half was used.")

    def _is_issue(self, caption: Caption, number: int) -> bool:
        """The no.7 of "1, no.2, no.7, 3, no.1", whose caption is not that of the 3."""
        return caption is self.after_comma and number <= WEEKLY

    def _caption_after_ordinal(self, at: int) -> tuple[Caption, int]:
        """As in "3rd ed." and "3. Jahrg."."""
        kinds = self.kinds
        if kinds[at - 1] == ORDINAL and kinds[at] == CAPTION:
            return self.values[at], at + 1
        if kinds[at] == "." and kinds[at + 1] == CAPTION and kinds[at + 2] not in NUMERALS:
            return self.values[at + 1], at + 2
        return NO_CAPTION, at

    def _combined(self, point: Point, at: int) -> int:
        while self.kinds[at] == "/" and self.kinds[at + 1] in NUMERALS:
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
        if mark == CAPTION and self._is_year_with_issue(point, at):
            return True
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

    def _is_year_with_issue(self, point: Point, at: int) -> bool:
        """The "2019 no.1" of "no.123-236; 2019 no.1-2022 no.6"."""
        is_year = point.captions == [NO_CAPTION] and point.numbers[0] in YEAR_RANGE
        is_low = self.kinds[at + 1] == NUMBER and self.values[at + 1] <= WEEKLY
        return is_year and is_low and self.values[at].rank > 1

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

    def _letter(self) -> bool:
        """Pass over the A of "v.17A" and the S2 of "v.13S2"."""
        if self.kinds[self.at] != WORD or len(self.tokens.texts[self.at]) > 1:
            return False
        self.leave_unread(self.at + 1 + (self.kinds[self.at + 1] == NUMBER))
        return True
