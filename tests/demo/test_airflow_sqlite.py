import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import create_engine

from sharedprint.demo.airflow_sqlite import CONNECT_ARGS


def test_no_other_writer_comes_between_a_savepoints_read_and_its_write(tmp_path):
    path = tmp_path / "airflow.db"
    engine = create_engine(f"sqlite:///{path}", connect_args=CONNECT_ARGS)
    with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as scheduler:
        scheduler.executescript("PRAGMA journal_mode = WAL; CREATE TABLE run (name)")
        with engine.begin() as api, api.begin_nested():
            api.exec_driver_sql("SELECT * FROM run").all()
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                scheduler.execute("INSERT INTO run VALUES ('scheduled')")
            api.exec_driver_sql("INSERT INTO run VALUES ('backfill')")
        assert scheduler.execute("SELECT * FROM run").fetchall() == [("backfill",)]
    engine.dispose()
