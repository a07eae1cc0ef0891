"""How the local Airflow connects to its own SQLite database.

Airflow makes a backfill's runs in savepoints that read and then write. SQLite refuses such a write
at once if the scheduler has written in between, so a savepoint takes the write lock first.
Without this, 4 of 10 backfills of 13 weeks were refused with "Database is locked" (Airflow 3.3.2).
It goes through Airflow's `sql_alchemy_connect_args` and sqlite3's `factory`, and only in the demo.
"""

import sqlite3
from typing import Any, Self


class _Cursor(sqlite3.Cursor):
    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        if sql.startswith("SAVEPOINT") and not self.connection.in_transaction:
            super().execute("BEGIN IMMEDIATE")
        return super().execute(sql, parameters)


class _Connection(sqlite3.Connection):
    def cursor(self, factory: Any = _Cursor) -> Any:
        return super().cursor(factory)


CONNECT_ARGS = {"factory": _Connection, "timeout": 30}
