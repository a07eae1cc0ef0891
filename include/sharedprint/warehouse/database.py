"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.warehouse import locks

WAREHOUSE_LOCK = "warehouse"

# The URL is never quoted, as it may have a password in any place.
_NOT_A_URL = (
    "The warehouse URL must be like postgresql://USER:PASSWORD@HOST:PORT/DATABASE"
    " or sqlite:///FILE."
)
_SQLITE_PRAGMAS = (
    "page_size = 8192",
    "journal_mode = WAL",
    "synchronous = FULL",
    "cache_size = -65536",
    "journal_size_limit = 67108864",
)
_POSTGRESQL_OPTIONS = "-c jit=off -c random_page_cost=1.1 -c client_encoding=UTF8"
# Steps go from a week's keys through indexes, in the order written, as SQLite does. Left to its
# estimates, PostgreSQL reads whole tables for them. So a small sample will do for its statistics.
_POSTGRESQL_STEP_SETTINGS = """
SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off;
SET LOCAL join_collapse_limit = 1; SET LOCAL default_statistics_target = 10;
SET LOCAL work_mem = '64MB'; SET LOCAL cursor_tuple_fraction = 1
"""


def open_engine(address: str | URL, wait: bool = True) -> Engine:
    """Without `wait`, a lock that another step holds raises `Busy`."""
    url = _parse(address) if isinstance(address, str) else address
    try:
        if url.get_backend_name() == "sqlite":
            return _sqlite_engine(url, wait)
        options = f"{_POSTGRESQL_OPTIONS} {url.query.get('options', '')}"
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            connect_args={"connect_timeout": 15, "keepalives_idle": 60, "options": options},
            execution_options={"wait": wait},
        )
    except (ArgumentError, ValueError):
        raise UsageError(_NOT_A_URL) from None


def is_postgresql(database: Connection | Engine) -> bool:
    return database.dialect.name == "postgresql"


@contextmanager
def writing(engine: Engine, lock: str | None = WAREHOUSE_LOCK) -> Iterator[Connection]:
    """A transaction that overlaps no other with the same lock; on SQLite, no other writer."""
    with engine.connect().execution_options(is_writing=True) as connection, connection.begin():
        join_as_written(connection)
        if lock:
            hold_lock(connection, lock)
        yield connection


def join_as_written(connection: Connection) -> None:
    """Plan the rest of this transaction as a step's. Call it before a step's SQL in a reader."""
    if is_postgresql(connection):
        connection.exec_driver_sql(_POSTGRESQL_STEP_SETTINGS)


def hold_lock(connection: Connection, name: str, *, shared: bool = False) -> None:
    """Until a writing transaction ends. On SQLite that has shut out all other writers already."""
    if is_postgresql(connection):
        locks.take_advisory(connection, name, shared=shared)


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
        raise UsageError(_NOT_A_URL) from None
    backend = url.get_backend_name()
    if backend not in ("sqlite", "postgresql"):
        raise UsageError(f"The warehouse must be SQLite or PostgreSQL, not {backend}.")
    # The rest of the password would be taken for the server's address, and shown in errors.
    if backend == "postgresql" and "@" in f"{url.host} {url.database} {list(url.query)}":
        raise UsageError("The warehouse URL has a stray @; write @ in a password as %40.")
    if backend == "sqlite" and url.database in (None, "", ":memory:"):
        raise UsageError("A SQLite warehouse URL must name a file.")
    return url


def _sqlite_engine(url: URL, wait: bool) -> Engine:
    engine = create_engine(
        url,
        connect_args={"isolation_level": None, "timeout": locks.PATIENCE_SECONDS},
        execution_options={"wait": wait},
    )

    def when_free(driver: Any, statement: str) -> None:
        locks.take(WAREHOUSE_LOCK, lambda: _try(driver, statement), wait)

    @event.listens_for(engine, "connect")
    def configure(driver: sqlite3.Connection, _record: Any) -> None:
        for pragma in _SQLITE_PRAGMAS:
            when_free(driver, f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        is_writing = connection.get_execution_options().get("is_writing")
        driver = connection.connection.driver_connection
        when_free(driver, "BEGIN IMMEDIATE" if is_writing else "BEGIN")

    return engine


def _try(driver: sqlite3.Connection, statement: str) -> bool:
    try:
        driver.execute(statement)
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        return False
    return True
