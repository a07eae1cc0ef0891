"""Gather ranges into series, and say where they do not add up."""

from itertools import pairwise

from sharedprint.holdings.gaps import IssueNumbering, known_gaps
from sharedprint.holdings.notation.points import Role
from sharedprint.holdings.notation.ranges import Place, Range
from sharedprint.holdings.series import MONTHS, YEARS, Scheme, Series
from sharedprint.holdings.spans import OPEN, Span, cut_after, cut_before, holes, intersect, merge

SEMICOLON = "Numbers are skipped at a semicolon, which marks a break that is no gap."
NEW_NUMBERING = "The numbering changes with no semicolon, so a gap there cannot be told."
YEARS_DISAGREE = "The years do not rise with the numbers: a typing error, or a new series."
MIXED_PARTS = "One volume is divided in two different ways."
ISSUES_MAY_RUN_ON = "Issue numbers may run on across volumes, so a gap may be hidden."
MONTHS_SKIPPED = "Months are skipped, and may or may not have had issues."
LABEL_REACH = "It is unclear where the supplements or indexes end and the main run resumes."
PAST_OPEN_END = "More is listed after an open range, which may not be open."


def assemble(ranges: list[Range], role: Role, doubts: list[str]) -> list[Series]:
    by_scheme: dict[Scheme, list[Range]] = {}
    for each in ranges:
        if each.start.point.role == role:
            by_scheme.setdefault(each.start.scheme, []).append(each)
    return [_series(scheme, own, role, doubts) for scheme, own in by_scheme.items()]


def check_sequence(ranges: list[Range], doubts: list[str]) -> None:
    """Doubts about how one range follows another."""
    opening = ranges[0].start.scheme.section
    reached = ranges[0].end.last
    for before, after in pairwise(ranges):
        old, new, point = before.end.scheme, after.start.scheme, after.start.point
        if new.section == opening:
            reached = max(reached, after.end.last)
        if point.role != "held" or not point.link or old.section != new.section:
            continue
        if new.section != opening and (point.link == ";" or after.start.first > reached):
            doubts.append(LABEL_REACH)
        if old != new and old.name == new.name and point.link == ",":
            doubts.append(NEW_NUMBERING)
        if before.end.point.is_open and old == new and after.start.first > before.end.last:
            doubts.append(PAST_OPEN_END)


def _series(scheme: Scheme, ranges: list[Range], role: Role, doubts: list[str]) -> Series:
    series = Series(scheme, (), ranges[0].start.captions[0].text, {}, {})
    spans: list[Span] = []
    breaks: list[Span] = []
    for each in ranges:
        start, end = each.start, each.end
        cut = cut_before(start.first)
        if spans and start.point.link == ";" and spans[-1][1] < cut:
            breaks.append((spans[-1][1], cut))
        spans.append((cut, OPEN if end.point.is_open else cut_after(end.last)))
        _describe(series, start, doubts)
        if end is not start:
            _describe(series, end, doubts)
    series.spans = merge(spans) if len(spans) > 1 else spans
    if role == "held":
        _check_years(series, doubts)
        if len(series.spans) > 1:
            _check_holes(series, merge(breaks), doubts)
    return series


def _describe(series: Series, place: Place, doubts: list[str]) -> None:
    date = place.date
    if date and date.first:
        known = series.dates.setdefault(place.first, date)
        if known is not date and (known.last + 1 < date.first or date.last + 1 < known.first):
            doubts.append(YEARS_DISAGREE)
        if place.last is not place.first:
            series.dates.setdefault(place.last, date)
    if len(place.first) > 1:
        captions = tuple([caption.text for caption in place.captions[1:]])
        stated = series.part_captions.setdefault(place.first[0], captions)
        if stated != captions:
            if stated[0] != captions[0] and (
                MONTHS in stated + captions or (stated[0] and captions[0])
            ):
                doubts.append(MIXED_PARTS)
            elif len(captions) > len(stated) and captions[0]:
                series.part_captions[place.first[0]] = captions


def _check_years(series: Series, doubts: list[str]) -> None:
    """An issue may be late, but a volume does not end before the one ahead of it begins."""
    earliest = 0
    for _, date in sorted(series.dates.items()):
        if date.last < earliest:
            doubts.append(YEARS_DISAGREE)
        earliest = date.first


def _check_holes(series: Series, breaks: list[Span], doubts: list[str]) -> None:
    if breaks and intersect(known_gaps(series), breaks):
        doubts.append(SEMICOLON)
    series.breaks = breaks
    if not series.part_captions:
        return
    issues = IssueNumbering(series)
    for start, stop in holes(series.spans):
        months = [cut for cut in (start, stop) if series.part_captions.get(cut[0]) == (MONTHS,)]
        if series.scheme.unit == YEARS and any(len(cut) > 1 for cut in months):
            doubts.append(MONTHS_SKIPPED)
        elif start[0] < stop[0] and stop[1:] and issues.restarts_before((start, stop)) is None:
            doubts.append(ISSUES_MAY_RUN_ON)
