"""Let a PostgreSQL role read the views, and nothing else."""

from sqlalchemy import Connection, Engine

from sharedprint.warehouse import settings
from sharedprint.warehouse.database import is_postgresql, writing


def grant_views(engine: Engine, role: str) -> None:
    """The role is remembered, as an upgrade makes the views anew."""
    with writing(engine) as connection:
        grant_on(connection, role)


def grant_on(connection: Connection, role: str) -> None:
    if not is_postgresql(connection):
        return
    views = ", ".join(settings.read(connection, "views").split())
    quoted = connection.dialect.identifier_preparer.quote_identifier(role)
    connection.exec_driver_sql(f"GRANT SELECT ON {views} TO {quoted}")
    settings.write(connection, "analyst role", role)
