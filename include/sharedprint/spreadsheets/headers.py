"""Find each sheet's header row, and say which of its columns are read."""

from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.spreadsheets.grids import Grid, Worksheet

MAX_TITLE_ROWS = 50


class Columns(NamedTuple):
    """What a reader looks for. `aliases` gives our name for another header."""

    required: Collection[str]
    aliases: Mapping[str, str]
    one_of: Collection[str] = ()
    optional: Collection[str] = ()

    @property
    def names(self) -> list[str]:
        return [*self.required, *self.one_of, *self.optional]


class Header(NamedTuple):
    """`columns` gives the place of each column by its `key`. `lacking` are the missing ones."""

    sheet: Worksheet
    grid: Callable[[], Grid]
    line: int
    cells: list[str]
    columns: dict[str, int]
    lacking: list[str]

    @property
    def is_read(self) -> bool:
        return not (self.lacking or self.sheet.is_hidden)

    @property
    def lack(self) -> str:
        return f"no column named {' and none named '.join(self.lacking)}"


@lru_cache(maxsize=1024)
def key(name: str) -> str:
    """Case, spaces and punctuation do not count in a header."""
    return "".join(filter(str.isalnum, name.casefold()))


def find_header(sheet: Worksheet, wanted: Columns, faults: list[SharedPrintError]) -> Header | None:
    """Of the sheet's early rows, the first widest that lacks the fewest columns.

    A fault may only mean a wrong delimiter, so it is added to `faults`, not raised.
    """
    candidates = []
    for grid in sheet.grids:
        with closing(grid()) as rows:
            filled = ((line, cells) for line, cells in rows if any(map(str.strip, cells)))
            try:
                for line, cells in islice(filled, MAX_TITLE_ROWS + 1):
                    columns = _columns(cells, wanted.aliases)
                    lacking = _lacking(columns, wanted)
                    candidates.append(Header(sheet, grid, line, cells, columns, lacking))
            except SharedPrintError as fault:
                # A workbook has only one way to be read.
                if sheet.name:
                    raise
                faults.append(fault)
    return min(candidates, key=rank, default=None)


def rank(header: Header) -> tuple[int, int]:
    return len(header.lacking), -len(header.columns)


def unused_headers(header: Header, wanted: Columns) -> list[str]:
    used = _used(header, wanted)
    return [_shown(cell) for at, cell in enumerate(header.cells) if at not in used and key(cell)]


def describe(header: Header, wanted: Columns, names_sheet: bool) -> str:
    """A sentence or two on what is read from a sheet."""
    name = _shown(header.sheet.name)
    if not header.is_read:
        reason = "is hidden" if header.sheet.is_hidden else f"has {header.lack}"
        return f"Sheet {name} was not read: it {reason}."
    used = [
        _shown(header.cells[at]) + ("" if key(header.cells[at]) == key(ours) else f" (as {ours})")
        for at, ours in sorted(_used(header, wanted).items())
    ]
    where = f" in sheet {name}" if names_sheet else ""
    unused = ", ".join(unused_headers(header, wanted)) or "none"
    return f"Columns used{where}: {', '.join(used)}. Not used: {unused}."


def _used(header: Header, wanted: Columns) -> dict[int, str]:
    return {header.columns[key(name)]: name for name in wanted.names if key(name) in header.columns}


def _shown(cell: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in cell[:40]).split())


def _lacking(columns: dict[str, int], wanted: Columns) -> list[str]:
    names = [name for name in wanted.required if key(name) not in columns]
    if wanted.one_of and not any(key(name) in columns for name in wanted.one_of):
        names.append(" or ".join(wanted.one_of))
    return names


def _columns(cells: list[str], aliases: Mapping[str, str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(cells):
        if key(cell):
            columns.setdefault(key(cell), column)
    for alias, name in aliases.items():
        if key(alias) in columns and key(name) not in columns:
            columns[key(name)] = columns.pop(key(alias))
    return columns
