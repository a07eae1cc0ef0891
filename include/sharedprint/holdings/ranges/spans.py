"""Interval arithmetic on enumeration, so that a long run costs no more than a short one.

A position is a tuple with one number per level: (16,) is v.16, and (16, 3) is v.16:no.3. A cut is
the boundary just before a position. A span runs from one cut to another, and so excludes its second
position: v.1-5 is ((1,), (6,)).

Lists of spans are sorted, and their members neither overlap nor touch.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import itemgetter

Position = tuple[int, ...]
Span = tuple[Position, Position]
Spans = Sequence[Span]

# Far above any real number, and small enough that every cut fits a signed 64-bit column.
MAX_DIGITS = 15
OPEN: Position = (10**18,)
_STOP = itemgetter(1)


def cut_before(position: Position) -> Position:
    """A volume and its first issue begin at the same cut."""
    while len(position) > 1 and position[-1] == 1:
        position = position[:-1]
    return position


def cut_after(position: Position) -> Position:
    if len(position) == 1:
        return (position[0] + 1,)
    return (*position[:-1], position[-1] + 1)


def ends_of(span: Span) -> tuple[Position, Position | None]:
    """The first and last thing in a span. An open span has no last."""
    start, stop = span
    if len(stop) == 1:
        return start, None if stop == OPEN else (stop[0] - 1,)
    end = (*stop[:-1], stop[-1] - 1)
    while len(start) < len(end) and end[: len(start)] == start:
        start += (1,)
    return start, end


def merge(spans: Iterable[Span]) -> list[Span]:
    """Sort spans, and join those that overlap or touch."""
    merged: list[Span] = []
    for span in sorted(spans):
        if not merged or span[0] > merged[-1][1]:
            merged.append(span)
        elif span[1] > merged[-1][1]:
            merged[-1] = (merged[-1][0], span[1])
    return merged


def intersect(ours: Spans, theirs: Spans) -> list[Span]:
    """The parts of `ours` that are also in `theirs`."""
    shared: list[Span] = []
    for start, stop in _near(ours, theirs):
        for at in range(bisect_right(theirs, start, key=_STOP), len(theirs)):
            first, beyond = theirs[at]
            if first >= stop:
                break
            span = (first if first > start else start, beyond if beyond < stop else stop)
            if span[0] < span[1]:
                shared.append(span)
    return shared


def subtract(ours: Spans, theirs: Spans) -> Spans:
    """The parts of `ours` that are not in `theirs`."""
    if not theirs:
        return ours
    left: list[Span] = []
    for start, stop in ours:
        for at in range(bisect_right(theirs, start, key=_STOP), len(theirs)):
            first, beyond = theirs[at]
            if first >= stop:
                break
            if first > start:
                left.append((start, first))
            start = beyond
        if start < stop:
            left.append((start, stop))
    return left


def _near(ours: Spans, theirs: Spans) -> Spans:
    """Those of `ours` that may meet `theirs`, so that a copy costs little against a long title."""
    if not theirs:
        return ()
    first = bisect_right(ours, theirs[0][0], key=_STOP)
    return ours[first : bisect_right(ours, theirs[-1][1], key=_STOP) + 1]


def holes(spans: Spans) -> list[Span]:
    """The spans that lie between these."""
    return [(before[1], after[0]) for before, after in pairwise(spans)]


def hull(spans: Spans) -> list[Span]:
    """One span from the first start to the last stop, or none if there are no spans."""
    return [(spans[0][0], spans[-1][1])] if spans else []
