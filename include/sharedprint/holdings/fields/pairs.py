"""Coded holdings: an 853-855 gives captions to the 863-865s that share its $8 link."""

import re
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
from sharedprint.holdings.ranges.coverage import NOTHING, Coverage
from sharedprint.holdings.ranges.doubts import doubts_about
from sharedprint.holdings.ranges.series import NO_PATTERN, YEARS, Pattern, Section, Series
from sharedprint.holdings.ranges.spans import ends_of, holes, merge

NOT_PUBLISHED = "4"
GAP, NO_GAP = "g", "n"

# The codes in 853 $w for biennial and triennial.
YEARS_BETWEEN_ISSUES = {"g": 2, "h": 3}

_SEQUENCE = attrgetter("sequence")
_ONE_VOLUME = re.compile(r"([^-,:=()]+)((?:\([^()]*\))?)")
_OWN_NOTE = re.compile(
    r"(?:(?P<unpublished>(?:not|never) (?:published|issued)|unpublished)"
    r"|missing|lacking|wanting|lost|withdrawn|claimed|(?:not|never) (?:received|held)"
    r"|(?:has )?(?P<held>(?:nos?|pts?)\. ?[0-9][-0-9,/ ]*) only"
    r"|(?:lacks?|lacking|missing|wanting):? (?P<issues>(?:nos?|pts?)\. ?[0-9][-0-9,/ ]*))\.?",
    re.IGNORECASE,
)


@dataclass(slots=True)
class Piece:
    """One 863-865. Its series have had the pattern applied."""

    statement: Statement
    series: list[Series]
    break_code: str


def is_about_own_field(note: str) -> bool:
    """Whether the $z of an 863-865 names no volume, as "Missing" and "Lacks no.2" do not."""
    return _OWN_NOTE.fullmatch(note.strip()) is not None


def read_pairs(captions: Captions, fields: list[LinkedField], section: Section) -> Statement:
    """Read the 863-865s of one link.

    Each is written out in Z39.71 and parsed as a statement, since its values are often free text.
    """
    held: list[Piece] = []
    copies: list[Series] = []
    no_gaps: list[Series] = []
    missing: list[Series] = []
    text, warnings = "", []
    for field in sorted(fields, key=_SEQUENCE):
        note = _own_note(field)
        piece = _read_field(captions, field, note, section)
        missing += piece.missing
        patterned = [_apply(captions.pattern, series) for series in piece.coverage]
        for warning in piece.warnings:
            warnings.append(f"{piece.text}: {warning}")
        if field.indicator2 == NOT_PUBLISHED or (note and note["unpublished"]):
            no_gaps += patterned
        elif note and not (note["issues"] or note["held"]):
            missing += patterned
        else:
            held.append(Piece(piece, patterned, field.break_code))
            copies += patterned
            text += piece.text + (";" if field.break_code == NO_GAP else ",")
    coverage = Coverage(copies)
    for before, after in pairwise(held):
        if before.break_code == NO_GAP:
            no_gaps += _between(before.series, after.series)
    if years := YEARS_BETWEEN_ISSUES.get(captions.pattern.frequency):
        no_gaps += _years_off(coverage, years)
    if no_gaps:
        coverage = without_gaps_at(coverage, Coverage(no_gaps))
    if len(held) > 1:
        warnings += _doubts_between(held, coverage)
    if not coverage and held:
        return Statement(text[:-1], "refused", warnings)
    return Statement(
        text[:-1],
        "warned" if warnings else "clean",
        warnings,
        coverage,
        Coverage(missing) or NOTHING,
    )


def _own_note(field: LinkedField) -> re.Match[str] | None:
    notes = [_OWN_NOTE.fullmatch(value.strip()) for code, value in field.subfields if code == "z"]
    return next(filter(None, notes), None)


def _read_field(
    captions: Captions, field: LinkedField, note: re.Match[str] | None, section: Section
) -> Statement:
    text = _display(captions, field)
    if note and note["held"]:
        return parse_statement(_only(note["held"], text), section)
    return parse_statement(
        f"{text} (lacks {note['issues']})" if note and note["issues"] else text, section
    )


def _only(issues: str, text: str) -> str:
    """Narrow one volume to these issues. After a range, add them as a remark, to raise a doubt."""
    volume = _ONE_VOLUME.fullmatch(text)
    return f"{volume[1]}:{issues}{volume[2]}" if volume else f"{text} <{issues} only>"


def _years_off(coverage: Coverage, years: int) -> list[Series]:
    """The years between one issue of a biennial or triennial and the next."""
    return [
        series.holding(
            [(a, b) for a, b in holes(series.spans) if b[0] - a[0] < years and not a[1:] + b[1:]]
        )
        for series in coverage
        if series.scheme.unit == YEARS
    ]


def followed_by(pairs: Statement, fields: list[LinkedField], following: Statement) -> Statement:
    """Excuse the break before the next link, if this link's last field has $w n (no gap)."""
    if max(reversed(fields), key=_SEQUENCE).break_code != NO_GAP:
        return pairs
    no_gap = _between(pairs.coverage, following.coverage)
    return replace(pairs, coverage=without_gaps_at(pairs.coverage, no_gap))


def _between(before: Iterable[Series], after: Iterable[Series]) -> Coverage:
    both = Coverage(before).extent | Coverage(after).extent
    return both.extent - both


def _doubts_between(held: list[Piece], coverage: Coverage) -> list[str]:
    doubts = [doubt for series in coverage for doubt in doubts_about(series)]
    if "=" in held[0].statement.text or not any(series.part_captions for series in coverage):
        doubts += doubts_across([piece.statement for piece in held], coverage)
    for before, after in pairwise(held):
        if before.break_code == GAP and _shows_no_gap(before, after):
            doubts.append(
                f"$w marks a gap after {before.statement.text}, but the numbering shows none."
            )
    return list(dict.fromkeys(doubts))


def _shows_no_gap(before: Piece, after: Piece) -> bool:
    """Whether two fields adjoin or overlap, or nothing is known to be missing between them."""
    for ours, theirs in product(before.series, after.series):
        start = theirs.spans[0][0]
        if ours.spans[-1][0] <= start and ours.scheme == theirs.scheme:
            return not Coverage([ours, theirs]).lacking()
    return False


def _apply(pattern: Pattern, series: Series) -> Series:
    """Give a series its 853 pattern. A run that ends at a volume's last issue completes it."""
    if pattern == NO_PATTERN or not series.part_captions:
        return series
    series = series.holding(series.spans)
    series.patterns = dict.fromkeys(series.part_captions, pattern)
    if not pattern.restarts:
        return series
    last_issues = {(volume, series.last_issue_of(volume)) for volume in series.patterns}
    series.spans = merge(
        (start, (stop[0] + 1,) if ends_of((start, stop))[1] in last_issues else stop)
        for start, stop in series.spans
    )
    dates = {at[:1]: date.years for at, date in series.dates.items() if at in last_issues}
    series.dates = dates | series.dates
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
    """Whether the first level has an end: "$a1-5 $b3-" ends with v.5, at an unstated issue."""
    return "-" in first_level and not first_level.endswith("-")


def _is_list(values: dict[str, str]) -> bool:
    """Whether the values are a list, like "$a1,3-5", that can be displayed as typed.

    They cannot if a level has a range and another level lies below it.
    """
    if "," not in "".join(values.values()):
        return False
    return not any(
        "-" in values.get(code, "") and lower in values
        for codes in (ENUMERATION_CODES, CHRONOLOGY_CODES)
        for code, lower in pairwise(codes)
    )
