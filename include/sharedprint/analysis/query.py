"""Run an analyst's SQL so that it cannot change anything, with values alike on both databases."""

import json
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from decimal import Decimal
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint.bundled import bundled_folder
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.text import decode_text
from sharedprint.warehouse.database import is_postgresql

Value = str | int | float | None

_READ_ONLY = "A query can only read: give one statement that begins with SELECT, WITH or EXPLAIN."
_LEADING_COMMENTS = re.compile(r"(?:\s|--[^\n]*|/\*.*?\*/)*", re.DOTALL)
_READING_VERB = re.compile(r"\(|(?:select|with|values|table|explain|pragma)\b", re.IGNORECASE)
_SQLITE_TIMESTAMP = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2} [0-9:]{8})\.000000")
_ROWS_PER_FETCH = 2_000

_READING_ACTIONS = frozenset(
    {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}
)
_DESCRIBING_PRAGMAS = frozenset({"table_info", "table_list", "index_info", "index_list"})


class Table(NamedTuple):
    header: list[str]
    rows: Iterator[list[Value]]


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((bundled_folder("sql") / "examples").glob("*.sql"))}


def read_query(name: str) -> str:
    """The SQL in a file, or else in the example of that name."""
    path = Path(name).expanduser()
    if not path.exists() or path.is_dir():
        if (example := name.removesuffix(".sql").replace("-", "_")) not in examples():
            raise UsageError(f"{name} is no file, and no example that `query --examples` lists.")
        path = examples()[example]
    return decode_text(path.read_bytes())


def summary_of(sql: str) -> str:
    """The first sentence of the comment that each view and example begins with."""
    comment = " ".join(line[2:].strip() for line in takewhile(_is_comment, sql.splitlines()))
    return re.split(r"(?<=[.?]) ", comment)[0]


def _is_comment(line: str) -> bool:
    return line.startswith("--")


@contextmanager
def read_only(connection: Connection, sql: str) -> Iterator[Table]:
    """Stream one statement's rows. It goes straight to the driver, so `%` and `:` stay SQL."""
    statement = _LEADING_COMMENTS.sub("", sql, count=1)
    # This check only gives a clear message. Each database's own guard prevents writing.
    if not _READING_VERB.match(statement):
        raise SharedPrintError(_READ_ONLY)
    if re.search("[\x00\ud800-\udfff]", statement):
        raise SharedPrintError("The query has a NUL, or bytes that are not UTF-8.")
    execute = _on_postgresql if is_postgresql(connection) else _on_sqlite
    try:
        with execute(connection.connection.driver_connection, statement) as cursor:
            # Fetched now, so that a query that fails at once has printed nothing.
            first = cursor.fetchmany(_ROWS_PER_FETCH)
            yield Table([column[0] for column in cursor.description or ()], _rows(cursor, first))
    except connection.dialect.loaded_dbapi.Error as error:
        raise _failure(error) from error


@contextmanager
def _on_sqlite(driver: Any, statement: str) -> Iterator[sqlite3.Cursor]:
    driver.execute("PRAGMA query_only = ON")
    driver.set_authorizer(_authorize)
    # Python sees Ctrl-C only while it runs Python.
    driver.set_progress_handler(lambda: False, 100_000)
    try:
        with closing(driver.execute(statement)) as cursor:
            yield cursor
    finally:
        driver.set_progress_handler(None, 0)
        driver.set_authorizer(None)
        driver.execute("PRAGMA query_only = OFF")


def _authorize(action: int, name: str | None, *_details: str | None) -> int:
    is_allowed = (
        action in _READING_ACTIONS
        or (action == sqlite3.SQLITE_PRAGMA and (name or "").lower() in _DESCRIBING_PRAGMAS)
        # SQLite asks this on first use of a function such as json_each, and writes nothing.
        or (action == sqlite3.SQLITE_UPDATE and name == "sqlite_master")
    )
    return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY


@contextmanager
def _on_postgresql(driver: Any, statement: str) -> Iterator[Any]:
    """A server-side cursor takes one SELECT alone, and a prepared EXPLAIN is one statement too."""
    with driver.transaction(force_rollback=True):
        driver.execute("SET TRANSACTION READ ONLY")
        driver.execute("SET LOCAL cursor_tuple_fraction = 1")
        if driver.info.parameter_status("is_superuser") == "on":
            # A superuser's SELECT can write the server's files, even in a read-only transaction.
            driver.execute("SET LOCAL ROLE pg_read_all_data")
        if statement.lower().startswith("explain"):
            yield driver.execute(statement, prepare=True)
            return
        with driver.cursor("analyst") as cursor:
            yield cursor.execute(statement)


def _failure(error: Exception) -> BaseException:
    cause = str(error).strip().partition("\n")[0].rstrip(".")
    if cause == "interrupted":
        return KeyboardInterrupt()
    if re.search("not authorized|one statement at a time|multiple commands|DECLARE CURSOR", cause):
        return SharedPrintError(_READ_ONLY)
    # The cause may quote data.
    cause = cause if cause.isprintable() else repr(cause)
    is_unknown_view = re.match("no such table|relation .* does not exist", cause)
    hint = "; `sharedprint query --views` lists the views" if is_unknown_view else ""
    return SharedPrintError(f"The query failed: {cause}{hint}.")


def _rows(cursor: Any, batch: list[Any]) -> Iterator[list[Value]]:
    while batch:
        yield from ([_plain(value) for value in row] for row in batch)
        batch = cursor.fetchmany(_ROWS_PER_FETCH)


def _plain(value: object) -> Value:
    """A value as SQLite would return it: 1 for true, and a date as text."""
    match value:
        case None:
            return None
        case str():
            stamp = value.endswith(".000000") and _SQLITE_TIMESTAMP.fullmatch(value)
            return stamp[1] if stamp else value
        case int():
            return int(value)
        case float() | Decimal():
            is_whole = abs(float(value)) < 2**63 and value == int(value)
            return int(value) if is_whole else float(f"{float(value):.15g}")
        case datetime():
            return value.isoformat(" ")
        case bytes() | memoryview():
            return value.hex()
        case dict() | list():
            return json.dumps(value, default=str, ensure_ascii=False)
        case _:
            return str(value)
