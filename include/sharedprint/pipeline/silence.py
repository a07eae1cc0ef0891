"""Find what should have happened by now and has not, for the hourly alert and for `doctor`.

The sentences name dates and never ages, so that they stay the same from one hour to the next.
"""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, exists, func, select

from sharedprint.config.model import Schedule
from sharedprint.disclosure import ledger
from sharedprint.pipeline import delivery
from sharedprint.pipeline.weekly import load_name
from sharedprint.pipeline.weeks import Week, local_time, week_ended_by
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer.arrivals import EXPORT_ROLES
from sharedprint.warehouse import database, loads
from sharedprint.warehouse.tables import ledger as ledger_tables
from sharedprint.warehouse.tables import raw


def find_silence(workspace: Workspace, moment: datetime | None = None) -> list[str]:
    """A sentence for each thing that is overdue. `moment` is in UTC with no zone."""
    moment = moment or database.now()
    return [*_undisclosed(workspace, moment), *_unanswered(workspace, moment)]


def _undisclosed(workspace: Workspace, moment: datetime) -> Iterator[str]:
    schedule = workspace.config.schedule
    allowed_since = moment - timedelta(hours=schedule.deadline_hours)
    week = week_ended_by(schedule, allowed_since)
    deadline = week.hours_after(schedule.deadline_hours)
    # What came after the deadline gets as long again, as it may be on its way at this moment.
    cutoff = max(deadline.astimezone(UTC).replace(tzinfo=None), allowed_since)
    with workspace.reading() as connection:
        if not _expects_weeks(connection, schedule):
            return
        awaited = [name for name, source in workspace.config.sources.items() if source.changes]
        causes = [_source_cause(connection, name, week) for name in awaited]
        causes += _receiver_causes(connection, cutoff)
    for cause in filter(None, causes):
        yield (
            f"The week ending {week.last_day} was not disclosed by"
            f" {deadline:%Y-%m-%d %H:%M %Z}: {cause}"
        )


def _expects_weeks(connection: Connection, schedule: Schedule) -> bool:
    """A library that loads files by hand keeps to no schedule, unless it says so."""
    if schedule.watch == "fetched":
        return bool(connection.scalar(select(exists().select_from(raw.sighting))))
    return schedule.watch == "always"


def _source_cause(connection: Connection, source: str, week: Week) -> str | None:
    """A later week's export will do, and a load that somebody withdrew is no silence."""
    file, load = raw.file.c, raw.load.c
    exports = select(file.file_id).where(
        file.source == source, file.role.in_(EXPORT_ROLES), file.file_date >= week.first_day
    )
    of_exports = select(raw.load_file.c.load_id).where(raw.load_file.c.file_id.in_(exports))
    found = loads.find_loads(connection, load.load_id.in_(of_exports), load.status != "replaced")
    if any(each.status in ("accepted", "withdrawn") for each in found):
        return None
    if held := [each for each in found if each.status == "held"]:
        return f"{load_name(held[0])} is held. Release or withdraw it."
    if connection.scalar(select(exports.exists())):
        return f"the export from {source} is archived, but not loaded. Run `voyager_weekly`."
    return (
        f"no export has come from {source}. See that it was made,"
        " and that `voyager_weekly` is not paused."
    )


def _receiver_causes(connection: Connection, cutoff: datetime) -> Iterator[str]:
    load, batch = raw.load.c, ledger_tables.batch.c
    changed = connection.scalar(
        select(func.max(load.decided_at)).where(load.change_number.is_not(None))
    )
    if changed and changed <= cutoff and (behind := delivery.behind(connection)):
        yield (
            f"nothing has been built for {', '.join(behind)} since the last load."
            " See that `disclosure` is not paused, and run it."
        )
    unsent = (batch.status.in_(("built", "waiting", "failed")), batch.built_at <= cutoff)
    for each in ledger.find_batches(connection, *unsent):
        yield f"the {each.receiver} batch {each.label} has not been uploaded. Run `disclosure`."


def _unanswered(workspace: Workspace, moment: datetime) -> Iterator[str]:
    schedule, load = workspace.config.schedule, raw.load.c
    with workspace.reading() as connection:
        waiting = {
            load_name(each): connection.execute(
                select(load.decided_at).where(load.load_id == each.load_id)
            ).scalar_one()
            for each in loads.find_loads(connection, load.status == "held")
        }
    for receiver in delivery.RECEIVERS:
        for result in delivery.held_batches(workspace, receiver):
            if result.needs_answer:
                waiting[f"The {receiver} batch {result.batch.label}"] = result.batch.built_at
    for name, asked in waiting.items():
        if moment - asked >= timedelta(days=schedule.question_days):
            day = local_time(schedule, asked).date()
            yield f"{name} has waited for an answer since {day}. See Required Actions in Airflow."
