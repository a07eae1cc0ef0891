"""How the pages read the warehouse."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy
from sqlalchemy import URL, Connection, Text, bindparam, text

from sharedprint.config import load_config
from sharedprint.config.loading import find_home
from sharedprint.pipeline.workspace import Workspace, open_workspace, warehouse_url

Row = sqlalchemy.Row[*tuple[Any, ...]]
Rows = Sequence[Row]


class NoWarehouse(Exception):
    def __init__(self, home: Path) -> None:
        self.home = home


@contextmanager
def reading() -> Iterator[tuple[Workspace, Connection]]:
    """Opened anew each time, so that a change of configuration shows at once."""
    home = find_home(None)
    address = warehouse_url(home, load_config(home=home))
    # Opening would create it, and so hide a home that is wrongly named or not mounted.
    if isinstance(address, URL) and not Path(address.database or "").exists():
        raise NoWarehouse(home)
    with open_workspace(home) as workspace, workspace.reading() as connection:
        yield workspace, connection


def rows(connection: Connection, query: str, **parameters: object) -> Rows:
    """A list stands for the values after IN."""
    lists = [name for name, value in parameters.items() if isinstance(value, list)]
    statement = text(query).bindparams(
        *(bindparam(name, expanding=True, type_=Text) for name in lists if f":{name}" in query)
    )
    return connection.execute(statement, parameters).all()


def where(**wanted: object) -> str:
    """Conditions on the columns for which a value is given, each with a parameter of its name."""
    conditions = [f"{name} = :{name}" for name, value in wanted.items() if value is not None]
    return " AND ".join(conditions) or "TRUE"
