"""Write holdings in Z39.71 notation, with chronology beside the enumeration."""

from sharedprint.holdings.dates import MONTH_NAMES
from sharedprint.holdings.series import MONTHS, NUMBERS, PARTS, VOLUMES, YEARS, Series
from sharedprint.holdings.spans import Position, Span, ends_of, holes, intersect


def series_text(series: Series) -> str:
    """A semicolon stands for a break that is no gap, and a comma for any other."""
    texts = [span_text(series, span) for span in series.spans]
    if not series.breaks:
        return ",".join(texts)
    between = holes(series.spans)
    no_gaps = set(intersect(between, series.breaks))
    marks = [";" if hole in no_gaps else "," for hole in between]
    return "".join([text + mark for text, mark in zip(texts, [*marks, ""], strict=True)])


def span_text(series: Series, span: Span, *, dated: bool = True) -> str:
    start, end = ends_of(span)
    if dated and start != end:
        start = series.stated_start(start)
    name = series.scheme.name
    text = (f"{name}:" if name else "") + _position_text(series, start, dated)
    if end is None:
        return f"{text}-"
    return text if start == end else f"{text}-{_position_text(series, end, dated)}"


def _position_text(series: Series, position: Position, dated: bool) -> str:
    text = _parts_text(series, position) if len(position) > 1 else ""
    if series.scheme.unit == YEARS:
        return f"{position[0]}{text}"
    text = f"{series.caption or series.scheme.unit}{position[0]}{text}"
    date = series.date_of(position) if dated else None
    return f"{text}({date.text})" if date else text


def _parts_text(series: Series, position: Position) -> str:
    stated = series.part_captions.get(position[0], ())
    text = ""
    for depth, number in enumerate(position[1:]):
        is_issue = depth == 0 and series.scheme.unit in (VOLUMES, YEARS)
        caption = "".join(stated[depth : depth + 1]) or (NUMBERS if is_issue else PARTS)
        if caption == MONTHS:
            text += f":{MONTH_NAMES.get(number, number)}"
        else:
            text += f":{caption}{number}"
    return text
