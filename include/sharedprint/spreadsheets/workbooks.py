"""Write xlsx workbooks in which text stays text."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from sharedprint.atomic import atomic_file
from sharedprint.spreadsheets.writing import Rows, as_text

# Excel's limits.
MAX_ROWS = 1_048_576
MAX_CELL = 32_767
MAX_SHEET_NAME = 31
MAX_DIGITS = 15
FIRST_YEAR = 1900

ROWS_MEASURED = 200
MAX_WIDTH = 60

_FORMATS = {
    # A cell's type keeps it text on opening, and this format keeps it so when it is edited.
    "text": {"num_format": "@"},
    "header": {"num_format": "@", "bold": True},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm:ss"},
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\t\r\n]")


class Sheet(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Rows


def write_workbook(path: Path, sheets: Iterable[Sheet]) -> None:
    """Write an xlsx file whole or not at all. Rows past Excel's limit go on to further sheets."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with atomic_file(path) as stream, TemporaryDirectory() as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(stream, options) as workbook:
                formats = {name: workbook.add_format(each) for name, each in _FORMATS.items()}
                for sheet in chain.from_iterable(map(_within_row_limit, sheets)):
                    worksheet = workbook.add_worksheet(_free_name(sheet.name, workbook.sheetnames))
                    _fill(worksheet, sheet, formats)
        except FileCreateError as error:
            raise error.args[0] from None


def _within_row_limit(sheet: Sheet) -> Iterator[Sheet]:
    rows = iter(sheet.rows)
    yield sheet._replace(rows=islice(rows, MAX_ROWS - 1))
    for row in rows:
        yield sheet._replace(rows=chain([row], islice(rows, MAX_ROWS - 2)))


def _fill(worksheet: Any, sheet: Sheet, formats: dict[str, Any]) -> None:
    rows = iter(sheet.rows)
    measured = list(islice(rows, ROWS_MEASURED))
    for column, name in enumerate(sheet.header):
        lengths = [len(str(row[column] or "")) for row in measured if column < len(row)]
        worksheet.set_column(column, column, min(max([len(name) + 2, *lengths]) + 2, MAX_WIDTH))
        worksheet.write_string(0, column, _cell_text(name), formats["header"])
    worksheet.freeze_panes(1, 0)
    number = 0
    for number, row in enumerate(chain(measured, rows), 1):
        for column, value in enumerate(row):
            if value is not None:
                _write_cell(worksheet, (number, column), value, formats)
    if sheet.header:
        worksheet.autofilter(0, 0, number, len(sheet.header) - 1)


def _write_cell(
    worksheet: Any, place: tuple[int, int], value: object, formats: dict[str, Any]
) -> None:
    """What Excel could not hold exactly is written as text."""
    match value:
        case bool():
            worksheet.write_boolean(*place, value)
        case int() if abs(value) < 10**MAX_DIGITS:
            worksheet.write_number(*place, value)
        case float() | Decimal() if math.isfinite(value):
            worksheet.write_number(*place, float(value))
        case datetime() if value.year >= FIRST_YEAR:
            in_utc = value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
            worksheet.write_datetime(*place, in_utc, formats["time"])
        case date() if value.year >= FIRST_YEAR:
            worksheet.write_datetime(*place, value, formats["date"])
        case _:
            worksheet.write_string(*place, _cell_text(value), formats["text"])


def _cell_text(value: object) -> str:
    text = _NOT_XML.sub("\ufffd", as_text(value))
    return text if len(text) <= MAX_CELL else f"{text[: MAX_CELL - 1]}…"


def _free_name(name: str, taken: Iterable[str]) -> str:
    """A name that Excel accepts, numbered if it is taken."""
    name = _NOT_IN_SHEET_NAME.sub(" ", _NOT_XML.sub("", name)).strip("' ") or "Sheet"
    used = {"history", *map(str.lower, taken)}
    endings = chain([""], (f" ({number})" for number in count(2)))
    names = (name[: MAX_SHEET_NAME - len(ending)].rstrip("' ") + ending for ending in endings)
    return next(candidate for candidate in names if candidate.lower() not in used)
