"""The home folder, configuration and warehouse that every step works on."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine

from sharedprint.config import Config, load_config
from sharedprint.config.loading import find_home
from sharedprint.config.model import Source
from sharedprint.errors import UsageError
from sharedprint.quality.catalogue import all_rules, check_rule_codes
from sharedprint.warehouse import database, schema
from sharedprint.warehouse.policy import apply_policy, publish_rules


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
    def writing(self) -> Iterator[Connection]:
        """A transaction that no other writer overlaps."""
        if self.rehearsal:
            yield self.rehearsal
            return
        with database.writing(self.engine) as connection:
            yield connection

    @contextmanager
    def changing(self) -> Iterator[Connection]:
        """The same, with today's configuration first applied to the current state."""
        with self.writing() as connection:
            apply_policy(connection, self.config)
            publish_rules(connection, self.config, all_rules())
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
        elif database.is_postgresql(self.engine):
            with self.engine.begin() as connection:
                database.advisory_lock(connection, name)
                yield
        else:
            with FileLock(self.home / "locks" / f"{re.sub(r'[^A-Za-z0-9_-]', '_', name)}.lock"):
                yield


def warehouse_url(home: Path, config: Config) -> str | URL:
    named = os.environ.get("SHAREDPRINT_WAREHOUSE_URL") or config.warehouse.url
    return named or URL.create("sqlite", database=str(home / "warehouse.sqlite"))


@contextmanager
def open_workspace(
    home: Path | None = None, config_path: Path | None = None
) -> Iterator[Workspace]:
    """Create the home and warehouse on first use, and migrate them after an upgrade."""
    home = find_home(home)
    config = load_config(config_path, home)
    check_rule_codes(config)
    if home.exists() and not home.is_dir():
        raise UsageError(f"The home {home} is a file; it must be a folder.")
    home.mkdir(parents=True, exist_ok=True)
    engine = database.open_engine(warehouse_url(home, config))
    try:
        with database.plain_errors(engine):
            schema.upgrade(engine)
            yield Workspace(home, config, engine)
    finally:
        engine.dispose()
