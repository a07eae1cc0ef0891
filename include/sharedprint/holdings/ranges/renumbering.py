"""Renumber one series to match another, such as years as volumes, where that is safe."""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from functools import partial
from itertools import pairwise

from sharedprint.holdings.ranges.catalogued_numbers import CataloguedNumbers, join_numbers
from sharedprint.holdings.ranges.dates import Anchor, is_annual
from sharedprint.holdings.ranges.gaps import DAILY
from sharedprint.holdings.ranges.series import NUMBERS, VOLUMES, YEARS, Scheme, Series
from sharedprint.holdings.ranges.spans import (
    OPEN,
    Position,
    Span,
    cut_after,
    cut_before,
    ends_of,
    intersect,
    merge,
)

Held = Mapping[Scheme, Series]


def translate(series: Series, target: Held) -> list[Series] | None:
    """The same holdings under the target's schemes, or None if they have no safe counterpart."""
    scheme = series.scheme
    if scheme in target:
        return [series]
    peers = [each for each in target.values() if each.scheme.section == scheme.section]
    if not peers:
        return None
    numbered = [each for each in peers if each.scheme.unit != YEARS]
    if scheme.unit == YEARS:
        volumes = [_years_as_volumes(series, peer) for peer in numbered]
        return [each for each in volumes if each] if volumes and all(volumes) else None
    namesakes = [each for each in numbered if each.scheme.name == scheme.name]
    if len(namesakes) == 1 and not (series.caption and namesakes[0].caption):
        return [replace(series, scheme=namesakes[0].scheme, caption=namesakes[0].caption)]
    if len(numbered) < len(peers) and (years := _volumes_as_years(series)):
        return [years]
    return None


def whole_numbers(series: Series, target: Held) -> Series:
    """The part of a series of numbers that falls among the target's run-on issue numbers."""
    volumes = target.get(series.scheme._replace(unit=VOLUMES))
    issues = [issue[1] for issue in volumes.catalogued.issues if issue[1:]] if volumes else []
    if not volumes or series.scheme.unit != NUMBERS or max(issues, default=0) <= DAILY:
        return series.holding(())
    start, stop = volumes.spans[0][0], volumes.spans[-1][1]
    return series.holding(intersect(series.spans, [(start[1:2] or (1,), stop[1:2] or OPEN)]))


def are_comparable(ours: Held, theirs: Held) -> bool:
    """False if the two may name the same pieces in ways that cannot be matched."""
    for scheme, one in ours.items():
        if scheme in theirs:
            if _parts_differ(one, theirs[scheme]):
                return False
            continue
        for other in theirs.values():
            may_be_same = other.scheme not in ours and not _are_distinct(one, other)
            if may_be_same and (translate(one, theirs) is None or translate(other, ours) is None):
                return False
    return True


def _are_distinct(one: Series, other: Series) -> bool:
    """Whether two series cannot be the same pieces under different names."""
    if one.scheme.section != other.scheme.section:
        return True
    names = {one.scheme.name, other.scheme.name}
    if len(names) == 2 and all(name[-1:].isdigit() for name in names):
        return True
    return any(
        earlier.last_year and later.first_year and earlier.last_year < later.first_year
        for earlier, later in ((one, other), (other, one))
    )


def _parts_differ(one: Series, other: Series) -> bool:
    """Whether the two divide a year differently, such as by month and by issue."""
    shared = one.part_captions.keys() & other.part_captions.keys()
    return any(one.divided_by_date(year) != other.divided_by_date(year) for year in shared)


def _years_as_volumes(years: Series, target: Series) -> Series | None:
    """Years as the target's volumes. Years outside its run are dropped: no volume is known."""
    spans = []
    for start, stop in years.spans:
        first, beyond = _cut_in(target, start, years), _cut_in(target, stop, years)
        if first is None or beyond is None:
            return None
        if first < beyond:
            spans.append((first, beyond))
    captions = _divided(spans) | target.part_captions
    numbers = join_numbers(
        (target.catalogued, _issues_moved(years, partial(_volume_of, target, years)))
    )
    return replace(
        target,
        spans=merge(spans),
        part_captions=captions,
        breaks=(),
        catalogued=numbers,
        partial=(),
    )


