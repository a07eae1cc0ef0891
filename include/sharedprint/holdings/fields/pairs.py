"""Coded holdings: an 853-855 gives captions to the 863-865s that share its $8 link."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise, product
from operator import attrgetter

from sharedprint.holdings.fields.captions import CHRONOLOGY_CODES, ENUMERATION_CODES, Captions
from sharedprint.holdings.fields.linked import LinkedField
from sharedprint.holdings.notation.statement import (
    Statement,
    doubts_across,
    parse_statement,
    without_gaps_at,
)
from sharedprint.holdings.notation.tokens import tidy
from sharedprint.holdings.ranges.coverage import Coverage
from sharedprint.holdings.ranges.doubts import doubts_about
from sharedprint.holdings.ranges.series import NO_PATTERN, Pattern, Section, Series
from sharedprint.holdings.ranges.spans import merge

NOT_PUBLISHED = "4"
GAP, NO_GAP = "g", "n"

_SEQUENCE = attrgetter("sequence")


@dataclass(slots=True)
class Piece:
    """One 863-865. Its series have had the pattern applied."""

    statement: Statement
    series: list[Series]
    break_code: str


def read_pairs(captions: Captions, fields: list[LinkedField], section: Section) -> Statement:
    """Each field is displayed in Z39.71 and read as text, since its values are often free text."""
    held: list[Piece] = []
    copies: list[Series] = []
    no_gaps: list[Series] = []
    text, warnings = "", []
    for field in sorted(fields, key=_SEQUENCE):
        piece = parse_statement(_display(captions, field), section)
        patterned = [_apply(captions.pattern, series) for series in piece.coverage]
        for warning in piece.warnings:
            warnings.append(f"{piece.text}: {warning}")
        if field.indicator2 == NOT_PUBLISHED:
            no_gaps += patterned
        else:
            held.append(Piece(piece, patterned, field.break_code))
            copies += patterned
            text += piece.text + (";" if field.break_code == NO_GAP else ",")
    coverage = Coverage(copies)
    for before, after in pairwise(held):
        if before.break_code == NO_GAP:
            no_gaps += _between(before.series, after.series)
    if no_gaps:
        coverage = without_gaps_at(coverage, Coverage(no_gaps))
    if len(held) > 1:
        warnings += _doubts_between(held, coverage)
    if not coverage and held:
        return Statement(text[:-1], "refused", warnings)
    return Statement(text[:-1], "warned" if warnings else "clean", warnings, coverage)


def followed_by(pairs: Statement, fields: list[LinkedField], following: Statement) -> Statement:
    """The $w of a link's last field speaks of the break before the next link."""
    if max(reversed(fields), key=_SEQUENCE).break_code != NO_GAP:
        return pairs
    no_gap = _between(pairs.coverage, following.coverage)
    return replace(pairs, coverage=without_gaps_at(pairs.coverage, no_gap))


def _between(before: Iterable[Series], after: Iterable[Series]) -> Coverage:
    both = Coverage(before).extent | Coverage(after).extent
    return both.extent - both


def _doubts_between(held: list[Piece], coverage: Coverage) -> list[str]:
    doubts = [doubt for series in coverage for doubt in doubts_about(series)]
    if not any(series.part_captions for series in coverage):
        doubts += doubts_across([piece.statement for piece in held], coverage)
    for before, after in pairwise(held):
        if before.break_code == GAP and _shows_no_gap(before, after):
            doubts.append(
                f"$w marks a gap after {before.statement.text}, but the numbering shows none."
            )
    return list(dict.fromkeys(doubts))


def _shows_no_gap(before: Piece, after: Piece) -> bool:
    """They adjoin, or only the end of a volume of unknown length lies between them."""
    for ours, theirs in product(before.series, after.series):
        stop, start = ours.spans[-1][1], theirs.spans[0][0]
        is_near = stop <= start and (len(stop) > 1 or stop == start) and start[0] <= stop[0] + 1
        if is_near and ours.scheme == theirs.scheme:
            return not Coverage([ours, theirs]).lacking()
    return False


def _apply(pattern: Pattern, series: Series) -> Series:
    """A run that reaches a volume's last issue reaches the end of the volume."""
    if pattern == NO_PATTERN:
        return series
    series = series.holding(series.spans)
    series.pattern = pattern
    length = pattern.issues_per_volume
    if not length or not pattern.restarts:
        return series
    spans = []
    for start, stop in series.spans:
        spans.append((start, (stop[0] + 1,) if stop[1:] == (length + 1,) else stop))
    series.spans = merge(spans)
    last_issues = {at[:1]: date.years for at, date in series.dates.items() if at[1:] == (length,)}
    series.dates = last_issues | series.dates
    return series


def _display(captions: Captions, field: LinkedField) -> str:
    values, starts, ends = {}, {}, {}
    for code, value in field.subfields:
        if code in captions.levels and value.strip():
            values[code] = value.strip() if value.isascii() else tidy(value)
            start, hyphen, end = values[code].partition("-")
            starts[code], ends[code] = start.rstrip(), (end if hyphen else start).strip()
    if _is_list(values):
        return captions.display(values)
    start = captions.display(starts)
    if "" in ends.values() and not _is_closed(values[min(values)]):
        return f"{start}-"
    end = start if starts == ends else captions.display(ends)
    return start if start == end else f"{start}-{end}"


def _is_closed(first_level: str) -> bool:
    """In "$a1-5 $b3-" the run ends with v.5, whose issue is left unsaid."""
    return "-" in first_level and not first_level.endswith("-")


def _is_list(values: dict[str, str]) -> bool:
    """As "$a1,3-5" is. It can stand as typed only if each level above it has one value."""
    if "," not in "".join(values.values()):
        return False
    return not any(
        "-" in values.get(code, "") and lower in values
        for codes in (ENUMERATION_CODES, CHRONOLOGY_CODES)
        for code, lower in pairwise(codes)
    )
