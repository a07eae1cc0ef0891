"""Sort more byte strings than fit in memory."""

import heapq
import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

RUN_BYTES = 96 << 20
# A merge holds one block of each run.
BLOCK_ITEMS = 256
# What Python spends on each string, beside its content.
_OVERHEAD = 48


class Sorter:
    def __init__(self, spill_prefix: Path) -> None:
        self._prefix = spill_prefix
        self._items: list[bytes] = []
        self._size = 0
        self._runs: list[Path] = []

    def add(self, items: list[bytes]) -> None:
        self._items += items
        self._size += sum(map(len, items)) + _OVERHEAD * len(items)
        if self._size > RUN_BYTES:
            self._spill()

    def __iter__(self) -> Iterator[bytes]:
        self._items.sort()
        return heapq.merge(*map(_read_run, self._runs), self._items)

    def _spill(self) -> None:
        self._items.sort()
        self._runs.append(self._prefix.with_suffix(f".{len(self._runs)}"))
        with self._runs[-1].open("wb") as file:
            for start in range(0, len(self._items), BLOCK_ITEMS):
                pickle.dump(self._items[start : start + BLOCK_ITEMS], file)
        self._items, self._size = [], 0


def _read_run(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file, suppress(EOFError):
        while True:
            yield from pickle.load(file)
