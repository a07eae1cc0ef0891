"""Move many rows: bulk inserts, scratch tables, and paging through them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, CursorResult, bindparam, func, select, text
from sqlalchemy import Table as SqlTable

from sharedprint.warehouse.database import is_postgresql
from sharedprint.warehouse.locks import try_advisory
from sharedprint.warehouse.tables import metadata


@cache
def _in_column_order(table: str) -> Callable[[dict[str, Any]], tuple[Any, ...]]:
    names = metadata.tables[table].columns.keys()
    return itemgetter(*names) if len(names) > 1 else lambda values: (values[names[0]],)


class Rows:
    """Rows for several tables, light enough to pass from a worker process.

    They skip SQLAlchemy's types, so dates and JSON must already be text.
    """

    def __init__(self) -> None:
        self.by_table: defaultdict[str, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, table: SqlTable, /, **values: Any) -> None:
        self.by_table[table.name].append(_in_column_order(table.name)(values))

    def renumber(self, offset: int) -> None:
        """Add to the id that begins every row."""
        for rows in self.by_table.values():
            rows[:] = [(row[0] + offset, *row[1:]) for row in rows]

    def insert(self, connection: Connection) -> None:
        for name, rows in self.by_table.items():
            if rows:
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


def tables_in(layer: str) -> list[str]:
    return [name for name in metadata.tables if name.startswith(f"{layer}_")]


def run(connection: Connection, sql: str, /, **parameters: Any) -> CursorResult[*tuple[Any, ...]]:
    return connection.execute(text(sql), parameters)


def next_id(connection: Connection, column: Column[int]) -> int:
    """Unlike a sequence, this leaves no hole when a step is killed.

    On PostgreSQL the id is locked until the transaction ends, so steps side by side get their own.
    """
    highest = select(func.coalesce(func.max(column), 0))
    candidate = int(connection.execute(highest).scalar_one()) + 1
    while is_postgresql(connection) and not (
        try_advisory(connection, f"{column} {candidate}")
        and connection.execute(highest).scalar_one() < candidate
    ):
        candidate += 1
    return candidate


def analyze(connection: Connection, *tables: str) -> None:
    """PostgreSQL plans badly for rows that its own transaction has just added."""
    if is_postgresql(connection):
        run(connection, f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")


def rows_for(connection: Connection, sql: str, keys: Collection[str]) -> list[Any]:
    """The rows of a query that has `IN :keys`, for any number of keys."""
    query = text(sql).bindparams(bindparam("keys", expanding=True))
    ordered = sorted(keys)
    pages = (ordered[at : at + 500] for at in range(0, len(ordered), 500))
    return [row for page in pages for row in connection.execute(query, {"keys": page}).all()]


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
    add_keys(connection, name, queries, **parameters)
    yield
    # After an error the rollback removes it.
    run(connection, f"DROP TABLE {name}")


def add_keys(
    connection: Connection, name: str, queries: Sequence[str], /, **parameters: Any
) -> None:
    for query in queries:
        run(
            connection,
            f"WITH found (key) AS ({query}) INSERT INTO {name}"
            " SELECT key FROM found WHERE key IS NOT NULL ORDER BY key ON CONFLICT DO NOTHING",
            **parameters,
        )
    analyze(connection, name)


def remove_keys(connection: Connection, name: str, keys: Sequence[str]) -> None:
    """At most a page of them."""
    delete = text(f"DELETE FROM {name} WHERE key IN :keys")
    if keys:
        connection.execute(delete.bindparams(bindparam("keys", expanding=True)), {"keys": keys})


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
