"""Gather ranges into series, and say where they do not add up."""

from operator import attrgetter

from sharedprint.holdings.notation.model import Place, Range, Role
from sharedprint.holdings.notation.partial_volumes import begun_late_and_ended_early
from sharedprint.holdings.ranges.catalogued_numbers import CataloguedNumbers, Combined
from sharedprint.holdings.ranges.dates import Date
from sharedprint.holdings.ranges.doubts import doubts_about
from sharedprint.holdings.ranges.gaps import HALF_YEAR, known_gaps
from sharedprint.holdings.ranges.publication_pace import YEARS_DISAGREE
from sharedprint.holdings.ranges.series import IN_A_YEAR, MONTHS, VOLUMES, YEARS, Scheme, Series
from sharedprint.holdings.ranges.spans import (
    OPEN,
    Position,
    Span,
    cut_after,
    cut_before,
    intersect,
    merge,
    subtract,
)

SEMICOLON = "Numbers are skipped at a semicolon, which marks a break that is no gap."
MIXED_PARTS = "One volume is divided in two different ways."
SPLIT_YEARS = "Split years overlap their neighbours, so what is missing cannot be told exactly."
SOME_MONTHS = "may be held for only some months."
PART_MISSING = "A volume that is called missing is dated by a few months, so an issue may be meant."

_TEXT = attrgetter("text")


def assemble(ranges: list[Range], role: Role, doubts: list[str]) -> list[Series]:
    if len(ranges) == 1 and ranges[0].start.point.role == role:
        return [_series(ranges[0].start.scheme, ranges, role, doubts)]
    by_scheme: dict[Scheme, list[Range]] = {}
    for each in ranges:
        if each.start.point.role == role:
            by_scheme.setdefault(each.start.scheme, []).append(each)
    return [_series(scheme, own, role, doubts) for scheme, own in by_scheme.items()]


def _series(scheme: Scheme, ranges: list[Range], role: Role, doubts: list[str]) -> Series:
    series = Series(scheme, (), ranges[0].start.captions[0].text, {}, {})
    spans: list[Span] = []
    breaks: list[Span] = []
    divided: list[Place] = []
    finely_dated: list[Place] = []
    for each in ranges:
        start, end = each.start, each.end
        cut = cut_before(start.first)
        if spans and start.point.link == ";" and spans[-1][1] < cut:
            breaks.append((spans[-1][1], cut))
        spans.append((cut, OPEN if end.point.is_open else cut_after(end.last)))
        for place in (start,) if end is start else (start, end):
            if (date := place.date) and date.first:
                _note_date(series, place, date, doubts)
                if date.months or date.first != date.last:
                    finely_dated.append(place)
            if len(place.first) > 1 or place.first != place.last:
                divided.append(place)
    if divided:
        _note_numbers(series, divided, doubts)
    series.spans = merge(spans) if len(spans) > 1 else spans
    if scheme.unit == YEARS and _split_years_hide_a_gap(ranges, role):
        doubts.append(SPLIT_YEARS)
    if role != "held":
        doubts += _doubts_about_missing(scheme, ranges)
        return series
    doubts += doubts_about(series)
    if finely_dated:
        _note_partial_volumes(series, ranges, finely_dated, doubts)
    if breaks:
        _note_breaks(series, merge(breaks), doubts)
    return series


def _doubts_about_missing(scheme: Scheme, ranges: list[Range]) -> list[str]:
    is_volumes = scheme.unit == VOLUMES and scheme.section == "main"
    return [PART_MISSING] if is_volumes and any(map(_has_few_months, ranges)) else []


def _note_breaks(series: Series, breaks: list[Span], doubts: list[str]) -> None:
    if intersect(known_gaps(series), breaks):
        doubts.append(SEMICOLON)
    series.breaks = breaks


def _note_numbers(series: Series, places: list[Place], doubts: list[str]) -> None:
    """Record the issue numbers and combined numbers that were typed."""
    issues: set[Position] = set()
    combined: set[Combined] = set()
    for place in places:
        first = place.first
        if len(first) > 1:
            _note_captions(series, place, doubts)
            issues.add(first)
            if len(first) > 2:
                issues.add(cut_before(first))
            if place.point.is_split_year and series.scheme.unit == YEARS:
                combined.add((first[:1], (first[0] + 1,)))
        if first != place.last and place.captions[-1].unit != MONTHS:
            issues.update([place.last] if place.last[1:] else [])
            combined.add((first, place.last))
    series.catalogued = CataloguedNumbers(issues, combined=combined)


