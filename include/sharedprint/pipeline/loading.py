"""Split, stage, check, then accept: the steps that take archived files into the warehouse.

Each step is one transaction, so one that fails or is killed leaves nothing, and can be repeated.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection, update

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.parallel import Progress
from sharedprint.pipeline import planning
from sharedprint.pipeline.archive import is_intact
from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality import gate
from sharedprint.quality.commitment_tally import CommitmentTally, tally_of_load
from sharedprint.quality.report import report_path, write_report
from sharedprint.quality.verdict import Verdict, verdict_of
from sharedprint.warehouse import acceptance, deriving, loads, pieces
from sharedprint.warehouse.bulk import analyze, tables_in
from sharedprint.warehouse.database import hold_lock
from sharedprint.warehouse.loads import Counts, Load
from sharedprint.warehouse.pieces import Piece
from sharedprint.warehouse.source_files import SourceFile, files_by_id, files_of_load
from sharedprint.warehouse.splitting import split_load
from sharedprint.warehouse.tables import raw


class Split(NamedTuple):
    load: Load
    counts: Counts
    # Those that are still to be staged.
    pieces: list[Piece]

    @property
    def load_id(self) -> int:
        return self.load.load_id

    @property
    def summary(self) -> str:
        load = self.load
        what = f"Load {load.load_id} ({load.source}, {load.file_date}): {self.counts}."
        if not self.pieces:
            return f"{what} Nothing is left to stage."
        records = sum(piece.record_count for piece in self.pieces)
        return f"{what} Left to stage: records {records:,}, pieces {len(self.pieces)}."


class LoadResult(NamedTuple):
    load: Load
    counts: Counts
    report: Path | None
    verdict: Verdict | None = None
    commitments: CommitmentTally | None = None

    @property
    def status(self) -> loads.Status:
        return self.load.status

    @property
    def summary(self) -> str:
        load = self.load
        status = load.status if self.report else f"would be {load.status}"
        what = f"Load {load.load_id} ({load.source}, {load.file_date}) {status}"
        caveat = "It is cut short, so it deletes nothing by absence." if load.is_cut_short else ""
        return " ".join(filter(None, [f"{what}: {self.counts}.", load.note, caveat]))


def _unseen(_records: int) -> None:
    """The progress of a step that nobody watches."""


def split(
    workspace: Workspace,
    file_ids: Sequence[int],
    reprocess: bool = False,
    progress: Progress = _unseen,
) -> Split:
    """Store the records of one source's files of one date as a load, parted into pieces.

    Files that are in a load already are not read again, unless `reprocess` asks for it.
    """
    with workspace.reading() as connection:
        given = files_by_id(connection, file_ids)
    source = given[0].source
    workspace.source(source)
    with workspace.writing(f"split {source}") as connection:
        if source not in deriving.loaded_sources(connection):
            deriving.mark_current(connection, workspace.config, source)
        read_under = deriving.fingerprint(workspace.config, source)
        if files := planning.files_to_stage(connection, given, reprocess, read_under):
            _require_intact(workspace, files)
            load = split_load(connection, workspace.config, workspace.home, files, progress)
        else:
            load = _latest_load_of(connection, given)
        counts = loads.counts_of(connection, load.load_id)
        return Split(load, counts, pieces.unstaged(connection, load.load_id))


def stage_piece(
    workspace: Workspace, load_id: int, number: int, progress: Progress = _unseen
) -> str:
    """Stage one piece, unless that is done, and give a sentence for the log."""
    config, this = workspace.config, raw.piece.c.number == number
    with workspace.writing(None) as connection:
        hold_lock(connection, deriving.STAGE_ROWS_LOCK, shared=True)
        hold_lock(connection, f"load {load_id} piece {number}")
        source = loads.get_load(connection, load_id).source
        workspace.source(source)
        found = pieces.pieces_of(connection, load_id, this)
        if not found:
            raise UsageError(f"Load {load_id} has no piece {number}.")
        piece = found[0]
        if piece.is_staged:
            return f"Piece {number} of load {load_id} was staged before."
        if source not in deriving.outdated_sources(connection, config):
            deriving.stage_piece(connection, config, piece, progress)
            pieces.mark_staged(connection, load_id, this)
            return f"Staged piece {number} of load {load_id}: {piece.kind} {piece.record_count:,}."
    with workspace.changing():
        return f"The settings of {source} have changed, so all its records were staged again."


def stage(
    workspace: Workspace,
    file_ids: Sequence[int],
    reprocess: bool = False,
    progress: Progress = _unseen,
) -> int:
    """Split the files and stage every piece, one after another. Gives the load's id."""
    parted = split(workspace, file_ids, reprocess, progress)
    for piece in parted.pieces:
        # Its records were counted when they were read, so this only shows that work goes on.
        stage_piece(workspace, piece.load_id, piece.number, lambda _records: progress(0))
    with workspace.writing(None) as connection:
        _whole_load(connection, parted.load_id)
    return parted.load_id


def check(workspace: Workspace, load_id: int, force: bool = False) -> LoadResult:
    """Put a staged or held load through the gate."""
    with workspace.changing() as connection:
        load = _whole_load(connection, load_id)
        if load.status in ("staged", "held"):
            gate.decide(connection, workspace.config, load, force)
        return _result(workspace, connection, load_id)


def release(workspace: Workspace, load_id: int) -> LoadResult:
    """Accept a held or withdrawn load as it is."""
    with workspace.changing() as connection:
        load = _whole_load(connection, load_id)
        workspace.source(load.source)
        if load.status != "accepted":
            _require_latest(connection, load)
            acceptance.accept(connection, workspace.config, load, f"Released when {load.status}.")
        return _result(workspace, connection, load_id)


def withdraw(workspace: Workspace, load_id: int) -> LoadResult:
    """Take a load out of the current state, or set a held one aside. Its records are kept."""
    with workspace.changing() as connection:
        load = _whole_load(connection, load_id)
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
            for load in loads.find_loads(connection, raw.load.c.status != "staging")
        ]


def _whole_load(connection: Connection, load_id: int) -> Load:
    """A load comes into sight here, once all its pieces are staged."""
    if loads.get_load(connection, load_id).status == "staging":
        if lacking := [str(piece.number) for piece in pieces.unstaged(connection, load_id)]:
            raise SharedPrintError(
                f"Load {load_id} is not wholly staged: it lacks piece {', '.join(lacking)}."
                " Run its stage tasks, or the same command, again."
            )
        still = (raw.load.c.load_id == load_id, raw.load.c.status == "staging")
        connection.execute(update(raw.load).where(*still).values(status="staged"))
        analyze(connection, *tables_in("raw"), *tables_in("stage"))
    return loads.get_load(connection, load_id)


def _latest_load_of(connection: Connection, files: Sequence[SourceFile]) -> Load:
    """Of several loads, one that still waits for a decision."""
    found = loads.overlapping(connection, files)
    rank = {"staging": 3, "staged": 3, "held": 2, "accepted": 1}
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
    commitments = tally_of_load(connection, load)
    if report:
        write_report(connection, load, report, commitments)
    counts = loads.counts_of(connection, load_id)
    return LoadResult(load, counts, report, verdict_of(connection, load), commitments)
