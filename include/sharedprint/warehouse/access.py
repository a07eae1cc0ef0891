"""Let a PostgreSQL role read the views, and nothing else."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection, Engine

from sharedprint.warehouse import settings
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.database import is_postgresql, writing

_READERS = """
SELECT CASE acl.grantee WHEN 0 THEN 'PUBLIC' ELSE acl.grantee::regrole::text END
FROM pg_class, aclexplode(relacl) AS acl
WHERE oid = to_regclass(:view) AND acl.privilege_type = 'SELECT' AND acl.grantee <> relowner
"""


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


@contextmanager
def keeping_readers(connection: Connection, views: Sequence[str]) -> Iterator[None]:
    """Whoever could read these views still can, after they are dropped and made again inside."""
    grants = [
        f"GRANT SELECT ON {view} TO {reader}"
        for view in (views if is_postgresql(connection) else ())
        for reader in run(connection, _READERS, view=view).scalars()
    ]
    yield
    for grant in grants:
        connection.exec_driver_sql(grant, execution_options={"no_parameters": True})
