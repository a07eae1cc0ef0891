"""Bring a warehouse's tables and views up to this release, on first use and after an upgrade."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect
from sqlalchemy.exc import ProgrammingError

from sharedprint import release
from sharedprint.bundled import bundled_folder
from sharedprint.errors import SharedPrintError
from sharedprint.warehouse import settings
from sharedprint.warehouse.access import grant_on, keeping_readers
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.database import writing

MIGRATIONS = Path(__file__).parent / "migrations"
# Not Alembic's default, which Airflow uses and may have in the same database.
VERSION_TABLE = "sharedprint_version"
_INSUFFICIENT_PRIVILEGE = "42501"


def view_definitions() -> dict[str, str]:
    """From sql/views/NN_name.sql, where a view comes after those that it uses."""
    paths = sorted((bundled_folder("sql") / "views").glob("*.sql"))
    return {path.stem.partition("_")[2]: path.read_text(encoding="utf-8") for path in paths}


def upgrade(engine: Engine, derive: Callable[[Connection], None] | None = None) -> None:
    """All in one transaction with `derive`, so that a killed upgrade has changed nothing."""
    views = view_definitions()
    is_outdated = False
    try:
        with engine.connect() as connection:
            is_outdated = not _is_current(connection, views)
        if is_outdated:
            with writing(engine) as connection:
                if not _is_current(connection, views):
                    _upgrade(connection, views)
                    if derive:
                        derive(connection)
    except ProgrammingError as error:
        if getattr(error.orig, "sqlstate", None) != _INSUFFICIENT_PRIVILEGE:
            raise
        # A role that may read only the views cannot tell, and takes them as they are.
        if is_outdated:
            raise SharedPrintError(
                "The warehouse must be brought up to this release, and this role may not do that"
                f" ({str(error.orig).splitlines()[0]}). Have its owner run `sharedprint doctor`."
            ) from None


def _upgrade(connection: Connection, views: dict[str, str]) -> None:
    old_views = settings.read(connection, "views").split() if _revision(connection) else []
    with keeping_readers(connection, [name for name in old_views if name in views]):
        for name in reversed(old_views):
            run(connection, f"DROP VIEW IF EXISTS {name}")
        _migrate(connection)
        _create_views(connection, views)


def _revisions() -> list[str]:
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    revision: str | None = run(connection, f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    if revision and revision not in _revisions():
        raise SharedPrintError(
            f"The warehouse has format {revision}, from a later release; upgrade sharedprint."
        )
    return revision


def _is_current(connection: Connection, views: dict[str, str]) -> bool:
    if _revision(connection) != _revisions()[-1]:
        return False
    return settings.read(connection, "views digest") == _digest(views)


def _digest(views: dict[str, str]) -> str:
    """With the release, as a new one may read the stored records differently."""
    return hashlib.sha256("".join([release(), *views.values()]).encode()).hexdigest()


def _migrate(connection: Connection) -> None:
    # Imported here: Alembic is slow to load, and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def _create_views(connection: Connection, views: dict[str, str]) -> None:
    for definition in views.values():
        connection.exec_driver_sql(definition, execution_options={"no_parameters": True})
    settings.write(connection, "views", " ".join(views))
    settings.write(connection, "views digest", _digest(views))
    roles = {settings.read(connection, "analyst role"), os.environ.get("SHAREDPRINT_ANALYST_ROLE")}
    for role in filter(None, roles):
        grant_on(connection, role)
