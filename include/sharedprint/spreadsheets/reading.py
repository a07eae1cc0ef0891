"""Read a table by its headers, as people and spreadsheets really save it."""

import logging
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from types import MappingProxyType

from sharedprint.errors import SharedPrintError
from sharedprint.findings import Finding, Rule
from sharedprint.spreadsheets.grids import Worksheet, worksheets
from sharedprint.spreadsheets.headers import (
    Columns,
    Header,
    describe,
    find_header,
    key,
    rank,
    unused_headers,
)

log = logging.getLogger(__name__)

COLUMNS_USED = Rule("sheet-columns", "Which of a spreadsheet's columns were used.", "note")
SHEET_UNREAD = Rule("sheet-unread", "A worksheet has only some of the columns, and was not read.")

# 123.0, and what keeps a spreadsheet from reading text as a number or formula: ="0123" and '0123.
_DRESSED = re.compile(r"""([0-9]+)\.0{1,2}|="([^"]*)"|'([0-9][0-9Xx-]*|[-=+@].*)""", re.DOTALL)
_SCIENTIFIC = re.compile(r"([0-9])(?:[.,]([0-9]+))?[Ee]\+([0-9]{1,3})")
_GROUPED_NUMBER = re.compile(r"[0-9]{1,3}(?:[,. '][0-9]{3})+")
# Left by pasting from web pages and by fixed-width exports. Tabs and line breaks stay.
_UNSEEN = dict.fromkeys([*range(9), *range(14, 32), 0x7F, 0x200B, 0xFEFF], "")
_UNSEEN |= dict.fromkeys([0xA0, 0x202F], " ")


class BadRow(SharedPrintError):
    """One row cannot be trusted. The rows after it can still be read."""

    def __init__(self, path: Path, line: int, reason: str, sheet: str = "") -> None:
        super().__init__(f"{path}, {place_of(sheet, line)}: {reason}.")
        self.reason = reason


def place_of(sheet: str, line: int) -> str:
    return f"sheet {sheet}, line {line}" if sheet else f"line {line}"


def ungrouped(text: str) -> str:
    """A spreadsheet may show 520001 as 520,001."""
    return re.sub(r"[^0-9]", "", text) if _GROUPED_NUMBER.fullmatch(text) else text


@dataclass(frozen=True, slots=True)
class Row:
    """`row["item_id"]` is the trimmed cell, or "". A cell that would mislead raises `BadRow`."""

    line: int
    _path: Path
    _header: Header
    _cells: list[str]

    def __contains__(self, name: str) -> bool:
        return key(name) in self._header.columns

    def __getitem__(self, name: str) -> str:
        cells, width = self._cells, len(self._header.cells)
        if len(cells) > width and any(map(str.strip, cells[width:])):
            reason = "the row has more cells than the header, so a cell may need quotation marks"
            raise self.fault(reason)
        column = self._header.columns.get(key(name), len(cells))
        text = cells[column].strip() if column < len(cells) else ""
        if not text.isascii():
            text = unicodedata.normalize("NFC", text)
        if not text or text.isalnum():
            return text
        if not text.isprintable():
            text = text.translate(_UNSEEN).strip()
        if dressed := _DRESSED.fullmatch(text):
            return "".join(dressed.groups("")).strip()
        return self._whole_number(name, text) if "+" in text else text

    @property
    def sheet(self) -> str:
        """The worksheet's name. A text file has none."""
        return self._header.sheet.name

    @property
    def place(self) -> str:
        return place_of(self.sheet, self.line)

    @property
    def as_found(self) -> str:
        return "\t".join(self._cells)

    def is_under(self, name: str, header: str) -> bool:
        """Whether the column that we call `name` has this header in the file."""
        return name in self and key(self._header.cells[self._header.columns[key(name)]]) == header

    def fault(self, reason: str) -> BadRow:
        return BadRow(self._path, self.line, reason, self.sheet)

    def _whole_number(self, name: str, text: str) -> str:
        number = _SCIENTIFIC.fullmatch(text)
        if not number:
            return text
        digits = number[1] + (number[2] or "")
        if len(digits) == int(number[3]) + 1:
            return digits
        reason = f"a spreadsheet has rounded the {name} to {text}; format that column as text"
        raise self.fault(reason)


