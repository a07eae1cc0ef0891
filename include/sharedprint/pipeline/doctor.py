"""Look over an installation, and say what to mend."""

import shutil
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.config.loading import find_config
from sharedprint.disclosure import ledger
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.melvyl.locations import read_locations
from sharedprint.pipeline.home import mismatch, missing_files
from sharedprint.pipeline.silence import find_silence
from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality.suite_checks import suite_faults
from sharedprint.quality.verdict import verdict_of
from sharedprint.warehouse import loads
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.database import is_postgresql
from sharedprint.warehouse.policy import require_sources
from sharedprint.warehouse.tables import ledger as ledger_tables
from sharedprint.warehouse.tables import raw

FOLDERS = ("archive", "outbox", "reports", "spool")
LOW_DISK = 2**30


class Diagnosis(NamedTuple):
    level: Literal["ok", "note", "mend"]
    sentence: str


def examine(workspace: Workspace, config_path: Path | None) -> Iterator[Diagnosis]:
    """Opening the workspace has shown the configuration valid and the warehouse in reach."""
    path = find_config(config_path, workspace.home)
    if path:
        yield Diagnosis("ok", f"The configuration {path} is valid.")
    else:
        yield Diagnosis(
            "note", "UCLA's configuration is in use; `sharedprint init` writes your own."
        )
    yield from _policy(workspace.config)
    yield from _folders(workspace.home)
    with workspace.reading() as connection:
        yield from _warehouse(workspace, connection)
        yield from _suites(workspace.config, connection)
        yield from _waiting_for_people(connection)
    yield from _silence(workspace)
    if not find_spec("airflow"):
        yield Diagnosis("note", "Airflow is not here; the DAGs and demo need sharedprint[airflow].")


def _policy(config: Config) -> Iterator[Diagnosis]:
    if config.melvyl.locations_file:
        try:
            count = len(read_locations(Path(config.melvyl.locations_file)))
            yield Diagnosis("ok", f"The location table has {count:,} locations.")
        except SharedPrintError as error:
            yield Diagnosis("mend", str(error))
    for symbol in dict.fromkeys(location.symbol for location in config.locations):
        settings = config.symbols[symbol]
        lacking = [
            key for key in ("collection_id", "delete_collection_id") if not getattr(settings, key)
        ]
        if lacking:
            keys = " and ".join(lacking)
            yield Diagnosis(
                "note", f"Set {keys} in [symbols.{symbol}], or OCLC cannot take its files."
            )
        if not config.oclc_connection(symbol):
            yield Diagnosis(
                "note", f"{symbol} has no OCLC connection; its files stay in the outbox."
            )
    if not config.papr.connection:
        yield Diagnosis("note", "PAPR has no connection; its files stay in the outbox.")
    if not config.schedule.notify:
        yield Diagnosis("note", "Nobody is mailed about failures; set notify in [schedule].")


def _folders(home: Path) -> Iterator[Diagnosis]:
    faults = []
    for folder in [home, *(home / name for name in FOLDERS)]:
        try:
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            faults.append(f"Make {folder} a folder that can be written to: {error.strerror}.")
    if not faults and (home / "spool").stat().st_dev != (home / "outbox").stat().st_dev:
        faults.append("Put spool and outbox on one file system: batches move by renaming.")
    if (free := shutil.disk_usage(home).free) < LOW_DISK:
        faults.append(f"Free some space: {home} has only {free // 2**20} MB.")
    yield from (Diagnosis("mend", fault) for fault in faults)
    if not faults:
        yield Diagnosis(
            "ok", f"The home {home} can be written to, and has {free / 2**30:,.0f} GB free."
        )


def _warehouse(workspace: Workspace, connection: Connection) -> Iterator[Diagnosis]:
    kind = "PostgreSQL" if is_postgresql(connection) else "SQLite"
    yield Diagnosis("ok", f"The {kind} warehouse answers, and its tables are up to date.")
    try:
        require_sources(connection, workspace.config)
    except SharedPrintError as error:
        yield Diagnosis("mend", str(error))
    if is_postgresql(connection) and run(connection, "SHOW is_superuser").scalar() == "on":
        yield Diagnosis(
            "note",
            "The warehouse URL names a superuser, whose queries can reach the server's files."
            " Use an ordinary role, above all for analysts.",
        )
    if stranger := mismatch(connection, workspace.home):
        yield Diagnosis("mend", stranger)
    elif lost := missing_files(connection, workspace.home):
        yield Diagnosis(
            "mend",
            f"The archive lacks {len(lost):,} of its files, first {lost[0]}:"
            " restore them, or give the home that belongs to this warehouse.",
        )


def _suites(config: Config, connection: Connection) -> Iterator[Diagnosis]:
    faults = list(suite_faults(connection, config))
    yield from (Diagnosis("mend", fault) for fault in faults)
    if config.gate.suites and not faults:
        yield Diagnosis("ok", "Each expectation in your own suites can be evaluated.")


def _silence(workspace: Workspace) -> Iterator[Diagnosis]:
    try:
        yield from (Diagnosis("mend", sentence) for sentence in find_silence(workspace))
    except UsageError as error:
        yield Diagnosis("mend", str(error))


def _waiting_for_people(connection: Connection) -> Iterator[Diagnosis]:
    for load in loads.find_loads(connection, raw.load.c.status == "held"):
        advice = " ".join(verdict_of(connection, load).advice)
        yield Diagnosis("mend", f"Load {load.load_id} waits for a decision. {load.note} {advice}")
    for load in loads.find_loads(connection, raw.load.c.status == "staging"):
        remedy = "if no run is at work on it, run its week again"
        yield Diagnosis("note", f"Load {load.load_id} ({load.source}) is half staged; {remedy}.")
    status = ledger_tables.batch.c.status
    for batch in ledger.find_batches(connection, status == "held"):
        yield Diagnosis("mend", f"The {batch.receiver} batch {batch.label} is held. {batch.note}")
    for batch in ledger.find_batches(connection, status == "failed"):
        remedy = "mend the cause given in the `deliveries` view, and the next run sends it"
        yield Diagnosis("mend", f"The {batch.receiver} batch {batch.label} failed to go; {remedy}.")
