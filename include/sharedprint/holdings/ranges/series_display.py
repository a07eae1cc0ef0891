"""Display one series in Z39.71 notation, with chronology beside the enumeration."""

from calendar import monthrange
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from sharedprint.holdings.ranges.dates import (
    DECEMBER,
    MONTH_NAMES,
    SPRING,
    Date,
    date_text,
    whole_years,
)
from sharedprint.holdings.ranges.series import (
    IN_A_YEAR,
    MONTHS,
    NUMBERS,
    PARTS,
    SEASONS,
    VOLUMES,
    YEARS,
    Section,
    Series,
)
from sharedprint.holdings.ranges.spans import (
    Position,
    Span,
    Spans,
    cut_after,
    cut_before,
    ends_of,
    holes,
    intersect,
    merge,
    subtract,
)


@dataclass(slots=True)
class Run:
    """One displayed range of holdings, such as "v.1(1950)-v.9(1958)".

    It is unbroken except for any issues that its text names, as in "v.1-v.9 (lacks v.3:no.12)". Two
    runs can be compared if their section, series and level are equal.
    """

    section: Section
    series: str
    level: Literal["volume", "year"]
    start: Position
    end: Position | None
    first_year: int | None
    last_year: int | None
    text: str


def write_series(series: Series) -> tuple[list[Run], str]:
    """The runs of a series and its text, in which a semicolon marks a break that is no gap."""
    spans = series.spans
    if series.part_captions and (widened := _widened_spans(series)) != spans:
        spans = merge(widened)
    runs = _runs(series, spans)
    if spans is not series.spans:
        _name_what_is_absent(series, spans, runs)
    if len(runs) == 1:
        return runs, runs[0].text
    if not series.breaks:
        return runs, ",".join([run.text for run in runs])
    between = holes(spans)
    no_gaps = set(intersect(between, series.breaks))
    marks = [";" if hole in no_gaps else "," for hole in between]
    return runs, "".join([run.text + mark for run, mark in zip(runs, [*marks, ""], strict=True)])


def _widened_spans(series: Series) -> list[Span]:
    """The spans, each widened until it begins and ends at a catalogued number."""
    spans, numbers, widened = series.spans, series.catalogued, []
    for at, (start, stop) in enumerate(spans, 1):
        if len(start) > 1 and not series.may_name(start):
            start = cut_before(numbers.at_or_before(start))
        if len(stop) > 1 and not series.may_name(end := (*stop[:-1], stop[-1] - 1)):
            end = numbers.at_or_after(end)
            # With no later issue to end at, the catalogued run went on past what is absent.
            stop = spans[at][0] if len(end) == 1 and at < len(spans) else cut_after(end)
        widened.append((start, stop))
    return widened


def _name_what_is_absent(series: Series, spans: Spans, runs: list[Run]) -> None:
    """Append "(lacks ...)" or "(not published ...)" to each run that was widened."""
    absent = subtract(spans, series.spans)
    for label, pieces in (
        ("lacks", subtract(absent, series.breaks)),
        ("not published", intersect(absent, series.breaks)),
    ):
        at = 0
        for run, (_, stop) in zip(runs, spans, strict=True):
            texts = []
            while at < len(pieces) and pieces[at][0] < stop:
                texts.append(range_text(series, *ends_of(pieces[at])))
                at += 1
            if texts:
                run.text += f" ({label} {','.join(texts)})"


def _runs(series: Series, spans: Spans) -> list[Run]:
    section, key = series.scheme.section, series.scheme.key
    level: Literal["volume", "year"] = "year" if series.scheme.unit == YEARS else "volume"
    runs = []
    for span in spans:
        start, end = ends_of(span)
        if start is not span[0] and not series.may_name(start):
            start = span[0]
        elif series.patterns and len(start) > 1 and end == start[:1]:
            last_issue = (start[0], series.last_issue_of(start[0]) or 0)
            end = last_issue if last_issue in series.catalogued.issues else end
        text, first, last = dated_range(series, start, end)
        first_year, last_year = first.first if first else None, last.last if last else None
        runs.append(Run(section, key, level, start, end, first_year, last_year, text))
    return runs


