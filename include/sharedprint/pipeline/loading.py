"""Stage, check, then accept: the steps that take archived files into the warehouse."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import planning
from sharedprint.pipeline.archive import is_intact
from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality import gate
from sharedprint.quality.report import report_path, write_report
from sharedprint.warehouse import acceptance, loads
from sharedprint.warehouse.files import SourceFile, files_by_id, files_of_load
from sharedprint.warehouse.loads import Counts, Load
from sharedprint.warehouse.staging import Progress, stage_load


class LoadResult(NamedTuple):
    load: Load
    counts: Counts
    report: Path | None

    @property
    def status(self) -> loads.Status:
        return self.load.status

    @property
    def summary(self) -> str:
        load = self.load
        status = load.status if self.report else f"would be {load.status}"
        what = f"Load {load.load_id} ({load.source}, {load.file_date}) {status}"
        return f"{what}: {self.counts}. {load.note}".rstrip()


def stage(
    workspace: Workspace,
    file_ids: Sequence[int],
    reprocess: bool = False,
    progress: Progress = lambda _records: None,
) -> int:
    """Stage one source's files of one date, and give the load's id.

    Files that are in a load already are not staged again, unless `reprocess` asks for it.
    """
    with workspace.writing() as connection:
        given = files_by_id(connection, file_ids)
        workspace.source(given[0].source)
        files = planning.files_to_stage(connection, given, reprocess)
        if not files:
            return _latest_load_of(connection, given).load_id
        _require_intact(workspace, files)
        return stage_load(connection, workspace.config, workspace.home, files, progress).load_id


def check(workspace: Workspace, load_id: int, force: bool = False) -> LoadResult:
    """Put a staged or held load through the gate."""
    with workspace.changing() as connection:
        load = loads.get_load(connection, load_id)
        if load.status in ("staged", "held"):
            gate.decide(connection, workspace.config, load, force)
        return _result(workspace, connection, load_id)


def release(workspace: Workspace, load_id: int) -> LoadResult:
    """Accept a held or withdrawn load as it is."""
    with workspace.changing() as connection:
        load = loads.get_load(connection, load_id)
        workspace.source(load.source)
        if load.status != "accepted":
            _require_latest(connection, load)
            acceptance.accept(connection, workspace.config, load, f"Released when {load.status}.")
        return _result(workspace, connection, load_id)


def withdraw(workspace: Workspace, load_id: int) -> LoadResult:
    """Take a load out of the current state, or set a held one aside. Its records are kept."""
    with workspace.changing() as connection:
        load = loads.get_load(connection, load_id)
        if load.status == "replaced":
            raise UsageError(f"Load {load_id} is not in force. {load.note}")
        acceptance.withdraw(connection, workspace.config, load)
        return _result(workspace, connection, load_id)


def all_loads(workspace: Workspace) -> list[LoadResult]:
    with workspace.reading() as connection:
        return [
            LoadResult(
                load, loads.counts_of(connection, load.load_id), report_path(workspace.home, load)
            )
            for load in loads.find_loads(connection)
        ]


def _latest_load_of(connection: Connection, files: Sequence[SourceFile]) -> Load:
    """Of several loads, one that still waits for a decision."""
    found = loads.overlapping(connection, files)
    rank = {"staged": 3, "held": 2, "accepted": 1}
    return max(found, key=lambda load: (rank.get(load.status, 0), load.load_id))


def _require_intact(workspace: Workspace, files: Sequence[SourceFile]) -> None:
    for file in files:
        if not is_intact(workspace, file):
            raise SharedPrintError(
                f"The archived file {workspace.home / file.path} is missing or altered;"
                " restore it from a backup."
            )


def _require_latest(connection: Connection, load: Load) -> None:
    others = loads.overlapping(connection, files_of_load(connection, load.load_id))
    later = [other for other in others if other.load_id > load.load_id]
    if load.status == "replaced" or any(other.status == "accepted" for other in later):
        raise UsageError(f"Load {load.load_id} has been replaced by a later load of its files.")


def _result(workspace: Workspace, connection: Connection, load_id: int) -> LoadResult:
    load = loads.get_load(connection, load_id)
    report = None if workspace.rehearsal else report_path(workspace.home, load)
    if report:
        write_report(connection, load, report)
    return LoadResult(load, loads.counts_of(connection, load_id), report)
