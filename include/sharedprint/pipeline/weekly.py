"""What a scheduled, a manual and a backfill run each do for one source."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import func, or_, select

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import loading, planning
from sharedprint.pipeline.fetch import Fetched, fetch, missing_partner
from sharedprint.pipeline.weeks import local_time
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect
from sharedprint.transfer.arrivals import EXPORT_ROLES
from sharedprint.warehouse import loads
from sharedprint.warehouse.source_files import files_by_id, find_files
from sharedprint.warehouse.tables import live, raw

log = logging.getLogger(__name__)

# The first and last file dates, both included.
Days = tuple[date, date]


class NeedsAttention(SharedPrintError):
    """Something is overdue or held, which a retry cannot mend. The message says what to do."""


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
        raise NeedsAttention(
            f"The source {source} is overdue. {awaited}\n"
            "Next: have the file sent, and clear this task; or leave it to next week's run."
        )
    until = local_time(workspace.config.schedule, deadline)
    log.info("Waiting for %s until %s. %s", source, f"{until:%Y-%m-%d %H:%M %Z}", awaited)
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


def split_source(
    workspace: Workspace, source: str, days: Days, *, reprocess: bool = False, force: bool = False
) -> list[loading.Split]:
    """Split what is archived and not yet loaded, oldest first."""
    # By id: a second try at reprocessing plans both the old load and its unfinished successor.
    splits = {}
    for file_ids in _plan(workspace, source, days, reprocess, force):
        split = loading.split(workspace, file_ids, reprocess)
        splits[split.load_id] = split
        log.info("%s", split.summary)
    if not splits:
        log.info("Nothing to split: no archived file of %s is waiting to be loaded.", source)
    return list(splits.values())


def check_loads(workspace: Workspace, load_ids: Sequence[int], *, force: bool = False) -> None:
    """A load that is held stops no later one."""
    for load_id in load_ids:
        result = loading.check(workspace, load_id, force)
        judged = result.verdict.log_lines if result.verdict else []
        for line in [*judged, result.summary]:
            log.info("%s", line)
    if not load_ids:
        log.info("Nothing to check: this run has no new load.")


def rehearse_source(
    workspace: Workspace, source: str, days: Days, *, reprocess: bool = False, force: bool = False
) -> None:
    """Split, stage and check in one transaction, which is then rolled back."""
    with workspace.rehearsing() as rehearsal:
        plan = _plan(rehearsal, source, days, reprocess, force)
        load_ids = [loading.stage(rehearsal, file_ids, reprocess) for file_ids in plan]
        check_loads(rehearsal, load_ids, force=force)
        held = [load for load in held_loads(rehearsal, source, days) if load.load_id in load_ids]
    if held:
        raise NeedsAttention(
            "\n".join(f"{load_name(load)} would be held. {load.note}" for load in held)
        )


def held_loads(workspace: Workspace, source: str, days: Days) -> list[loads.Load]:
    load = raw.load.c
    held = (load.source == source, load.status == "held", load.file_date.between(*days))
    with workspace.reading() as connection:
        return loads.find_loads(connection, *held)


def still_held(held: Sequence[loads.Load]) -> NeedsAttention:
    lines = [f"{load_name(load)} is held. {load.note}" for load in held]
    lines.append(
        "Next: read its report, then answer its question under Required Actions,"
        " or have the file sent again. To have it judged under changed checks,"
        " clear `check` in the run that first held it."
    )
    return NeedsAttention("\n".join(lines))


def load_name(load: loads.Load) -> str:
    return f"Load {load.load_id} ({load.source}, {load.file_date})"


def undisclosed_counts(workspace: Workspace) -> dict[str, int]:
    """The loads that no receiver has seen yet, and the records of those that are accepted."""
    load = raw.load.c
    seen = select(func.coalesce(func.max(live.bookmark.c.change_number), 0)).scalar_subquery()
    totals = Counter(dict.fromkeys(["accepted_loads", "withdrawn_loads", "held_loads"], 0))
    totals.update(loads.Counts()._asdict())
    with workspace.reading() as connection:
        for each in loads.find_loads(
            connection, or_(load.change_number > seen, load.status == "held")
        ):
            if each.status != "replaced":
                totals[f"{each.status}_loads"] += 1
            if each.status == "accepted":
                totals.update(loads.counts_of(connection, each.load_id)._asdict())
    return dict(totals)


def _plan(
    workspace: Workspace, source: str, days: Days, reprocess: bool, force: bool
) -> Iterator[list[int]]:
    for file_ids in planning.plan_loads(
        workspace, source, since=days[0], until=days[1], reprocess=reprocess, force=force
    ):
        if lack := _lacking(workspace, source, file_ids):
            log.warning("Not loaded yet: %s", lack)
        else:
            yield file_ids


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
