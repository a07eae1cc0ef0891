"""The grids of cells that a file may hold: one for each worksheet, or each likely delimiter."""

import csv
import logging
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from sharedprint.errors import SharedPrintError
from sharedprint.faults import raise_machine_fault
from sharedprint.text import (
    WESTERN,
    count_utf8,
    error_handler,
    guess_code_page,
    is_utf8,
    marked_encoding,
)

log = logging.getLogger(__name__)

MAX_LINE = 1_000_000
MAX_UNPACKED = 2 * 1024**3
# A workbook's strings are the one part that openpyxl keeps in memory.
MAX_SHARED_STRINGS = 256 * 1024**2
DELIMITERS = ",;\t|"
LINES_SAMPLED = 200

# Each row's line number and cells.
Grid = Generator[tuple[int, list[str]], None, None]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_CONTROL_CODES = set(range(0x20))
_CELL = re.compile(rb'[^,;\t"\n]+')
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
# Read after the last line. A quotation mark that was never closed swallows it.
_END = "\uffff"
_WORKBOOK_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    KeyError,
    ValueError,
    SyntaxError,
    EOFError,
    OSError,
)


class Worksheet(NamedTuple):
    """The ways to read one sheet, each of which can be started more than once."""

    grids: list[Callable[[], Grid]]
    name: str = ""
    is_hidden: bool = False


def worksheets(path: Path, *, headers_only: bool = False) -> list[Worksheet]:
    """A workbook's sheets, or a text file as one nameless sheet. The content tells which it is.

    Headers are ASCII, so for them the file is not searched for its code page.
    """
    with path.open("rb") as stream:
        head = stream.read(512)
    if head.startswith(b"PK\x03\x04"):
        _check_parts(path)
        with _workbook(path) as workbook:
            return [
                Worksheet(
                    [partial(_cells, path, each.title)], each.title, each.sheet_state != "visible"
                )
                for each in workbook.worksheets
            ]
    if head.startswith(_OLD_EXCEL):
        raise SharedPrintError(f"{path} is an .xls or locked workbook; save it as .xlsx or CSV.")
    if not marked_encoding(head) and len(set(head) & _CONTROL_CODES) > 8:
        raise SharedPrintError(f"{path} is neither text nor a workbook; save it as .xlsx or CSV.")
    encoding = marked_encoding(head) or ("utf-8" if headers_only else _unmarked_encoding(path))
    with _open_text(path, encoding) as text:
        declared = _SEP_LINE.fullmatch(text.readline(100))
    delimiters = declared[1] if declared else DELIMITERS
    return [Worksheet([partial(_delimited, path, encoding, each) for each in delimiters])]


def _unmarked_encoding(path: Path) -> str:
    """A file does not name its code page, so the user is told of the guess."""
    sample, utf8_count = _lines_not_in_utf8(path)
    if not sample:
        return "utf-8"
    data = b"".join(sample.values())
    code_page = WESTERN if utf8_count > len(sample) else guess_code_page(data)
    first = min(sample)
    cell = next(cell for cell in _CELL.findall(sample[first]) if not is_utf8(cell))
    log.warning(
        "%s is not UTF-8, and was read as %s: line %d has %r. If that is wrong, save it as UTF-8.",
        path,
        code_page,
        first,
        cell.decode(code_page, "replace").strip()[:60],
    )
    # Western bytes may be a few strays in UTF-8, which `error_handler` reads.
    sound, bad = count_utf8(data)
    return "utf-8" if code_page == WESTERN and (utf8_count or sound >= bad) else code_page


def _lines_not_in_utf8(path: Path) -> tuple[dict[int, bytes], int]:
    """The first of them by number, and how many of the others read were not plain ASCII."""
    sample: dict[int, bytes] = {}
    utf8_count = 0
    with path.open(encoding="utf-8", errors="surrogateescape") as text:
        for number, line in enumerate(_lines(path, text), 1):
            if is_utf8(data := line.encode(errors="surrogateescape")):
                utf8_count += not line.isascii()
                continue
            sample[number] = data
            if len(sample) == LINES_SAMPLED:
                break
    return sample, utf8_count


def _open_text(path: Path, encoding: str) -> TextIO:
    return path.open(encoding=encoding, errors=error_handler(encoding))


def _lines(path: Path, text: TextIO) -> Iterator[str]:
    for number in count(1):
        line = text.readline(MAX_LINE + 1)
        if not line:
            return
        if len(line) > MAX_LINE:
            raise SharedPrintError(f"{path}, line {number}, is over {MAX_LINE:,} characters long.")
        is_directive = number == 1 and _SEP_LINE.fullmatch(line)
        yield "" if is_directive else line.lstrip("\ufeff").rstrip("\x1a\x00")


def _delimited(path: Path, encoding: str, delimiter: str) -> Grid:
    is_raw = delimiter == "\t" and _has_raw_tabs(path, encoding)
    yield from _rows(path, encoding, delimiter, is_raw)


def _has_raw_tabs(path: Path, encoding: str) -> bool:
    """A download may quote nothing. A title that begins with " would then swallow later rows."""
    with _open_text(path, encoding) as text:
        if "\t" not in text.read(MAX_LINE):
            return False
    try:
        rows = _rows(path, encoding, "\t", is_raw=False)
        return any("\t" in cell and "\n" in cell for _, cells in rows for cell in cells)
    except SharedPrintError:
        return True


def _rows(path: Path, encoding: str, delimiter: str, is_raw: bool) -> Grid:
    with _open_text(path, encoding) as text:
        reader = csv.reader(
            chain(_lines(path, text), [_END]),
            delimiter=delimiter,
            skipinitialspace=True,
            quoting=csv.QUOTE_NONE if is_raw else csv.QUOTE_MINIMAL,
        )
        line = 1
        try:
            for cells in reader:
                if cells and cells[-1].endswith(_END):
                    if cells != [_END]:
                        raise csv.Error
                    return
                yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            raise SharedPrintError(
                f"{path}, line {line}, has a quotation mark that is never closed, "
                f"or a cell of over {csv.field_size_limit():,} characters."
            ) from None


def _check_parts(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
    except zipfile.BadZipFile as error:
        raise_machine_fault(error)
        raise _not_a_workbook(path) from error
    strings = sum(part.file_size for part in parts if "sharedstrings" in part.filename.lower())
    if sum(part.file_size for part in parts) > MAX_UNPACKED or strings > MAX_SHARED_STRINGS:
        raise SharedPrintError(f"{path} is too large to read as a workbook; save it as CSV.")
    if not any(part.filename.startswith("xl/worksheets/") for part in parts):
        raise _not_a_workbook(path)


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    from openpyxl import load_workbook

    with path.open("rb") as stream:
        try:
            # openpyxl warns of styles and extensions that it drops; only the values matter here.
            with warnings.catch_warnings(action="ignore"):
                workbook = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            yield workbook
        except _WORKBOOK_FAULTS as error:
            raise_machine_fault(error)
            raise _not_a_workbook(path) from error


def _cells(path: Path, name: str) -> Grid:
    with _workbook(path) as workbook:
        sheet = workbook[name]
        # Some programs state a sheet's size wrongly, which would cut rows off.
        sheet.reset_dimensions()
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            yield line, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)


def _not_a_workbook(path: Path) -> SharedPrintError:
    return SharedPrintError(f"{path} is not a readable .xlsx workbook; save it as .xlsx or CSV.")
