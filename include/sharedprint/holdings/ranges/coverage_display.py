"""Display a whole coverage: the runs, text and years of all its series, in order."""

from collections.abc import Collection

from sharedprint.holdings.ranges.series import YEARS, Section, Series
from sharedprint.holdings.ranges.series_display import Run, write_series
from sharedprint.holdings.ranges.spans import ends_of

SECTION_LABELS: dict[Section, str] = {
    "main": "",
    "supplement": "Supplements: ",
    "index": "Indexes: ",
}
_FOUR_DIGITS = 1000
_SECTION_RANKS = {section: rank for rank, section in enumerate(SECTION_LABELS)}


class CoverageDisplay:
    """The runs, the text of each section, and the first and last year.

    The years are those of the main run, or of the other sections if there is no main run.
    """

    __slots__ = ("first_year", "is_open", "last_year", "runs", "texts")

    def __init__(self, held: Collection[Series]) -> None:
        self.runs: list[Run] = []
        self.texts: dict[Section, str] = {}
        self.first_year: int | None = None
        self.last_year: int | None = None
        self.is_open = False
        texts = self.texts
        for series in in_display_order(held):
            runs, text = write_series(series)
            section = runs[0].section
            texts[section] = f"{texts[section]};{text}" if section in texts else text
            self.runs += runs
            if section == "main" or "main" not in texts:
                self._widen(runs[0].first_year, runs[-1])

    def _widen(self, first_year: int | None, last: Run) -> None:
        if first_year and (self.first_year is None or first_year < self.first_year):
            self.first_year = first_year
        if self.is_open or last.end is None:
            self.is_open, self.last_year = True, None
        elif last.last_year and (self.last_year is None or last.last_year > self.last_year):
            self.last_year = last.last_year


def in_display_order(held: Collection[Series]) -> Collection[Series]:
    """Sort series by section, and otherwise keep the catalogued order.

    Two exceptions keep the text from being misread: an unnamed series goes before a named one, and
    years go before numbers that look like years.
    """
    if len(held) < 2:
        return held
    years_lead = any(map(_has_high_numbers, held))

    def rank(series: Series) -> tuple[int, bool, bool]:
        section, name, unit = series.scheme
        return _SECTION_RANKS[section], bool(name), years_lead and unit != YEARS

    return sorted(held, key=rank)


def _has_high_numbers(series: Series) -> bool:
    start, end = ends_of(series.spans[-1])
    return series.scheme.unit != YEARS and max(end or start) >= _FOUR_DIGITS
