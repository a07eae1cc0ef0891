"""This week at a glance: what came from each source, and what went to each receiver."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.pipeline.delivery import RECEIVERS, held_batches
from sharedprint.pipeline.silence import find_silence
from sharedprint.pipeline.weeks import Week, week_ended_by
from sharedprint.transfer.arrivals import EXPORT_ROLES
from sharedprint.warehouse.database import now
from sharedprint_pages.batches import BATCHES
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import NoWarehouse, Row, Rows, reading, rows

router = APIRouter()

_NEWEST_EXPORT = (
    "SELECT MAX(file_date) FROM raw_file WHERE source = :source AND role IN :export_roles"
)
_NEWEST_LOAD = """
SELECT * FROM loads WHERE source = :source AND status <> 'replaced'
ORDER BY file_date DESC, load_id DESC LIMIT 1
"""
_HELD_LOADS = "SELECT * FROM loads WHERE status = 'held' ORDER BY file_date, load_id"
_NEWEST_BATCH = "SELECT * FROM deliveries WHERE receiver = :receiver ORDER BY batch_id DESC LIMIT 1"
_WEEK_TOTALS = """
SELECT COUNT(*) AS batch_count, COALESCE(SUM(title_count), 0) AS title_count,
  COALESCE(SUM(withdrawal_count), 0) AS withdrawal_count
FROM deliveries WHERE receiver = :receiver AND status <> 'held' AND batch_date >= :first_day
"""
_WEEK_STATES = f"""
SELECT state FROM ({BATCHES}) AS batch WHERE receiver = :receiver AND batch_date >= :first_day
  AND status = 'delivered' ORDER BY state = 'uploaded'
"""
_UNDELIVERED = """
SELECT * FROM deliveries WHERE status NOT IN ('delivered', 'superseded')
ORDER BY status NOT IN ('held', 'failed'), batch_id
"""


class SourceWeek(NamedTuple):
    name: str
    state: str
    newest_export: date | None
    load: Row | None


class ReceiverWeek(NamedTuple):
    name: str
    state: str
    totals: Row
    batch: Row | None


@router.get("/")
def this_week(request: Request) -> Response:
    moment = now()
    with reading() as (workspace, connection):
        config = workspace.config
        week = week_ended_by(config.schedule, moment)
        sources = [_source_week(connection, config, name, moment) for name in config.sources]
        if not any(source.newest_export or source.load for source in sources):
            raise NoWarehouse(workspace.home)
        undelivered = rows(connection, _UNDELIVERED)
        return render(
            request,
            "week.html",
            week=week,
            deadline=week.hours_after(config.schedule.wait_hours),
            silence=find_silence(workspace, moment),
            sources=sources,
            receivers=[_receiver_week(connection, name, week, undelivered) for name in RECEIVERS],
            held_batches={
                result.batch.batch_id: result
                for name in RECEIVERS
                for result in held_batches(workspace, name)
            },
            held_loads=rows(connection, _HELD_LOADS),
            stopped_batches=[batch for batch in undelivered if batch.status in ("held", "failed")],
        )


def _source_week(connection: Connection, config: Config, name: str, moment: datetime) -> SourceWeek:
    [(newest,)] = rows(connection, _NEWEST_EXPORT, source=name, export_roles=list(EXPORT_ROLES))
    newest_export = date.fromisoformat(str(newest)) if newest else None
    load = next(iter(rows(connection, _NEWEST_LOAD, source=name)), None)

    if config.sources[name].changes and (lateness := _lateness(config, newest_export, moment)):
        state = lateness
    elif newest_export and (not load or str(load.file_date) < str(newest_export)):
        state = "fetched"
    else:
        state = load.status if load else "none yet"
    return SourceWeek(name, state, newest_export, load)


def _lateness(config: Config, newest_export: date | None, moment: datetime) -> str | None:
    """While this week's file may still come, a source is overdue only for an earlier week's."""
    schedule, newest = config.schedule, newest_export or date.min
    if newest < week_ended_by(schedule, moment - timedelta(hours=schedule.wait_hours)).first_day:
        return "overdue"
    return "awaited" if newest < week_ended_by(schedule, moment).first_day else None


def _receiver_week(
    connection: Connection, name: str, week: Week, undelivered: Rows
) -> ReceiverWeek:
    of_week = {"receiver": name, "first_day": str(week.first_day)}
    [totals] = rows(connection, _WEEK_TOTALS, **of_week)
    settled = next((row.state for row in rows(connection, _WEEK_STATES, **of_week)), "nothing new")
    state = next((batch.status for batch in undelivered if batch.receiver == name), settled)
    newest = next(iter(rows(connection, _NEWEST_BATCH, receiver=name)), None)
    return ReceiverWeek(name, state, totals, newest)
