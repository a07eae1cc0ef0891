"""Scratch warehouses, and how fast titles are looked up in them."""

import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import NamedTuple

from sqlalchemy import Connection, make_url, text

from sharedprint.warehouse.database import is_postgresql, open_engine, plain_errors

VALUES_TRIED = 25

# SQLite reads a whole table for SCAN, and for an AUTOMATIC index.
_UNINDEXED = re.compile(r"Seq Scan|^SCAN (?!CONSTANT|\(subquery)|AUTOMATIC")


class LookUp(NamedTuple):
    query: str
    seconds: float
    plan: list[str]

    @property
    def is_indexed(self) -> bool:
        return not any(map(_UNINDEXED.search, self.plan))


@contextmanager
def scratch_warehouse(server_url: str, folder: Path) -> Iterator[str]:
    """The URL of an empty warehouse. On a server it is a new database, dropped afterwards."""
    if not server_url:
        yield f"sqlite:///{folder / 'warehouse.sqlite'}"
        return
    name = f"sharedprint_bench_{uuid.uuid4().hex[:12]}"
    server = open_engine(server_url).execution_options(isolation_level="AUTOCOMMIT")
    with plain_errors(server), server.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name}"))
        try:
            yield make_url(server_url).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))


def stored_bytes(warehouse_url: str) -> int:
    engine = open_engine(warehouse_url)
    query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    if is_postgresql(engine):
        query = "SELECT pg_database_size(current_database())"
    with engine.connect() as connection:
        size = int(connection.scalar(text(query)))
    engine.dispose()
    return size


def look_ups(warehouse_url: str) -> list[LookUp]:
    with open_engine(warehouse_url).connect() as connection:
        return [
            _look_up(connection, view, column)
            for view in ("holdings", "titles")
            for column in ("issn", "oclc_number")
        ]


def _look_up(connection: Connection, view: str, column: str) -> LookUp:
    query = f"SELECT * FROM {view} WHERE {column} = :value"
    known = connection.scalars(
        text(f"SELECT {column} FROM titles WHERE {column} IS NOT NULL")
    ).all()
    values = known[:: max(1, len(known) // VALUES_TRIED)]
    times = []
    for value in values:
        started = time.perf_counter()
        connection.execute(text(query), {"value": value}).all()
        times.append(time.perf_counter() - started)
    explain = "EXPLAIN" if is_postgresql(connection) else "EXPLAIN QUERY PLAN"
    plan = connection.execute(text(f"{explain} {query}"), {"value": values[0]})
    return LookUp(query, median(times), [row[-1] for row in plan])
