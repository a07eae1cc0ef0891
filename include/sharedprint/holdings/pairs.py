"""Coded holdings: an 853-855 gives captions to the 863-865s that share its $8 link."""

import re
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from sharedprint.holdings.coverage import Coverage
from sharedprint.holdings.dates import MONTH_NAMES
from sharedprint.holdings.doubts import doubts_about
from sharedprint.holdings.linked import LinkedField
from sharedprint.holdings.series import Pattern, Section, Series
from sharedprint.holdings.spans import MAX_DIGITS, Position, merge
from sharedprint.holdings.statement import Statement, parse_statement, without_gaps_at

ENUMERATION_CODES, ALTERNATIVE_CODES, CHRONOLOGY_CODES = "abcdef", "gh", "ijkl"
LEVEL_CODES = ENUMERATION_CODES + ALTERNATIVE_CODES + CHRONOLOGY_CODES
NOT_PUBLISHED = "4"

Piece = tuple[LinkedField, Statement]

_YEAR_CAPTION = re.compile(r"\(?(year|yr)", re.IGNORECASE)
_MONTH_CAPTION = re.compile(r"\(?(month|mo\b|season)", re.IGNORECASE)
_DAY_CAPTION = re.compile(r"\(?day", re.IGNORECASE)
_CODE = re.compile(r"(?<![0-9])[0-9]{1,2}(?![0-9])")


def read_pairs(captions: LinkedField, fields: list[LinkedField], section: Section) -> Statement:
    """Each field is displayed in Z39.71 and read as text, since its values are often free text."""
    fields = sorted(fields, key=attrgetter("sequence"))
    pattern = _pattern(captions)
    pieces = [(field, parse_statement(_display(captions, field), section)) for field in fields]
    held = [(field, piece) for field, piece in pieces if field.indicator2 != NOT_PUBLISHED]
    coverage = Coverage(_apply(pattern, series) for _, piece in held for series in piece.coverage)
    if len(pieces) > 1:
        coverage = _without_non_gaps(coverage, pieces, pattern)
    text = "".join(
        piece.text + (";" if _break_code(field) == "n" else ",") for field, piece in held
    )
    warnings = [f"{piece.text}: {warning}" for _, piece in pieces for warning in piece.warnings]
    warnings += dict.fromkeys(doubt for series in coverage for doubt in doubts_about(series))
    warnings += [
        f"$w marks a gap after {before.text}, but the numbering shows none."
        for (field, before), (_, after) in pairwise(held)
        if _break_code(field) == "g" and _adjoin(before.coverage, after.coverage)
    ]
    if not coverage and held:
        return Statement(text[:-1], "refused", warnings)
    return Statement(text[:-1], "warned" if warnings else "clean", warnings, coverage)


def _without_non_gaps(coverage: Coverage, pieces: list[Piece], pattern: Pattern) -> Coverage:
    """Unpublished parts, and the breaks that $w says are no gap."""
    no_gaps = [
        _apply(pattern, series)
        for field, piece in pieces
        if field.indicator2 == NOT_PUBLISHED
        for series in piece.coverage
    ]
    no_gaps += [
        series
        for (field, before), (_, after) in pairwise(pieces)
        if _break_code(field) == "n"
        for series in (before.coverage | after.coverage).extent - coverage
    ]
    return without_gaps_at(coverage, Coverage(no_gaps)) if no_gaps else coverage


def _adjoin(before: Coverage, after: Coverage) -> bool:
    ends = {(series.scheme, series.spans[-1][1]) for series in before}
    return any((series.scheme, series.spans[0][0]) in ends for series in after)


def _break_code(field: LinkedField) -> str:
    return field.first.get("w", "").strip().lower()


def _pattern(captions: LinkedField) -> Pattern:
    """The $u and $v that follow $b, and so describe the second level."""
    second_level: dict[str, str] = {}
    level = ""
    for code, value in captions.subfields:
        if code in ENUMERATION_CODES + ALTERNATIVE_CODES:
            level = code
        elif level == "b":
            second_level.setdefault(code, value.strip().lower())
    units = second_level.get("u", "")
    is_number = units.isascii() and units.isdigit() and len(units) <= MAX_DIGITS
    restarts = {"r": True, "c": False}.get(second_level.get("v", ""))
    return Pattern(int(units) if is_number else None, restarts)


def _apply(pattern: Pattern, series: Series) -> Series:
    """A run that reaches a volume's last issue reaches the end of the volume."""
    series = series.holding(series.spans)
    series.pattern = pattern
    length = pattern.issues_per_volume
    if not length or not pattern.restarts:
        return series

    def rounded(stop: Position) -> Position:
        return (stop[0] + 1,) if stop[1:] == (length + 1,) else stop

    series.spans = merge([(start, rounded(stop)) for start, stop in series.spans])
    last_issues = {at[:1]: date.years for at, date in series.dates.items() if at[1:] == (length,)}
    series.dates = last_issues | series.dates
    return series


def _display(captions: LinkedField, field: LinkedField) -> str:
    starts, ends = {}, {}
    for code, value in field.subfields:
        if code in LEVEL_CODES and value.strip():
            start, hyphen, end = value.partition("-")
            starts[code], ends[code] = start.strip(), (end if hyphen else start).strip()
    start = _end_text(captions, starts)
    if "" in ends.values():
        return f"{start}-"
    end = start if starts == ends else _end_text(captions, ends)
    return start if start == end else f"{start}-{end}"


def _end_text(captions: LinkedField, values: dict[str, str]) -> str:
    enumeration = alternative = chronology = ""
    for code in sorted(filter(values.get, values)):
        prefix, is_month = _level_form(code, captions.first.get(code, ""))
        text = prefix + (_CODE.sub(_month_name, values[code]) if is_month else values[code])
        if code in ENUMERATION_CODES:
            enumeration += text
        elif code in ALTERNATIVE_CODES:
            alternative += text
        else:
            chronology += text
    numbering = "=".join(filter(None, (enumeration[1:], alternative[1:])))
    chronology = chronology[1:]
    return f"{numbering}({chronology})" if numbering and chronology else numbering or chronology


@lru_cache(maxsize=256)
def _level_form(code: str, caption: str) -> tuple[str, bool]:
    """What is written before a level's value, and whether that is a month or season code."""
    caption = caption.strip()
    if _MONTH_CAPTION.match(caption) or (code == "j" and not caption):
        return ":", True
    if _DAY_CAPTION.match(caption) or code == "k":
        return " ", False
    if caption.startswith("(") or code in CHRONOLOGY_CODES or _YEAR_CAPTION.match(caption):
        return ":", False  # A caption in parentheses is not displayed.
    caption = caption.lstrip("+")
    return f":{caption}{' ' if caption[-1:].isalpha() else ''}", False


def _month_name(code: re.Match[str]) -> str:
    return MONTH_NAMES.get(int(code[0]), code[0])
