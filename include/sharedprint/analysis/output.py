"""Write rows to a terminal or a file. Control characters in the data are made harmless."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from rich.cells import cell_len

from sharedprint.analysis.query import Table, Value
from sharedprint.atomic import atomic_file
from sharedprint.errors import UsageError
from sharedprint.spreadsheets import Sheet, write_csv, write_workbook

_ROWS_MEASURED = 1_000
# A longer value is printed whole, but does not widen its column for the other rows.
_MAX_WIDTH = 60

# Control characters, line separators, and the overrides that reverse the text after them.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
# A quoted CSV cell may hold tabs and line breaks.
_CONTROLS_IN_CSV = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)")


def visible(text: str, controls: re.Pattern[str] = _CONTROLS) -> str:
    return controls.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def table_lines(table: Table) -> Iterator[str]:
    """Aligned by the first rows, so that a long result begins at once."""
    first = list(islice(table.rows, _ROWS_MEASURED))
    columns = list(zip(table.header, *first, strict=True))
    widths = [min(max(cell_len(_text(cell)) for cell in column), _MAX_WIDTH) for column in columns]
    are_numbers = [any(isinstance(cell, int | float) for cell in column) for column in columns]

    def line(row: Sequence[Value]) -> str:
        return "  ".join(map(_padded, map(_text, row), widths, are_numbers)).rstrip()

    yield line(table.header)
    yield line(["-" * width for width in widths])
    count = 0
    for row in chain(first, table.rows):
        count += 1
        yield line(row)
    yield f"({row_count(count)})"


def row_count(count: int) -> str:
    return f"{count:,} {'row' if count == 1 else 'rows'}"


def _text(value: Value) -> str:
    return "" if value is None else visible(str(value))


def _padded(text: str, width: int, is_number: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if is_number else text + padding


def print_csv(stream: BinaryIO, table: Table) -> None:
    def shown(row: Iterable[Value]) -> list[Value]:
        return [visible(cell, _CONTROLS_IN_CSV) if isinstance(cell, str) else cell for cell in row]

    write_csv(stream, [visible(name) for name in table.header], map(shown, table.rows))


def check_destination(path: Path | None, as_csv: bool) -> None:
    suffixes = (".csv",) if as_csv else tuple(_WRITERS)
    if path and (path.suffix.lower() not in suffixes or path.is_dir()):
        raise UsageError(f"--out must name a {' or '.join(suffixes)} file, not {path}.")


def save(path: Path, table: Table, sheet_name: str) -> int:
    """Write the file whole or not at all, and count its rows."""
    count = 0

    def counted() -> Iterator[list[Value]]:
        nonlocal count
        for row in table.rows:
            count += 1
            yield row

    _WRITERS[path.suffix.lower()](path, Sheet(sheet_name, table.header, counted()))
    return count


def _save_csv(path: Path, sheet: Sheet) -> None:
    with atomic_file(path) as stream:
        write_csv(stream, sheet.header, sheet.rows)


def _save_xlsx(path: Path, sheet: Sheet) -> None:
    from sharedprint.warehouse.typed_rows import typed_table

    batches = typed_table(sheet.header, sheet.rows).to_batches()
    rows = (
        # True is 1 here too, as it is in CSV and on the screen.
        [int(cell) if isinstance(cell, bool) else cell for cell in row]
        for batch in batches
        for row in zip(*(column.to_pylist() for column in batch.columns), strict=True)
    )
    write_workbook(path, [sheet._replace(rows=rows)])


def _save_parquet(path: Path, sheet: Sheet) -> None:
    from pyarrow.parquet import write_table

    from sharedprint.warehouse.typed_rows import typed_table

    [(name, count)] = Counter(sheet.header).most_common(1)
    if count > 1:
        raise UsageError(f"Parquet cannot hold two columns named {name!r}; rename one with AS.")
    with atomic_file(path) as stream:
        write_table(typed_table(sheet.header, sheet.rows), stream)


_WRITERS = {".csv": _save_csv, ".xlsx": _save_xlsx, ".parquet": _save_parquet}
