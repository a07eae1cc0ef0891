"""Write loads' reports again after the batches are built, so that they say what was sent."""

from sqlalchemy import Connection

from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality.commitment_tally import CommitmentTally, tally_of_load
from sharedprint.quality.report import report_path, write_report
from sharedprint.warehouse import changes, loads, settings
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.tables import raw

_REPORTED = "loads reported"


def refresh_report(workspace: Workspace, load: Load) -> CommitmentTally:
    with workspace.reading() as connection:
        return _refresh(workspace, connection, load)


def refresh_reports(workspace: Workspace) -> list[str]:
    """For the loads accepted since the last call. Gives their commitments as lines for a log."""
    lines = []
    with workspace.writing() as connection:
        after = int(settings.read(connection, _REPORTED) or 0)
        is_new = raw.load.c.status == "accepted", raw.load.c.change_number > after
        for load in loads.find_loads(connection, *is_new):
            lines.append(f"Load {load.load_id} ({load.source}, {load.file_date}):")
            lines += _refresh(workspace, connection, load).lines
        settings.write(connection, _REPORTED, str(changes.latest_number(connection)))
    return lines


def _refresh(workspace: Workspace, connection: Connection, load: Load) -> CommitmentTally:
    tally = tally_of_load(connection, load)
    if not workspace.rehearsal:
        write_report(connection, load, report_path(workspace.home, load), tally)
    return tally
