"""An interval index: find the values whose spans of volumes overlap a given span."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import accumulate
from typing import Generic, TypeVar

from sharedprint.holdings.ranges.spans import Span

Value = TypeVar("Value")


class Lookup(Generic[Value]):
    """Values filed under a span of some numbering. The spans may overlap."""

    def __init__(self, entries: Iterable[tuple[Hashable, Span, Value]]) -> None:
        self._entries: dict[Hashable, list[tuple[Span, Value]]] = defaultdict(list)
        for numbering, span, value in entries:
            self._entries[numbering].append((span, value))
        self._reaches = {}
        for numbering, filed in self._entries.items():
            filed.sort(key=lambda entry: entry[0])
            self._reaches[numbering] = [*accumulate((span[1] for span, _ in filed), max)]

    def meeting(self, numbering: Hashable, span: Span) -> Iterator[tuple[Span, Value]]:
        """Each value whose span meets this one, with the part that they share."""
        filed = self._entries.get(numbering, [])
        for at in range(bisect_right(self._reaches.get(numbering, []), span[0]), len(filed)):
            (start, stop), value = filed[at]
            if start >= span[1]:
                return
            if stop > span[0]:
                yield (max(start, span[0]), min(stop, span[1])), value
