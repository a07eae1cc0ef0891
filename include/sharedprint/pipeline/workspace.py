"""The home folder, configuration and warehouse that every step works on."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, Engine

from sharedprint.config import Config, load_config
from sharedprint.config.loading import find_config, find_home
from sharedprint.config.model import Source
from sharedprint.disclosure import commitments
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import home as homes
from sharedprint.quality.rule_list import all_rules, check_rule_codes
from sharedprint.warehouse import database, deriving, locks, schema
from sharedprint.warehouse.database import WAREHOUSE_LOCK
from sharedprint.warehouse.linking import ALL_BIBS, relink
from sharedprint.warehouse.policy import apply_policy, publish_rules, require_sources


@dataclass(frozen=True)
class Workspace:
    home: Path
    config: Config
    engine: Engine
    # In a rehearsal every step works in this one transaction, which is then rolled back.
    rehearsal: Connection | None = None

    def source(self, name: str) -> Source:
        return self.config.source(name)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        if self.rehearsal:
            yield self.rehearsal
            return
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, lock: str | None = WAREHOUSE_LOCK) -> Iterator[Connection]:
        """A transaction that overlaps no other with the same lock; on SQLite, no other writer."""
        if self.rehearsal:
            if lock:
                database.hold_lock(self.rehearsal, lock)
            yield self.rehearsal
            return
        self.require_own_home()
        with database.writing(self.engine, lock) as connection:
            yield connection

    @contextmanager
    def changing(self) -> Iterator[Connection]:
        """Take the warehouse's lock, and first apply today's configuration to what is stored."""
        with self.writing() as connection:
            _apply_configuration(connection, self.config)
            yield connection

    @contextmanager
    def rehearsing(self) -> Iterator["Workspace"]:
        """A workspace for a dry run: its steps see each other's work, and none of it is kept."""
        with self.writing() as connection:
            savepoint = connection.begin_nested()
            yield replace(self, rehearsal=connection)
            savepoint.rollback()

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        """Exclude other processes, on any machine that shares a PostgreSQL warehouse.

        Take it before `writing`, never inside, or two steps could wait for each other.
        """
        if self.rehearsal:
            yield
            return
        self.require_own_home()
        if database.is_postgresql(self.engine):
            with self.engine.begin() as connection:
                locks.take_advisory(connection, name)
                yield
        else:
            file = FileLock(self.home / "locks" / f"{re.sub(r'[^A-Za-z0-9_-]', '_', name)}.lock")
            locks.take(name, partial(_try_file, file), self.engine.get_execution_options()["wait"])
            try:
                yield
            finally:
                file.release()

    def require_own_home(self) -> None:
        """Asked before every write, as a folder can be unmounted in the middle of a run."""
        with self.engine.connect() as connection:
            if homes.is_tied(connection, self.home):
                return
        with database.writing(self.engine, "home") as connection:
            if fault := homes.mismatch(connection, self.home):
                raise SharedPrintError(fault)
            homes.tie(connection, self.home)

    def adopt_home(self) -> list[str]:
        """Make this the warehouse's home. Gives the archived files that it lacks."""
        with database.writing(self.engine) as connection:
            homes.adopt(connection, self.home)
            return homes.missing_files(connection, self.home)


def warehouse_url(home: Path, config: Config) -> str | URL:
    named = os.environ.get("SHAREDPRINT_WAREHOUSE_URL") or config.warehouse.url
    return named or URL.create("sqlite", database=str(home / "warehouse.sqlite"))


@contextmanager
def open_workspace(
    home: Path | None = None,
    config_path: Path | None = None,
    *,
    wait: bool = True,
    create: bool = True,
) -> Iterator[Workspace]:
    """Create the warehouse on first use, and bring it up to date after an upgrade.

    Without `wait`, a lock that another step holds raises `Busy`. Without `create`, there must be
    a configuration file or a warehouse already: a worker that finds neither has lost its home.
    """
    home = find_home(home)
    config = load_config(config_path, home)
    check_rule_codes(config)
    if home.exists() and not home.is_dir():
        raise UsageError(f"The home {home} is a file; it must be a folder.")
    address = warehouse_url(home, config)
    is_new = isinstance(address, URL) and not Path(str(address.database)).exists()
    if is_new and not create and not find_config(config_path, home):
        raise SharedPrintError(
            f"The home {home} has no configuration and no warehouse. Check that it is mounted;"
            " if it is new, run `sharedprint init`."
        )
    engine = database.open_engine(address, wait)
    try:
        with database.plain_errors(engine):
            if homes.holds_warehouse(engine, home):
                home.mkdir(parents=True, exist_ok=True)
            schema.upgrade(engine, partial(_derive_after_upgrade, home, config))
            yield Workspace(home, config, engine)
    finally:
        engine.dispose()


def _apply_configuration(connection: Connection, config: Config) -> None:
    if outdated := deriving.outdated_sources(connection, config):
        require_sources(connection, config)
        deriving.derive_again(connection, config, outdated)
    apply_policy(connection, config)
    publish_rules(connection, config, all_rules())


def _derive_after_upgrade(home: Path, config: Config, connection: Connection) -> None:
    """An analyst with only the URL may be the first to come, without the library's configuration.

    Then the stored symbols and suppressions stay, and unknown sources get the default settings
    until a step brings their own.
    """
    sources = deriving.loaded_sources(connection)
    if not sources:
        return
    unknown = {name: Source(any_org_code=True) for name in sources if name not in config.sources}
    completed = config.model_copy(update={"sources": config.sources | unknown})
    deriving.derive_again(connection, completed, sources)
    publish_rules(connection, config, all_rules())
    if unknown or homes.mismatch(connection, home):
        relink(connection, completed, ALL_BIBS)
    else:
        apply_policy(connection, config)
        commitments.refresh(connection, config, date.today())


def _try_file(file: FileLock) -> bool:
    try:
        file.acquire(blocking=False)
    except Timeout:
        return False
    return True
