"""For notebooks and scripts: any view or query of the warehouse as a pandas frame."""

from pathlib import Path

import pandas as pd

from sharedprint.analysis.query import read_only
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.warehouse.typed_rows import as_frame, typed_table

__all__ = ["read_frame"]


def read_frame(
    query: str, home: str | Path | None = None, config: str | Path | None = None
) -> pd.DataFrame:
    """Give a view's name or one SELECT. `home` and `config` default as on the command line.

    Ids are text, dates are datetime64, and integers and booleans keep their type despite nulls.
    """
    sql = f"SELECT * FROM {query}" if query.strip().isidentifier() else query
    paths = (Path(name) if name else None for name in (home, config))
    with (
        open_workspace(*paths, create=False) as workspace,
        workspace.reading() as connection,
        read_only(connection, sql) as table,
    ):
        return as_frame(typed_table(table.header, table.rows))
