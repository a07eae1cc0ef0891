"""Coded holdings: an 853-855 gives captions to the 863-865s that share its $8 link."""

from itertools import pairwise, product
from operator import attrgetter

from sharedprint.holdings.captions import Captions
from sharedprint.holdings.coverage import Coverage
from sharedprint.holdings.doubts import doubts_about
from sharedprint.holdings.linked import LinkedField
from sharedprint.holdings.series import NO_PATTERN, Pattern, Section, Series
from sharedprint.holdings.spans import merge
from sharedprint.holdings.statement import Statement, parse_statement, without_gaps_at

NOT_PUBLISHED = "4"

Piece = tuple[LinkedField, Statement]

_SEQUENCE = attrgetter("sequence")


def read_pairs(captions: Captions, fields: list[LinkedField], section: Section) -> Statement:
    """Each field is displayed in Z39.71 and read as text, since its values are often free text."""
    pieces: list[Piece] = []
    held: list[Piece] = []
    copies: list[Series] = []
    text, warnings = "", []
    for field in sorted(fields, key=_SEQUENCE):
        piece = parse_statement(_display(captions, field), section)
        pieces.append((field, piece))
        for warning in piece.warnings:
            warnings.append(f"{piece.text}: {warning}")
        if field.indicator2 != NOT_PUBLISHED:
            held.append((field, piece))
            copies += piece.coverage
            text += piece.text + (";" if field.break_code == "n" else ",")
    coverage = Coverage([_apply(captions.pattern, series) for series in copies])
    if len(pieces) > 1:
        coverage = _without_non_gaps(coverage, pieces, captions.pattern)
        warnings += _doubts_between(held, coverage)
    if not coverage and held:
        return Statement(text[:-1], "refused", warnings)
    return Statement(text[:-1], "warned" if warnings else "clean", warnings, coverage)


def _doubts_between(held: list[Piece], coverage: Coverage) -> list[str]:
    doubts = [*dict.fromkeys([doubt for series in coverage for doubt in doubts_about(series)])]
    for (field, before), (_, after) in pairwise(held):
        if field.break_code == "g" and _adjoin(before.coverage, after.coverage):
            doubts.append(f"$w marks a gap after {before.text}, but the numbering shows none.")
    return doubts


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
        if field.break_code == "n"
        for series in (before.coverage | after.coverage).extent - coverage
    ]
    return without_gaps_at(coverage, Coverage(no_gaps)) if no_gaps else coverage


def _adjoin(before: Coverage, after: Coverage) -> bool:
    for ours, theirs in product(before, after):
        if ours.spans[-1][1] == theirs.spans[0][0] and ours.scheme == theirs.scheme:
            return True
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
    starts, ends = {}, {}
    for code, value in field.subfields:
        if code in captions.levels and value.strip():
            start, hyphen, end = value.partition("-")
            starts[code], ends[code] = start.strip(), (end if hyphen else start).strip()
    start = captions.display(starts)
    if "" in ends.values():
        return f"{start}-"
    end = start if starts == ends else captions.display(ends)
    return start if start == end else f"{start}-{end}"
