"""Coded holdings: an 853-855 gives captions to the 863-865s that share its $8 link."""

import re
from dataclasses import replace
from itertools import pairwise

from pymarc import Field

from sharedprint.holdings.coverage import Coverage
from sharedprint.holdings.dates import MONTH_NAMES
from sharedprint.holdings.doubts import doubts_about
from sharedprint.holdings.series import Pattern, Section, Series
from sharedprint.holdings.spans import MAX_DIGITS, Position, merge
from sharedprint.holdings.statement import Statement, parse_statement, without_gaps_at

ENUMERATION_CODES, ALTERNATIVE_CODES, CHRONOLOGY_CODES = "abcdef", "gh", "ijkl"
NOT_PUBLISHED = "4"

_LINK = re.compile(rf"\s*([0-9]{{1,{MAX_DIGITS}}})(?:\.([0-9]{{1,{MAX_DIGITS}}}))?")
_YEAR_CAPTION = re.compile(r"\(?(year|yr)", re.IGNORECASE)
_MONTH_CAPTION = re.compile(r"\(?(month|mo\b|season)", re.IGNORECASE)
_DAY_CAPTION = re.compile(r"\(?day", re.IGNORECASE)
_CODE = re.compile(r"(?<![0-9])[0-9]{1,2}(?![0-9])")


def link_of(field: Field) -> tuple[int | None, int]:
    """The linking and sequence numbers in $8."""
    match = _LINK.match(field.get("8") or "")
    return (int(match[1]), int(match[2] or 0)) if match else (None, 0)


def read_pairs(captions: Field, fields: list[Field], section: Section) -> Statement:
    """Each field is displayed in Z39.71 and read as text, since its values are often free text."""
    fields = sorted(fields, key=lambda field: link_of(field)[1])
    pattern = _pattern(captions)
    pieces = [(field, parse_statement(_display(captions, field), section)) for field in fields]
    held = [(field, piece) for field, piece in pieces if field.indicator2 != NOT_PUBLISHED]
    coverage = Coverage(_apply(pattern, series) for _, piece in held for series in piece.coverage)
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
    if no_gaps:
        coverage = without_gaps_at(coverage, Coverage(no_gaps))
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


def _adjoin(before: Coverage, after: Coverage) -> bool:
    ends = {(series.scheme, series.spans[-1][1]) for series in before}
    return any((series.scheme, series.spans[0][0]) in ends for series in after)


def _break_code(field: Field) -> str:
    return (field.get("w") or "").strip().lower()


def _pattern(captions: Field) -> Pattern:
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
    length = pattern.issues_per_volume
    if not length or not pattern.restarts:
        return replace(series, pattern=pattern)

    def rounded(stop: Position) -> Position:
        return (stop[0] + 1,) if stop[1:] == (length + 1,) else stop

    spans = merge((start, rounded(stop)) for start, stop in series.spans)
    last_issues = {at[:1]: date.years for at, date in series.dates.items() if at[1:] == (length,)}
    return replace(series, spans=spans, dates=last_issues | series.dates, pattern=pattern)


def _display(captions: Field, field: Field) -> str:
    levels = {
        code: [end.strip() for end in value.split("-", 1)]
        for code, value in field.subfields
        if code in ENUMERATION_CODES + ALTERNATIVE_CODES + CHRONOLOGY_CODES and value.strip()
    }
    start = _end_text(captions, {code: ends[0] for code, ends in levels.items()})
    if any(ends[1:] == [""] for ends in levels.values()):
        return f"{start}-"
    end = _end_text(captions, {code: ends[-1] for code, ends in levels.items()})
    return start if start == end else f"{start}-{end}"


def _end_text(captions: Field, values: dict[str, str]) -> str:
    enumeration, alternative, chronology = (
        _levels_text(captions, values, codes)
        for codes in (ENUMERATION_CODES, ALTERNATIVE_CODES, CHRONOLOGY_CODES)
    )
    if enumeration and alternative:
        enumeration += f"={alternative}"
    enumeration = enumeration or alternative
    return (
        f"{enumeration}({chronology})" if enumeration and chronology else enumeration or chronology
    )


def _levels_text(captions: Field, values: dict[str, str], codes: str) -> str:
    text = ""
    for code in filter(values.get, codes):
        caption, value = (captions.get(code) or "").strip(), values[code]
        if _MONTH_CAPTION.match(caption) or (code == "j" and not caption):
            text += ":" + _CODE.sub(lambda code: MONTH_NAMES.get(int(code[0]), code[0]), value)
        elif _DAY_CAPTION.match(caption) or code == "k":
            text += f" {value}"
        elif caption.startswith("(") or code in CHRONOLOGY_CODES or _YEAR_CAPTION.match(caption):
            text += f":{value}"  # A caption in parentheses is not displayed.
        else:
            caption = caption.lstrip("+")
            text += f":{caption}{' ' if caption[-1:].isalpha() else ''}{value}"
    return text[1:]
