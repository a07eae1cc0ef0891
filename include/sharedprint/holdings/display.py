"""Write holdings in Z39.71 notation, with chronology beside the enumeration."""

from typing import Literal, NamedTuple

from sharedprint.holdings.dates import MONTH_NAMES, Date
from sharedprint.holdings.series import MONTHS, NUMBERS, PARTS, VOLUMES, YEARS, Section, Series
from sharedprint.holdings.spans import Position, ends_of, holes, intersect


class Run(NamedTuple):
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
    scheme, date_of = series.scheme, series.date_of
    section, key = scheme.section, scheme.key
    level: Literal["volume", "year"] = "year" if scheme.unit == YEARS else "volume"
    runs = []
    for span in series.spans:
        start, end = ends_of(span)
        stated = series.stated_start(start) if series.part_captions else start
        first, last = date_of(stated), date_of(end) if end else None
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
    text = _position_text(series, start, first)
    if series.scheme.name:
        text = f"{series.scheme.name}:{text}"
    if end is None:
        return f"{text}-"
    return text if start == end else f"{text}-{_position_text(series, end, last)}"


def _position_text(series: Series, position: Position, date: Date | None) -> str:
    parts = _parts_text(series, position) if len(position) > 1 else ""
    unit = series.scheme.unit
    if unit == YEARS:
        return f"{position[0]}{parts}"
    if date:
        return f"{series.caption or unit}{position[0]}{parts}({date.text})"
    return f"{series.caption or unit}{position[0]}{parts}"


def _parts_text(series: Series, position: Position) -> str:
    stated = series.part_captions.get(position[0], ())
    usual = NUMBERS if series.scheme.unit in (VOLUMES, YEARS) else PARTS
    text, depth = "", 0
    for number in position[1:]:
        caption = (stated[depth] if depth < len(stated) else "") or usual
        if caption == MONTHS:
            text += f":{MONTH_NAMES.get(number, number)}"
        else:
            text += f":{caption}{number}"
        usual, depth = PARTS, depth + 1
    return text