def _has_months(place: Place) -> bool:
    """Whether a whole volume is dated by months."""
    date, periods = place.date, place.point.periods
    return len(place.first) == 1 and bool(
        (date and date.months) or (periods and periods[0][0].months)
    )


def _note_partial_volumes(
    series: Series, ranges: list[Range], places: list[Place], doubts: list[str]
) -> None:
    """Record the volumes held for only some months.

    Inside a run they raise a doubt, since the display shows months only at the ends.
    """
    if not any(map(_has_months, places)):
        return
    late, early = begun_late_and_ended_early(ranges)
    series.partial = merge(((volume,), (volume + 1,)) for volume in late | early)
    cuts = {cut for span in series.spans for cut in span}
    hidden = [v for v in late if (v,) not in cuts] + [v for v in early if (v + 1,) not in cuts]
    for volume in sorted(set(hidden)):
        doubts.append(f"{series.caption or VOLUMES}{volume} {SOME_MONTHS}")


def _split_years_hide_a_gap(ranges: list[Range], role: Role) -> bool:
    """Whether split years may hide a gap: 1987/88 and 1989/90 touch every year but skip 1988/89."""

    def is_split(place: Place) -> bool:
        return place.first[0] != place.last[0]

    if role != "held":
        return any(is_split(each.start) or is_split(each.end) for each in ranges)
    if len(ranges) < 2:
        return False
    ends = {each.end.last[0] for each in ranges if is_split(each.end)}
    starts = [each.start for each in ranges if is_split(each.start)]
    # Nobody would break an unbroken run as "1995-96,1997-98", so these are split years too.
    if all(each.end.last == (each.start.first[0] + 1,) for each in ranges):
        ends, starts = {each.end.last[0] for each in ranges}, [each.start for each in ranges]
    starts = [start for start in starts if start.point.link != ";"]
    meetings = [((year - 1,), (year,)) for start in starts if (year := start.first[0]) - 1 in ends]
    if not meetings:
        return False
    bridged = merge([(each.start.first[:1], each.end.last[:1]) for each in ranges])
    return bool(subtract(merge(meetings), bridged))


def _has_few_months(volume: Range) -> bool:
    """Whether a single volume is dated by under six months, too few for a whole volume."""
    date = volume.start.date
    if not (date and date.months) or volume.start is not volume.end or volume.start.first[1:]:
        return False
    return date.first == date.last and date.months[-1] - date.months[0] + 1 < HALF_YEAR


def _note_date(series: Series, place: Place, date: Date, doubts: list[str]) -> None:
    dates, is_combined = series.dates, place.last is not place.first
    if is_combined and place.last[0] > place.first[0] and date.last > date.first + 1:
        # A cumulation begins in its first year and ends in its last.
        dates.setdefault(place.first, Date(date.first, date.first))
        dates.setdefault(place.last, Date(date.last, date.last))
        return
    known = dates.setdefault(place.first, date)
    if known is not date and (known.last + 1 < date.first or date.last + 1 < known.first):
        doubts.append(YEARS_DISAGREE)
    if is_combined:
        dates.setdefault(place.last, date)


def _note_captions(series: Series, place: Place, doubts: list[str]) -> None:
    lower = place.captions[1:]
    captions = (lower[0].text,) if len(lower) == 1 else tuple(map(_TEXT, lower))
    stated = series.part_captions.setdefault(place.first[0], captions)
    if place.last is not place.first:
        series.part_captions.setdefault(place.last[0], captions)
    if stated == captions:
        return
    kinds = {stated[0], captions[0]}
    if len(kinds) > 1 and (kinds & IN_A_YEAR.keys() or "" not in kinds):
        doubts.append(MIXED_PARTS)
    elif len(captions) >= len(stated) and captions[0]:
        series.part_captions[place.first[0]] = captions
