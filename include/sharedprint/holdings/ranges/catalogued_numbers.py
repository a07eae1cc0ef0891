"""The issue numbers that a cataloguer typed. No other issue is ever displayed as held.

Taking v.3:no.12 out of v.1-9 leaves a span that begins at "v.3:no.13", which may never have been
published. Whole volumes need no such care, because a range includes every volume inside it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from sharedprint.holdings.ranges.spans import Position

# The first and last number of one physical piece, such as v.1/2 or 1970/1971.
Combined = tuple[Position, Position]
Ordered = TypeVar("Ordered", Position, Combined)


@dataclass(eq=False)
class CataloguedNumbers:
    """Issues named as held (`issues`) or missing (`absent`), and combined numbers. Immutable."""

    issues: Set[Position] = frozenset()
    absent: Set[Position] = frozenset()
    combined: Set[Combined] = frozenset()

    def inverted(self) -> "CataloguedNumbers":
        """With held and missing swapped, for when these holdings are subtracted from others."""
        return (
            self
            if self is NO_NUMBERS
            else CataloguedNumbers(self.absent, self.issues, self.combined)
        )

    def at_or_before(self, issue: Position) -> Position:
        """The nearest catalogued issue of the same volume, or else the volume itself."""
        at = bisect_right(self._in_order, issue) - 1
        return self._in_order[at] if at >= 0 and self._in_order[at][0] == issue[0] else issue[:1]

    def at_or_after(self, issue: Position) -> Position:
        at = bisect_left(self._in_order, issue)
        later = self._in_order[at : at + 1]
        return later[0] if later and later[0][0] == issue[0] else issue[:1]

    def between(self, start: Position, stop: Position) -> "CataloguedNumbers":
        """Only the numbers from `start` up to `stop`."""
        absent, combined = self._others_in_order
        return CataloguedNumbers(
            frozenset(_slice(self._in_order, start, stop)),
            frozenset(_slice(absent, start, stop)),
            frozenset(_slice(combined, (start, start), (stop, stop))),
        )

    @cached_property
    def _others_in_order(self) -> tuple[list[Position], list[Combined]]:
        return sorted(self.absent), sorted(self.combined)

    @cached_property
    def last_by_first(self) -> dict[Position, Position]:
        return dict(sorted(self.combined, reverse=True))

    @cached_property
    def first_by_last(self) -> dict[Position, Position]:
        return {last: first for first, last in sorted(self.combined)}

    @cached_property
    def _in_order(self) -> list[Position]:
        return sorted(self.issues)


NO_NUMBERS = CataloguedNumbers()


def _slice(in_order: list[Ordered], start: Ordered, stop: Ordered) -> list[Ordered]:
    return in_order[bisect_left(in_order, start) : bisect_left(in_order, stop)]


def join_numbers(sources: Iterable[CataloguedNumbers]) -> CataloguedNumbers:
    """The numbers of several series together."""
    distinct = set(sources)
    distinct.discard(NO_NUMBERS)
    if len(distinct) < 2:
        return distinct.pop() if distinct else NO_NUMBERS
    issues: set[Position] = set()
    absent: set[Position] = set()
    combined: set[Combined] = set()
    for each in distinct:
        issues.update(each.issues)
        absent.update(each.absent)
        combined.update(each.combined)
    return CataloguedNumbers(issues, absent, combined)
