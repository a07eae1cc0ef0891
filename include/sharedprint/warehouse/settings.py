"""Named values that the warehouse keeps about itself."""

from sqlalchemy import Connection, delete, insert, select

from sharedprint.warehouse.tables.live import setting


def read(connection: Connection, name: str) -> str:
    return connection.scalar(select(setting.c.value).where(setting.c.name == name)) or ""


def write(connection: Connection, name: str, value: str) -> None:
    connection.execute(delete(setting).where(setting.c.name == name))
    connection.execute(insert(setting).values(name=name, value=value))
