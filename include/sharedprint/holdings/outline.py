"""What is shown of a set of holdings: its runs, its text and its years."""

from collections.abc import Collection

from sharedprint.holdings.display import Run, runs_of, series_text
from sharedprint.holdings.series import Section, Series

SECTION_LABELS: dict[Section, str] = {
    "main": "",
    "supplement": "Supplements: ",
    "index": "Indexes: ",
}
_SECTION_RANKS = {section: rank for rank, section in enumerate(SECTION_LABELS)}


class Outline:
    """Made in one pass. The years are those of the main run, or of everything if there is none."""

    __slots__ = ("first_year", "is_open", "last_year", "runs", "texts")

    def __init__(self, held: Collection[Series]) -> None:
        self.runs: list[Run] = []
        self.texts: dict[Section, str] = {}
        self.first_year: int | None = None
        self.last_year: int | None = None
        self.is_open = False
        texts = self.texts
        for series in in_display_order(held):
            runs = runs_of(series)
            section, text = runs[0].section, series_text(series, runs)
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
    """By section, then as catalogued. A series with no name cannot follow a named one."""
    if len(held) < 2:
        return held
    return sorted(
        held, key=lambda each: (_SECTION_RANKS[each.scheme.section], bool(each.scheme.name))
    )
