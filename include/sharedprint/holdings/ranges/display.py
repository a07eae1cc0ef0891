"""Write holdings in Z39.71 notation, with chronology beside the enumeration."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from sharedprint.holdings.ranges.dates import DECEMBER, MONTH_NAMES, Date, date_text
from sharedprint.holdings.ranges.series import (
    MONTHS,
    NUMBERS,
    PARTS,
    VOLUMES,
    YEARS,
    Section,
    Series,
)
from sharedprint.holdings.ranges.spans import Position, ends_of, holes, intersect


@dataclass(slots=True)
class Run:
    """An unbroken range. Two can be compared when section, series and level are equal."""

    section: Section
    series: str
    level: Literal["volume", "year"]
    start: Position
    end: Position | None
    first_year: int | None
    last_year: int | None
    text: str


def runs_of(series: Series) -> list[Run]:
    scheme, dates = series.scheme, series.dates
    section, key = scheme.section, scheme.key
    level: Literal["volume", "year"] = "year" if scheme.unit == YEARS else "volume"
    runs = []
    for span in series.spans:
        start, end = ends_of(span)
        stated, first = start, dates.get(start)
        if not first:
            stated = series.stated_start(start)
            first = series.date_of(stated)
        last = (dates.get(end) or series.date_of(end)) if end else None
        if start == end:
            text = range_text(series, start, end, last, last)
        else:
            text = range_text(series, stated, end, first, last)
        first_year, last_year = first.first if first else None, last.last if last else None
        runs.append(Run(section, key, level, start, end, first_year, last_year, text))
    return runs


def series_text(series: Series, runs: list[Run]) -> str:
    """A semicolon stands for a break that is no gap, and a comma for any other."""
    if len(runs) == 1:
        return runs[0].text
    if not series.breaks:
        return ",".join([run.text for run in runs])
    between = holes(series.spans)
    no_gaps = set(intersect(between, series.breaks))
    marks = [";" if hole in no_gaps else "," for hole in between]
    return "".join([run.text + mark for run, mark in zip(runs, [*marks, ""], strict=True)])


def range_text(
    series: Series,
    start: Position,
    end: Position | None,
    first: Date | None = None,
    last: Date | None = None,
) -> str:
    _, name, unit = series.scheme
    if unit == YEARS:
        caption, first, last = "", None, None
        if start[1:] and end == start[:1] and series.part_captions.get(start[0]) == (MONTHS,):
            end = (start[0], DECEMBER)
    else:
        caption = series.caption or unit
    text = f"{caption}{start[0]}"
    if len(start) > 1:
        text += _parts_text(series, start)
    if first:
        text = f"{text}({date_text(first)})"
    if end is None:
        text += "-"
    elif start != end:
        text = f"{text}-{caption}{end[0]}"
        if len(end) > 1:
            text += _parts_text(series, end)
        if last:
            text = f"{text}({date_text(last)})"
    return f"{name}:{text}" if name else text


def _parts_text(series: Series, position: Position) -> str:
    return _lower_levels(
        position[1:], series.part_captions.get(position[0], ()), series.scheme.unit
    )


@lru_cache(maxsize=4096)
def _lower_levels(numbers: Position, stated: tuple[str, ...], unit: str) -> str:
    usual = NUMBERS if unit in (VOLUMES, YEARS) else PARTS
    text = ""
    for depth, number in enumerate(numbers):
        caption = (stated[depth] if depth < len(stated) else "") or usual
        text += (
            f":{MONTH_NAMES.get(number, number)}" if caption == MONTHS else f":{caption}{number}"
        )
        usual = PARTS
    return text
