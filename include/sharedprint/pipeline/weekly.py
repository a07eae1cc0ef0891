"""What a scheduled, a manual and a backfill run each do for one source."""

import logging
from contextlib import nullcontext
from datetime import UTC, date, datetime, timedelta

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import loading, planning
from sharedprint.pipeline.fetch import Fetched, fetch, missing_partner
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect
from sharedprint.transfer.arrivals import EXPORT_ROLES
from sharedprint.warehouse import loads
from sharedprint.warehouse.files import files_by_id, find_files
from sharedprint.warehouse.tables import raw

log = logging.getLogger(__name__)

# The first and last file dates, both included.
Days = tuple[date, date]


class NeedsAttention(SharedPrintError):
    """A source is overdue or a load is held, which a retry cannot mend."""


def await_week(
    workspace: Workspace, source: str, connect: Connect, week: Days, due: datetime
) -> bool:
    """Fetch whatever has come, late files too. False means: look again later."""
    deadline = due + timedelta(hours=workspace.config.schedule.wait_hours)
    try:
        fetched = fetch(workspace, source, connect, until=week[1])
        awaited = _unfinished(fetched, week) or _absent(workspace, source, week)
    except SharedPrintError as error:
        if isinstance(error, UsageError) or datetime.now(UTC) >= deadline:
            raise
        awaited = str(error)
    if not awaited:
        return True
    if datetime.now(UTC) >= deadline:
        raise NeedsAttention(f"The source {source} is overdue. {awaited}")
    log.info("Waiting for %s until %s. %s", source, deadline, awaited)
    return False


def fetch_up_to(workspace: Workspace, source: str, connect: Connect, day: date) -> None:
    """Take what is there now, and wait for nothing."""
    fetch(workspace, source, connect, until=day)
    if absent := _absent(workspace, source, (day - timedelta(days=6), day)):
        log.warning("%s", absent)


def fetch_past_week(workspace: Workspace, source: str, connect: Connect, week: Days) -> None:
    """The server is asked first, as it may have a corrected file; the archive will do without."""
    try:
        fetch(workspace, source, connect, since=week[0], until=week[1])
    except SharedPrintError as error:
        if _absent(workspace, source, week):
            raise
        log.warning("%s The archived files are used.", error)
    if absent := _absent(workspace, source, week):
        log.warning("%s", absent)


def load_source(
    workspace: Workspace,
    source: str,
    days: Days,
    *,
    run_start: datetime,
    reprocess: bool = False,
    force: bool = False,
    dry_run: bool = False,
) -> list[int]:
    """Stage and check what is archived, oldest first. A held load is told after the rest are in."""
    with (
        workspace.lock(f"load {source}"),
        workspace.rehearsing() if dry_run else nullcontext(workspace) as working,
    ):
        load_ids = []
        for file_ids in planning.plan_loads(
            working, source, since=days[0], until=days[1], reprocess=reprocess, force=force
        ):
            if lack := _lacking(working, source, file_ids):
                log.warning("Not loaded yet: %s", lack)
                continue
            load_ids.append(loading.stage(working, file_ids, reprocess))
            log.info("%s", loading.check(working, load_ids[-1], force).summary)
        held = _held_since(working, source, days, run_start)
    if held:
        state = "would be held" if dry_run else "is held"
        raise NeedsAttention(
            " ".join(
                f"Load {load.load_id} ({source}, {load.file_date}) {state}. {load.note}"
                for load in held
            )
        )
    return load_ids


def _unfinished(fetched: Fetched, week: Days) -> str:
    """An older week's stray half of a pair is no reason to wait."""
    return " ".join(why for (day, _), why in fetched.left.items() if not day or day >= week[0])


def _absent(workspace: Workspace, source: str, week: Days) -> str:
    settings, file = workspace.source(source), raw.file.c
    in_week = (file.source == source, file.file_date.between(*week), file.role.in_(EXPORT_ROLES))
    with workspace.reading() as connection:
        if not settings.changes or find_files(connection, *in_week):
            return ""
    return (
        f"No {' with '.join(settings.changes)} dated from {week[0]} to {week[1]} "
        f"has come to the folder {settings.folder}."
    )


def _lacking(workspace: Workspace, source: str, file_ids: list[int]) -> str:
    """A fetch that was killed may have archived one half of a pair."""
    with workspace.reading() as connection:
        kinds = {(file.file_date, file.role) for file in files_by_id(connection, file_ids)}
    return " ".join(filter(None, (missing_partner(workspace, source, *kind) for kind in kinds)))


def _held_since(workspace: Workspace, source: str, days: Days, start: datetime) -> list[loads.Load]:
    """From the warehouse, since an attempt that was killed may have held a load and told nobody."""
    load = raw.load.c
    moment = start.astimezone(UTC).replace(tzinfo=None, microsecond=0)
    held = (load.source == source, load.status == "held", load.file_date.between(*days))
    with workspace.reading() as connection:
        for earlier in loads.find_loads(connection, *held, load.decided_at < moment):
            log.warning("Load %s of %s is still held.", earlier.load_id, earlier.file_date)
        return loads.find_loads(connection, *held, load.decided_at >= moment)
