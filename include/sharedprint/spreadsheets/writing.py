"""Write CSV files in which text stays text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import IO, Any

Rows = Iterable[Sequence[object]]

_FORMULA = re.compile(r"[\t\r]|[\s\x00-\x1f\ufeff]*[-=+@－＝＋＠]")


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
        text = as_text(value)
    return f"'{text}" if _FORMULA.match(text) else text


def as_text(value: object) -> str:
    return bytes(value).hex() if isinstance(value, bytes | memoryview) else str(value)
