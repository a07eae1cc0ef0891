"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from types import NoneType
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from sharedprint.errors import SharedPrintError, UsageError

_SQLITE_PRAGMAS = (
    "page_size = 8192",
    "journal_mode = WAL",
    "synchronous = FULL",
    "cache_size = -131072",
    "journal_size_limit = 67108864",
)
_POSTGRESQL_OPTIONS = "-c jit=off -c random_page_cost=1.1 -c client_encoding=UTF8"
# Steps go from a week's keys through indexes, in the order written, as SQLite does. Left to its
# estimates, PostgreSQL reads whole tables for them. So a small sample will do for its statistics.
_POSTGRESQL_STEP_SETTINGS = """
SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off;
SET LOCAL join_collapse_limit = 1; SET LOCAL default_statistics_target = 10;
SET LOCAL work_mem = '64MB'
"""


def open_engine(address: str | URL) -> Engine:
    url = _parse(address) if isinstance(address, str) else address
    if url.get_backend_name() == "sqlite":
        return _sqlite_engine(url)
    options = f"{_POSTGRESQL_OPTIONS} {url.query.get('options', '')}"
    return create_engine(
        url.set(drivername="postgresql+psycopg"),
        pool_pre_ping=True,
        connect_args={"connect_timeout": 15, "keepalives_idle": 60, "options": options},
    )


def is_postgresql(database: Connection | Engine) -> bool:
    return database.dialect.name == "postgresql"


@contextmanager
def writing(engine: Engine) -> Iterator[Connection]:
    """A transaction that no other writer overlaps, so each step sees and leaves a whole state."""
    with engine.connect().execution_options(is_writing=True) as connection, connection.begin():
        if is_postgresql(connection):
            advisory_lock(connection, "warehouse")
            connection.exec_driver_sql(_POSTGRESQL_STEP_SETTINGS)
        yield connection


def advisory_lock(connection: Connection, name: str) -> None:
    """Wait for a PostgreSQL lock that ends with the transaction, or with its process."""
    statement = text("SELECT pg_advisory_xact_lock(hashtextextended(:name, 0))")
    connection.execute(statement, {"name": f"sharedprint {name}"})


@contextmanager
def plain_errors(engine: Engine) -> Iterator[None]:
    """Tell a lost connection, a full disk or a damaged file in one sentence."""
    try:
        yield
    except (DBAPIError, engine.dialect.loaded_dbapi.Error) as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")
        place = engine.url.database if not is_postgresql(engine) else engine.url.set(query={})
        raise SharedPrintError(f"The warehouse {place} failed: {cause}.") from error


def now() -> datetime:
    """Times are stored in UTC with no zone, as SQLite has none."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def _parse(url_text: str) -> URL:
    try:
        url = make_url(url_text.strip().replace("postgres://", "postgresql://", 1))
    except (ArgumentError, ValueError):
        raise UsageError("The warehouse URL is not a database URL.") from None
    backend = url.get_backend_name()
    if backend not in ("sqlite", "postgresql"):
        raise UsageError(f"The warehouse must be SQLite or PostgreSQL, not {backend}.")
    if backend == "sqlite" and url.database in (None, "", ":memory:"):
        raise UsageError("A SQLite warehouse URL must name a file.")
    return url


def _sqlite_engine(url: URL) -> Engine:
    # These change no value. They spare sqlite3 a search for an adapter that doubles a bulk insert.
    for kind in (NoneType, bool, bytes):
        sqlite3.register_adapter(kind, lambda value: value)
    engine = create_engine(url, connect_args={"isolation_level": None, "timeout": 2})

    @event.listens_for(engine, "connect")
    def configure(driver: sqlite3.Connection, _record: Any) -> None:
        for pragma in _SQLITE_PRAGMAS:
            _when_free(driver.execute, f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        is_writing = connection.get_execution_options().get("is_writing")
        driver: Any = connection.connection.driver_connection
        _when_free(driver.execute, "BEGIN IMMEDIATE" if is_writing else "BEGIN")

    return engine


def _when_free(execute: Callable[[str], object], statement: str) -> None:
    """Wait for another writer in short turns, as Ctrl-C cannot end SQLite's own wait."""
    while True:
        try:
            execute(statement)
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise
            time.sleep(0.05)
