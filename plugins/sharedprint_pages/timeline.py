"""Lay out a title's runs and gaps as bars. Every position is a percentage of the chart's width."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from statistics import median_low
from typing import Literal, NamedTuple, get_args

Kind = Literal["held", "committed", "doubtful", "missing"]

_SECTIONS = ("main", "supplement", "index")
_DRAWING_ORDER = get_args(Kind)
# One missing issue in a century must still be seen.
_LEAST_WIDTH = 0.7
# Kept beyond the last known number, for open runs to reach into.
_OPEN_ROOM = 6.0
# A stretch is shortened when it is over this many volumes, and ten times the usual one.
_LONG_STRETCH = 150
# What a label's digit takes up on a narrow screen, and on a wide one.
_NARROW_DIGIT, _WIDE_DIGIT = 3.0, 1.2


class Stretch(NamedTuple):
    """A run or a gap. A volume is a year where there are only years, and None at an open end."""

    kind: Kind
    section: str
    series: str
    level: str
    text: str
    from_volume: int
    from_issue: int | None
    to_volume: int | None
    to_issue: int | None
    first_year: int | None
    last_year: int | None
    reason: str = ""


class Bar(NamedTuple):
    kind: Kind
    text: str
    left: float
    width: float
    is_open: bool
    reason: str


class Tick(NamedTuple):
    position: float
    number: int
    year: int | None
    # Its label stands to the left of it, for the volume that ends there.
    is_end: bool
    fits_narrow: bool = True


class Chart(NamedTuple):
    """Numbers can share an axis only within one section, series and level."""

    section: str
    series: str
    level: str
    bars_by_copy: dict[str, list[Bar]]
    ticks: list[Tick]
    is_to_scale: bool


class _Axis:
    def __init__(self, stretches: Sequence[Stretch]) -> None:
        # Statements do not say how many issues make a volume, so the highest stands for that.
        issues = (issue or 0 for each in stretches for issue in (each.from_issue, each.to_issue))
        self._issue_count = max(2, *issues)
        edges = sorted({edge for each in stretches for edge in self._edges(each)})
        lengths = [stop - start for start, stop in pairwise(edges)]
        longest = max(Fraction(_LONG_STRETCH), 10 * median_low(lengths))
        offsets = list(accumulate((min(each, longest) for each in lengths), initial=Fraction()))
        room = 100 - _OPEN_ROOM * any(each.to_volume is None for each in stretches)
        self._positions = {
            edge: float(offset / offsets[-1]) * room
            for edge, offset in zip(edges, offsets, strict=True)
        }
        self.is_to_scale = max(lengths) <= longest

    def place(self, stretch: Stretch) -> tuple[float, float]:
        start, stop = self._edges(stretch)
        return self._positions[start], 100 if stretch.to_volume is None else self._positions[stop]

    def _edges(self, stretch: Stretch) -> tuple[Fraction, Fraction]:
        issue = Fraction(1, self._issue_count)
        start = stretch.from_volume + max((stretch.from_issue or 1) - 1, 0) * issue
        if stretch.to_volume is None:
            return start, start + 1
        stop = stretch.to_volume + (1 if stretch.to_issue is None else stretch.to_issue * issue)
        return start, max(Fraction(stop), start + issue)


def draw_charts(stretches_by_copy: Mapping[str, Iterable[Stretch]]) -> list[Chart]:
    """The main run comes first, and each chart keeps the copies in the order given."""
    schemes: dict[tuple[str, str, str], dict[str, list[Stretch]]] = defaultdict(dict)
    for copy, stretches in stretches_by_copy.items():
        for each in sorted(stretches, key=lambda s: (s.from_volume, s.from_issue or 0, s.text)):
            schemes[each.section, each.series, each.level].setdefault(copy, []).append(each)
    in_order = sorted(schemes, key=lambda scheme: (_SECTIONS.index(scheme[0]), scheme))
    return [_chart(*scheme, schemes[scheme]) for scheme in in_order]


def _chart(section: str, series: str, level: str, by_copy: dict[str, list[Stretch]]) -> Chart:
    stretches = [each for own in by_copy.values() for each in own]
    axis = _Axis(stretches)
    bars = {
        copy: sorted((_bar(axis, s) for s in own), key=lambda bar: _DRAWING_ORDER.index(bar.kind))
        for copy, own in by_copy.items()
    }
    return Chart(section, series, level, bars, _ticks(axis, stretches), axis.is_to_scale)


def _bar(axis: _Axis, stretch: Stretch) -> Bar:
    left, right = axis.place(stretch)
    width = max(right - left, _LEAST_WIDTH)
    is_open = stretch.to_volume is None
    return Bar(stretch.kind, stretch.text, min(left, 100 - width), width, is_open, stretch.reason)


def _ticks(axis: _Axis, stretches: Sequence[Stretch]) -> list[Tick]:
    """Both ends and as many starts as fit, so that each label is one that a record gives."""
    starts = [Tick(axis.place(s)[0], s.from_volume, s.first_year, is_end=False) for s in stretches]
    starts.sort(key=lambda tick: (tick.position, not tick.year))
    ends = [
        Tick(axis.place(each)[1], each.to_volume, each.last_year, is_end=True)
        for each in stretches
        if each.to_volume is not None
    ]
    last = max(ends, key=lambda tick: (tick.position, bool(tick.year)), default=None)
    candidates = [starts[0], *([last] if last else []), *starts[1:]]
    ticks: list[Tick] = []
    for digit_width in (_NARROW_DIGIT, _WIDE_DIGIT):
        for candidate in candidates:
            if _has_room(candidate, ticks, digit_width):
                ticks.append(candidate._replace(fits_narrow=digit_width == _NARROW_DIGIT))
    return sorted(ticks, key=lambda tick: tick.position)


def _has_room(tick: Tick, others: Iterable[Tick], digit_width: float) -> bool:
    def label_extent(each: Tick) -> tuple[float, float]:
        width = (max(len(str(each.number)), 4) + 1) * digit_width
        left = each.position - width * each.is_end
        return left, left + width

    left, right = label_extent(tick)
    is_clear = all(
        (right <= start or stop <= left) and other.number != tick.number
        for other in others
        for start, stop in [label_extent(other)]
    )
    return is_clear and left >= 0 and right <= 100
