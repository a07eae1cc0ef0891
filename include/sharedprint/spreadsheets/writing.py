"""Write CSV files and workbooks in which text stays text."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from sharedprint.atomic import atomic_file

if TYPE_CHECKING:
    from openpyxl import Workbook

# Excel's limits.
MAX_ROWS = 1_048_576
MAX_CELL = 32_767
MAX_SHEET_NAME = 31
MAX_DIGITS = 15

ROWS_MEASURED = 200
MAX_WIDTH = 60

Rows = Iterable[Sequence[object]]

_FORMULA = re.compile(r"[\t\r]|[\s\x00-\x1f\ufeff]*[-=+@－＝＋＠]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\t\r\n]")
# Excel would read _x0041_ as "A".
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


class Sheet(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Rows


def write_csv(stream: IO[str] | IO[bytes], header: Sequence[str], rows: Rows) -> None:
    """A binary stream gets UTF-8. Text that would start a formula gets an apostrophe first."""
    target: Any = stream
    if isinstance(stream, io.RawIOBase | io.BufferedIOBase) or "b" in getattr(stream, "mode", ""):
        target = codecs.getwriter("utf-8")(target, "replace")
    csv.writer(target).writerows(map(_csv_cell, row) for row in chain([header], rows))


def csv_bytes(rows: Rows) -> bytes:
    """Some lines of a CSV file, as `write_csv` would write them."""
    stream = io.StringIO()
    csv.writer(stream).writerows([map(_csv_cell, row) for row in rows])
    return stream.getvalue().encode(errors="replace")


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        text = value
    elif value is None or isinstance(value, int | float | Decimal):
        return value
    else:
        text = _text(value)
    return f"'{text}" if _FORMULA.match(text) else text


def _text(value: object) -> str:
    return bytes(value).hex() if isinstance(value, bytes | memoryview) else str(value)


def write_workbook(path: Path, sheets: Iterable[Sheet]) -> None:
    """Write an xlsx file whole or not at all. Rows past Excel's limit go on to further sheets."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    for sheet in sheets:
        rows = iter(sheet.rows)
        _add_sheet(workbook, sheet, islice(rows, MAX_ROWS - 1))
        for row in rows:
            _add_sheet(workbook, sheet, chain([row], islice(rows, MAX_ROWS - 2)))
    with atomic_file(path) as stream:
        workbook.save(stream)


def _add_sheet(workbook: "Workbook", sheet: Sheet, rows: Iterator[Sequence[object]]) -> None:
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    worksheet = workbook.create_sheet(_free_name(sheet.name, workbook.sheetnames))

    def cell(value: object, font: Font | None = None) -> Cell:
        made = WriteOnlyCell(worksheet, _workbook_value(value))
        if isinstance(made.value, str):
            # The type keeps it text on opening, and the format keeps it so when it is edited.
            made.data_type, made.number_format = "s", "@"
        if font:
            made.font = font
        return made

    measured = list(islice(rows, ROWS_MEASURED))
    for column, name in enumerate(sheet.header):
        lengths = [len(str(row[column] or "")) for row in measured if column < len(row)]
        width = min(max([len(name) + 2, *lengths]) + 2, MAX_WIDTH)
        worksheet.column_dimensions[get_column_letter(column + 1)].width = width
    worksheet.freeze_panes = "A2"
    worksheet.append([cell(name, Font(bold=True)) for name in sheet.header])
    last_row = 1
    try:
        for row in chain(measured, rows):
            worksheet.append([None if value is None else cell(value) for value in row])
            last_row += 1
        if sheet.header:
            worksheet.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{last_row}"
    finally:
        worksheet.close()


def _workbook_value(value: object) -> Any:
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC).replace(tzinfo=None)
    if isinstance(value, date):
        return value
    if isinstance(value, int) and abs(value) < 10**MAX_DIGITS:
        return value
    if isinstance(value, float | Decimal) and math.isfinite(value):
        return value
    text = _EXCEL_ESCAPE.sub("_x005F_", _NOT_XML.sub("\ufffd", _text(value)))
    return text if len(text) <= MAX_CELL else f"{text[: MAX_CELL - 1]}…"


def _free_name(name: str, taken: list[str]) -> str:
    """A name that Excel accepts, numbered if it is taken."""
    name = _NOT_IN_SHEET_NAME.sub(" ", _NOT_XML.sub("", name)).strip("' ") or "Sheet"
    used = {"history", *map(str.lower, taken)}
    endings = chain([""], (f" ({number})" for number in count(2)))
    names = (name[: MAX_SHEET_NAME - len(ending)].rstrip("' ") + ending for ending in endings)
    return next(candidate for candidate in names if candidate.lower() not in used)