def dated_range(
    series: Series, start: Position, end: Position | None
) -> tuple[str, Date | None, Date | None]:
    """The text of a range, and the dates of its two ends."""
    dates = series.dates
    stated, first = start, dates.get(start)
    if not first:
        stated = series.stated_start(start)
        first = series.date_of(stated)
    last = (dates.get(end) or series.date_of(end)) if end else None
    if start == end:
        return range_text(series, start, end, last, last), first, last
    return range_text(series, stated, end, first, last), first, last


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
        if start[1:] and end and series.divided_by_date(start[0]):
            end = _last_date(series, start, end)
    else:
        caption = series.caption or unit
    if series.catalogued.combined:
        text = _combined_range(series, caption, start, end, first, last)
    else:
        text = f"{caption}{start[0]}{_parts_text(series, start) if len(start) > 1 else ''}"
        if first:
            text = f"{text}({date_text(first)})"
        if end is None:
            text += "-"
        elif end != start:
            text += f"-{caption}{end[0]}{_parts_text(series, end) if len(end) > 1 else ''}"
            if last:
                text = f"{text}({date_text(last)})"
    return f"{name}:{text}" if name else text


def _last_date(series: Series, start: Position, end: Position) -> Position:
    """Spell out the end of a range that begins partway through the same year or month."""
    if end == start[:1]:
        end = (start[0], IN_A_YEAR[series.divided_by_date(start[0])])
    if len(start) > 2 and end == start[:2] and start[1] <= DECEMBER:
        return (*end, max(start[2], monthrange(start[0], start[1])[1]))
    return end


def _combined_range(
    series: Series,
    caption: str,
    start: Position,
    end: Position | None,
    first: Date | None,
    last: Date | None,
) -> str:
    """The text of a range whose ends may be combined numbers, such as v.1/2.

    An end is written as combined only if both halves are in the range.
    """

    def piece(one: Position, other: Position, date: Date | None) -> str:
        next_year = f"/{one[0] + 1}" if one[1:] and series.is_split(one[0]) else ""
        text = f"{caption}{one[0]}{next_year}{_parts_text(series, one)}"
        if one != other:
            text += f"/{other[-1]}"
            begins, ends = series.dates.get(one), series.dates.get(other)
            if date and begins and ends and begins.first < ends.first:
                date = whole_years(begins.first, ends.last)
        return f"{text}({date_text(date)})" if date else text

    lasts, firsts = series.catalogued.last_by_first, series.catalogued.first_by_last
    if start not in lasts and (*start, 1) in lasts and start != end:
        start = (*start, 1)
    through = lasts.get(start, start)
    if end is None:
        return f"{piece(start, through, first)}-"
    opening = piece(start, through if cut_after(through) <= cut_after(end) else start, first)
    if end in (start, through):
        return opening
    since = firsts.get(end, end)
    return f"{opening}-{piece(since if since >= start else end, end, last)}"


def _parts_text(series: Series, position: Position) -> str:
    stated = series.part_captions.get(position[0], ())
    return _lower_levels(position[1:], stated, series.scheme.unit) if position[1:] else ""


@lru_cache(maxsize=4096)
def _lower_levels(numbers: Position, stated: tuple[str, ...], unit: str) -> str:
    """The levels below the volume, such as ":no.3:pt.1" or ":Jan. 15"."""
    if stated[:1] in ((MONTHS,), (SEASONS,)):
        code = numbers[0] if stated[0] == MONTHS else numbers[0] + SPRING - 1
        return " ".join(map(str, (f":{MONTH_NAMES.get(code, code)}", *numbers[1:])))
    usual = NUMBERS if unit in (VOLUMES, YEARS) else PARTS
    text = ""
    for depth, number in enumerate(numbers):
        caption = (stated[depth] if depth < len(stated) else "") or usual
        text += f":{caption}{number}"
        usual = PARTS
    return text
