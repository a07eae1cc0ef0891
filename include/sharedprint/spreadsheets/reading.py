"""Read a table by its headers, as people and spreadsheets really save it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.spreadsheets.grids import Grid, grids

MAX_TITLE_ROWS = 50

# 123.0, and what keeps a spreadsheet from reading text as a number or formula: ="0123" and '0123.
_DRESSED = re.compile(r"""([0-9]+)\.0{1,2}|="([^"]*)"|'([0-9][0-9Xx-]*|[-=+@].*)""", re.DOTALL)
_SCIENTIFIC = re.compile(r"([0-9])(?:[.,]([0-9]+))?[Ee]\+([0-9]{1,3})")
# Left by pasting from web pages and by fixed-width exports. Tabs and line breaks stay.
_UNSEEN = dict.fromkeys([*range(9), *range(14, 32), 0x7F, 0x200B, 0xFEFF], "")
_UNSEEN |= dict.fromkeys([0xA0, 0x202F], " ")


class BadRow(SharedPrintError):
    """One row cannot be trusted. The rows after it can still be read."""

    def __init__(self, path: Path, line: int, reason: str) -> None:
        super().__init__(f"{path}, line {line}: {reason}.")
        self.reason = reason


class _Header(NamedTuple):
    line: int
    cells: list[str]
    columns: dict[str, int]


@dataclass(frozen=True, slots=True)
class Row:
    """`row["item_id"]` is the trimmed cell, or "". A cell that would mislead raises `BadRow`."""

    line: int
    _path: Path
    _header: _Header
    _cells: list[str]

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._header.columns

    def __getitem__(self, name: str) -> str:
        cells, width = self._cells, len(self._header.cells)
        if len(cells) > width and any(map(str.strip, cells[width:])):
            reason = "the row has more cells than the header, so a cell may need quotation marks"
            raise self.fault(reason)
        column = self._header.columns.get(_key(name), len(cells))
        text = cells[column].strip() if column < len(cells) else ""
        if not text or text.isalnum():
            return text
        if not text.isprintable():
            text = text.translate(_UNSEEN).strip()
        if dressed := _DRESSED.fullmatch(text):
            return "".join(dressed.groups("")).strip()
        return self._whole_number(name, text) if "+" in text else text

    def fault(self, reason: str) -> BadRow:
        return BadRow(self._path, self.line, reason)

    def _whole_number(self, name: str, text: str) -> str:
        number = _SCIENTIFIC.fullmatch(text)
        if not number:
            return text
        digits = number[1] + (number[2] or "")
        if len(digits) == int(number[3]) + 1:
            return digits
        reason = f"a spreadsheet has rounded the {name} to {text}; format that column as text"
        raise self.fault(reason)


def read_table(
    path: Path,
    required: Collection[str] = (),
    aliases: Mapping[str, str] = MappingProxyType({}),
    one_of: Collection[str] = (),
) -> Iterator[Row]:
    """The rows below the header of a CSV, TSV or xlsx file, blank ones left out.

    The header has every `required` column and at least one in `one_of`. `aliases` gives our name
    for another header: `{"mfhd_id": "holdings_id"}`. Case, spaces and punctuation do not count.
    """
    grid, header = _find_header(path, grids(path), required, aliases, one_of)
    for name in (*required, *one_of):
        if [_key(cell) for cell in header.cells].count(_key(name)) > 1:
            raise SharedPrintError(f"{path} has two columns named {name}; remove or rename one.")
    return _rows(path, grid(), header)


def has_columns(
    path: Path, names: Collection[str], aliases: Mapping[str, str] = MappingProxyType({})
) -> bool:
    """Whether the file is a table with these columns. Only its first rows are read."""
    try:
        _find_header(path, grids(path, headers_only=True), names, aliases, ())
    except SharedPrintError:
        return False
    return True


def _rows(path: Path, grid: Grid, header: _Header) -> Iterator[Row]:
    with closing(grid):
        for line, cells in grid:
            # The header comes again in reports that were paged or pasted together.
            if line > header.line and cells != header.cells and any(map(str.strip, cells)):
                yield Row(line, path, header, cells)


@lru_cache(maxsize=1024)
def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _find_header(
    path: Path,
    candidates: list[Callable[[], Grid]],
    required: Collection[str],
    aliases: Mapping[str, str],
    one_of: Collection[str],
) -> tuple[Callable[[], Grid], _Header]:
    """Of the early rows of every grid, the first widest that lacks the fewest columns."""

    def lacking(header: _Header) -> list[str]:
        names = [name for name in required if _key(name) not in header.columns]
        if one_of and not any(_key(name) in header.columns for name in one_of):
            names.append(" or ".join(one_of))
        return names

    def rank(header: _Header) -> tuple[int, int]:
        return len(lacking(header)), -len(header.columns)

    best: list[tuple[Callable[[], Grid], _Header]] = []
    faults: list[SharedPrintError] = []
    for grid in candidates:
        if headers := _first_rows(grid(), aliases, faults):
            best.append((grid, min(headers, key=rank)))
    if not best:
        raise faults[0] if faults else SharedPrintError(f"{path} is empty: it has no header row.")
    grid, header = min(best, key=lambda found: rank(found[1]))
    if names := lacking(header):
        found = ", ".join(repr(cell.strip()[:40]) for cell in header.cells[:20] if cell.strip())
        raise SharedPrintError(
            f"{path} has no column named {' and none named '.join(names)}; its headers are {found}."
        )
    return grid, header


def _first_rows(
    grid: Grid, aliases: Mapping[str, str], faults: list[SharedPrintError]
) -> list[_Header]:
    """Each early row as if it were the header. A fault may only mean a wrong delimiter."""
    headers = []
    with closing(grid):
        filled = ((line, cells) for line, cells in grid if any(map(str.strip, cells)))
        try:
            for line, cells in islice(filled, MAX_TITLE_ROWS + 1):
                headers.append(_Header(line, cells, _columns(cells, aliases)))
        except SharedPrintError as fault:
            faults.append(fault)
    return headers


def _columns(cells: list[str], aliases: Mapping[str, str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, cell in enumerate(cells):
        if key := _key(cell):
            columns.setdefault(key, column)
    for alias, name in aliases.items():
        if _key(alias) in columns and _key(name) not in columns:
            columns[_key(name)] = columns.pop(_key(alias))
    return columns
