"""Turn query results into typed columns, alike on both databases, and those into pandas frames.

SQLite cannot tell true from 1, or a date from its text, so a column's name helps to decide.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.types import pandas_dtype
from sqlalchemy import Boolean, Date, DateTime, Integer

from sharedprint.warehouse.tables import metadata

_TEXT, _INTEGER, _BOOLEAN = pa.large_string(), pa.int64(), pa.bool_()
_DATE, _TIME = pa.date32(), pa.timestamp("us")

_BY_SQL_TYPE = {Boolean: _BOOLEAN, Integer: _INTEGER, Date: _DATE, DateTime: _TIME}
_BY_NAME = {
    "^(is|has|needs)_": _BOOLEAN,
    "_(count|year)$": _INTEGER,
    "_date$": _DATE,
    "_at$": _TIME,
    "_(id|key)$": _TEXT,
}
_ISO_FORMS = {_DATE: r"^\d{4}-\d\d-\d\d$", _TIME: r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$"}
# Left to itself, pandas makes floats and objects of integers and booleans that have nulls.
_DTYPES = {_INTEGER: pd.Int64Dtype(), _BOOLEAN: pd.BooleanDtype(), _TEXT: pandas_dtype("str")}
_ROWS_PER_PIECE = 20_000


def typed_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> pa.Table:
    """Rows are packed a piece at a time, as Python's own objects take several times the room."""
    pieces: list[list[pa.Array]] = [[] for _ in header]
    rows = iter(rows)
    while piece := list(islice(rows, _ROWS_PER_PIECE)):
        for column, values in zip(pieces, zip(*piece, strict=True), strict=True):
            column.append(_packed(values))
    columns = [_typed(_joined(pieces.pop(0)), usual_type(name)) for name in header]
    return pa.Table.from_arrays(columns, list(header))


def as_frame(table: pa.Table) -> pd.DataFrame:
    columns = [
        column.to_pandas(types_mapper=_DTYPES.get, date_as_object=False) for column in table.columns
    ]
    # By position, as a query may give two columns one name.
    return pd.DataFrame(dict(enumerate(columns)), copy=False).set_axis(table.column_names, axis=1)


@cache
def usual_type(name: str) -> pa.DataType | None:
    """That of the tables' column of this name; failing that, what its prefix or suffix says."""
    for table in metadata.tables.values():
        if name in table.columns:
            declared = table.columns[name].type
            types = (arrow for sql, arrow in _BY_SQL_TYPE.items() if isinstance(declared, sql))
            return next(types, _TEXT)
    return next((arrow for form, arrow in _BY_NAME.items() if re.search(form, name)), None)


def _packed(values: Sequence[Any]) -> pa.Array:
    try:
        array = pa.array(values)
    except (pa.ArrowException, OverflowError):
        # SQLite lets one column mix text and numbers.
        array = pa.array([None if value is None else str(value) for value in values])
    return array.cast(_TEXT) if array.type == pa.string() else array


def _joined(pieces: list[pa.Array]) -> pa.ChunkedArray:
    types = {piece.type for piece in pieces} - {pa.null()}
    if len(types) > 1:
        types = {pa.float64() if types == {_INTEGER, pa.float64()} else _TEXT}
    common = next(iter(types), pa.null())
    return pa.chunked_array([piece.cast(common, safe=False) for piece in pieces], common)


def _typed(column: pa.ChunkedArray, usual: pa.DataType | None) -> pa.ChunkedArray:
    """The name decides only where every value fits it."""
    if column.type == pa.null():
        return column.cast(usual or _TEXT)
    if column.type == _INTEGER and usual == _BOOLEAN:
        return column.cast(usual) if set(column.unique().to_pylist()) <= {0, 1, None} else column
    if column.type == _TEXT and usual != _TEXT:
        for moment, form in _ISO_FORMS.items():
            if pc.all(pc.match_substring_regex(column, form)).as_py():
                try:
                    return column.cast(moment)
                except pa.ArrowInvalid:
                    break
    return column


def made_up_frame(header: Sequence[str]) -> pd.DataFrame:
    """Two rows with each column's usual type, on which to try an expectation out."""
    values = {_INTEGER: 1, _BOOLEAN: True, _DATE: "2000-01-01", _TIME: "2000-01-01 00:00:00"}
    row = [values.get(usual_type(name), "1") for name in header]
    return as_frame(typed_table(header, [row, row]))
