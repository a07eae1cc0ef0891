"""Move many rows: bulk inserts, scratch tables, and paging through them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, CursorResult, func, select, text
from sqlalchemy import Table as SqlTable

from sharedprint.warehouse.database import is_postgresql
from sharedprint.warehouse.tables import metadata

_IN_COLUMN_ORDER = {name: itemgetter(*t.columns.keys()) for name, t in metadata.tables.items()}


class Rows:
    """Rows for several tables, light enough to pass from a worker process.

    They skip SQLAlchemy's types, so dates and JSON must already be text.
    """

    def __init__(self) -> None:
        self.by_table: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, table: SqlTable, /, **values: Any) -> None:
        self.by_table[table.name].append(_IN_COLUMN_ORDER[table.name](values))

    def insert(self, connection: Connection) -> None:
        for name, rows in self.by_table.items():
            _insert(connection, name, metadata.tables[name].columns.keys(), rows)
        self.by_table.clear()


def _insert(
    connection: Connection, table: str, columns: Sequence[str], rows: list[tuple[Any, ...]]
) -> None:
    target = f"{table} ({', '.join(columns)})"
    if not is_postgresql(connection):
        marks = ", ".join("?" * len(columns))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", rows)
        return
    driver: Any = connection.connection.driver_connection
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def run(connection: Connection, sql: str, /, **parameters: Any) -> CursorResult[*tuple[Any, ...]]:
    return connection.execute(text(sql), parameters)


def next_id(connection: Connection, column: Column[int]) -> int:
    """Counted under the write lock. Unlike a sequence, a killed step leaves no hole."""
    return (connection.scalar(select(func.max(column))) or 0) + 1


def analyze(connection: Connection, *tables: str) -> None:
    """PostgreSQL plans badly for rows that its own transaction has just added."""
    if is_postgresql(connection):
        run(connection, f"ANALYZE {', '.join(tables)}")


@contextmanager
def key_table(
    connection: Connection, name: str, queries: Sequence[str], /, **parameters: Any
) -> Iterator[None]:
    """A scratch table of the distinct keys, in a column `key`, that the queries give.

    Join it as `name CROSS JOIN big WHERE …`, which makes SQLite start from the few keys.
    """
    if is_postgresql(connection):
        run(connection, f'CREATE TEMP TABLE {name} (key TEXT COLLATE "C" PRIMARY KEY)')
    else:
        run(connection, f"CREATE TEMP TABLE {name} (key TEXT PRIMARY KEY) WITHOUT ROWID")
    for query in queries:
        run(
            connection,
            f"WITH found (key) AS ({query}) INSERT INTO {name}"
            " SELECT key FROM found WHERE key IS NOT NULL ORDER BY key ON CONFLICT DO NOTHING",
            **parameters,
        )
    analyze(connection, name)
    yield
    # After an error the rollback removes it.
    run(connection, f"DROP TABLE {name}")


def key_pages(connection: Connection, name: str, size: int = 500) -> Iterator[list[str]]:
    """A scratch table's keys in order. Select a page's rows with `key BETWEEN :first AND :last`."""
    query = f"SELECT key FROM {name} WHERE key > :after ORDER BY key LIMIT {size}"
    after = ""
    while keys := list(run(connection, query, after=after).scalars()):
        yield keys
        after = keys[-1]


def page_rows(
    connection: Connection, sql: str, keys: Sequence[str], /, **parameters: Any
) -> Mapping[str, list[Any]]:
    """A page's rows, grouped by their first column."""
    grouped = defaultdict(list)
    for row in run(connection, sql, first=keys[0], last=keys[-1], **parameters).all():
        grouped[row[0]].append(row)
    return grouped