def _volume_of(target: Series, years: Series, issue: Position) -> int | None:
    cut = _cut_in(target, issue, years)
    return cut[0] if cut and cut[1:] == issue[1:] else None


def _issues_moved(
    series: Series, first_level: Callable[[Position], int | None]
) -> CataloguedNumbers:
    """The catalogued issues with their volume replaced by its year, or the reverse."""

    def moved(issues: Set[Position]) -> set[Position]:
        return {(first, *issue[1:]) for issue in issues if (first := first_level(issue))}

    return CataloguedNumbers(moved(series.catalogued.issues), moved(series.catalogued.absent))


def _divided(spans: list[Span]) -> dict[int, tuple[str, ...]]:
    return {cut[0]: ("",) for span in spans for cut in span if len(cut) > 1}


def _cut_in(target: Series, cut: Position, years: Series) -> Position | None:
    """The cut in the target's volumes that matches a cut in years, or None if it is uncertain."""
    year = cut[0]
    if target.first_year and cut <= (target.first_year,):
        return target.spans[0][0]
    if cut == OPEN or (target.last_year and year > target.last_year):
        return target.spans[-1][1]
    if len(cut) > 1:
        first, beyond = _cut_in(target, (year,), years), _cut_in(target, (year + 1,), years)
        is_one_volume = first and len(first) == 1 and beyond == cut_after(first)
        is_by_issue = not years.divided_by_date(year)
        return first + cut[1:] if first and is_one_volume and is_by_issue else None
    anchors = target.calendar.anchors
    at = bisect_left(anchors, year, key=lambda anchor: anchor[1].last)
    if 0 < at < len(anchors) and anchors[at - 1][1].last < year <= anchors[at][1].first:
        return _cut_between(anchors[at - 1], anchors[at], year, target)
    return None


def _cut_between(before: Anchor, after: Anchor, year: int, target: Series) -> Position | None:
    (volume, *_), date = before
    if is_annual(before, after) and date.first == date.last:
        return (volume + year - date.first,)
    start, stop = cut_after(before[0]), cut_before(after[0])
    last_begun = bisect_left(target.spans, (stop,)) - 1
    is_held_between = start < stop and last_begun >= 0 and start < target.spans[last_begun][1]
    return None if is_held_between else stop


def _volumes_as_years(series: Series) -> Series | None:
    """Volumes as years, if they are annual or the run is unbroken.

    With several volumes a year, a gap could hide inside a year that looks whole.
    """
    anchors = series.calendar.anchors
    is_yearly = len(anchors) > 1 and all(is_annual(*pair) for pair in pairwise(anchors))
    is_yearly = is_yearly and anchors[0][1].first == anchors[0][1].last
    is_unbroken = len(series.spans) == 1 and all(len(cut) == 1 for cut in series.spans[0])
    spans = [_span_in_years(series, span) for span in series.spans]
    if not (is_yearly or is_unbroken) or not all(spans):
        return None
    scheme = Scheme(series.scheme.section, "", YEARS)
    years = merge(filter(None, spans))
    numbers = _issues_moved(series, series.year_from)
    return Series(scheme, years, "", _divided(years), {}, catalogued=numbers)


def _span_in_years(series: Series, span: Span) -> Span | None:
    start, end = span[0], ends_of(span)[1]
    first_year, last_year = series.year_from(start), series.year_until(end)
    if first_year and end is None:
        return (first_year, *start[1:]), OPEN
    if first_year and end and last_year and first_year <= last_year:
        return (first_year, *start[1:]), cut_after((last_year, *end[1:]))
    return None
