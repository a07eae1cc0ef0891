"""Interval arithmetic on enumeration, so that a long run costs no more than a short one.

A position is a tuple with one number per level: (16,) is v.16, and (16, 3) is v.16:no.3.
A span is half-open. It lies between two cuts, each named for the first thing after it.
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
    merged: list[Span] = []
    for span in sorted(spans):
        if not merged or span[0] > merged[-1][1]:
            merged.append(span)
        elif span[1] > merged[-1][1]:
            merged[-1] = (merged[-1][0], span[1])
    return merged


def intersect(ours: Spans, theirs: Spans) -> list[Span]:
    shared: list[Span] = []
    if not ours or not theirs:
        return shared
    # A short list costs little against a long one, as when each copy meets a title's gaps.
    i, j = _first_beyond(ours, theirs[0][0]), _first_beyond(theirs, ours[0][0])
    while i < len(ours) and j < len(theirs):
        start, stop = max(ours[i][0], theirs[j][0]), min(ours[i][1], theirs[j][1])
        if start < stop:
            shared.append((start, stop))
        if ours[i][1] == stop:
            i += 1
        else:
            j += 1
    return shared


def subtract(ours: Spans, theirs: Spans) -> Spans:
    if not ours or not theirs:
        return ours
    near = theirs[_first_beyond(theirs, ours[0][0]) : _first_beyond(theirs, ours[-1][1]) + 1]
    if not near:
        return ours
    return intersect(ours, [((), near[0][0]), *holes(near), (near[-1][1], OPEN)])


def _first_beyond(spans: Spans, cut: Position) -> int:
    """The index of the first span that reaches past a cut."""
    return bisect_right(spans, cut, key=_STOP)


def holes(spans: Spans) -> list[Span]:
    return [(before[1], after[0]) for before, after in pairwise(spans)]


def hull(spans: Spans) -> list[Span]:
    return [(spans[0][0], spans[-1][1])] if spans else []
