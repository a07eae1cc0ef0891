"""Count the volumes that an uncommitted journal's copies hold, lack and duplicate."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from sharedprint.holdings.ranges.spans import Span, merge


class HeldRun(NamedTuple):
    """A volume is a year where `level` is year. An open run has no `to_volume`."""

    location: str
    level: str
    series: str
    from_volume: int
    to_volume: int | None
    first_year: int | None


class Tally(NamedTuple):
    """Volumes that are held, whole or in part; that none has; and that two locations have."""

    held: int
    missing: int
    shared: int


def tally_volumes(runs: Iterable[HeldRun], year: int) -> Tally:
    """An open run is taken to have added a volume a year, up to `year`."""
    spans: defaultdict[tuple[str, str], defaultdict[str, list[Span]]]
    spans = defaultdict(lambda: defaultdict(list))
    for location, level, series, first, last, first_year in runs:
        if last is None:
            last = first + max(year - (first_year or year), 0)
        spans[level, series][location].append(((first,), (last + 1,)))
    by_level: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
    for (level, _), by_location in sorted(spans.items()):
        totals = by_level[level]
        for length, location_count in _stretches([merge(each) for each in by_location.values()]):
            totals[0 if location_count else 1] += length
            totals[2] += length if location_count > 1 else 0
    # Volumes and bare years cannot be added up, so use whichever spans more.
    return Tally(*max(by_level.values(), key=lambda totals: totals[0] + totals[1]))


def _stretches(locations: Sequence[Sequence[Span]]) -> Iterable[tuple[int, int]]:
    """From the first volume to the last: each stretch's length, and how many locations have it."""
    steps: Counter[int] = Counter()
    for spans in locations:
        for (start,), (stop,) in spans:
            steps[start] += 1
            steps[stop] -= 1
    count = 0
    for edge, following in pairwise(sorted(steps)):
        count += steps[edge]
        yield following - edge, count