class TableRows(Iterator[Row]):
    """The rows of every visible sheet that has the columns."""

    def __init__(self, path: Path, wanted: Columns, headers: list[Header]) -> None:
        self._path, self._wanted, self._headers = path, wanted, headers
        self._rows = chain.from_iterable(_rows(path, each) for each in headers if each.is_read)
        self.has_several_sheets = sum(each.is_read for each in headers) > 1

    def __next__(self) -> Row:
        return next(self._rows)

    def description(self) -> str:
        """Which sheets and columns are read, and which are not."""
        names_sheets = len(self._headers) > 1
        return " ".join(describe(each, self._wanted, names_sheets) for each in self._headers)

    def findings(self) -> list[Finding]:
        """The description, with a warning for each sheet that seems meant to be read."""
        findings = [COLUMNS_USED.finding(self.description())]
        for header in self._headers:
            has_some = any(key(name) in header.columns for name in self._wanted.names)
            if header.lacking and has_some and not header.sheet.is_hidden:
                findings.append(SHEET_UNREAD.finding(describe(header, self._wanted, True)))
        return findings

    def warn_if_partly_read(self) -> None:
        """For commands that keep no findings."""
        if any(not each.is_read or unused_headers(each, self._wanted) for each in self._headers):
            log.warning("%s: %s", self._path, self.description())


def read_table(
    path: Path,
    required: Collection[str] = (),
    aliases: Mapping[str, str] = MappingProxyType({}),
    one_of: Collection[str] = (),
    optional: Collection[str] = (),
) -> TableRows:
    """The rows below the headers of a CSV, TSV or xlsx file, blank ones left out.

    A header has every `required` column and at least one in `one_of`. `aliases` gives our name
    for another header: `{"mfhd_id": "holdings_id"}`. Case, spaces and punctuation do not count.
    `optional` names the other columns that the caller uses.
    """
    wanted = Columns(required, aliases, one_of, optional)
    headers = _find_headers(path, worksheets(path), wanted)
    for header in headers:
        for name in wanted.names if header.is_read else ():
            if list(map(key, header.cells)).count(key(name)) > 1:
                message = f"{path} has two columns named {name}; remove or rename one."
                raise SharedPrintError(message)
    return TableRows(path, wanted, headers)


def has_columns(
    path: Path, names: Collection[str], aliases: Mapping[str, str] = MappingProxyType({})
) -> bool:
    """Whether the file is a table with these columns. Only its first rows are read."""
    return bool(columns_among(path, names, aliases) == set(names))


def columns_among(path: Path, names: Collection[str], aliases: Mapping[str, str]) -> set[str]:
    """Those of these columns that the best visible sheet has; none if the file is no table."""
    try:
        visible = [each for each in worksheets(path, headers_only=True) if not each.is_hidden]
        found = [find_header(sheet, Columns(names, aliases), []) for sheet in visible]
    except SharedPrintError:
        return set()
    best = min(filter(None, found), key=rank, default=None)
    return set(names) - set(best.lacking) if best else set()


def _rows(path: Path, header: Header) -> Iterator[Row]:
    with closing(header.grid()) as grid:
        for line, cells in grid:
            # The header comes again in reports that were paged or pasted together.
            if line > header.line and cells != header.cells and any(map(str.strip, cells)):
                yield Row(line, path, header, cells)


def _find_headers(path: Path, sheets: list[Worksheet], wanted: Columns) -> list[Header]:
    """One for each sheet that is not empty. It is an error if none of them can be read."""
    faults: list[SharedPrintError] = []
    headers = [header for sheet in sheets if (header := find_header(sheet, wanted, faults))]
    if any(header.is_read for header in headers):
        return headers
    if not headers:
        raise faults[0] if faults else SharedPrintError(f"{path} is empty: it has no header row.")
    best = min(headers, key=rank)
    if not best.lacking:
        raise SharedPrintError(
            f"{path} has its columns only in the hidden sheet {best.sheet.name}."
        )
    found = ", ".join(repr(cell.strip()[:40]) for cell in best.cells[:20] if cell.strip())
    raise SharedPrintError(f"{path} has {best.lack}; its headers are {found}.")
