"""Archive the finished files in a source's SFTP folder."""

import logging
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path

from sharedprint import transfer
from sharedprint.config.model import Source
from sharedprint.pipeline import archive
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect, RemoteFile, SFTPClient
from sharedprint.transfer.arrivals import EXPORT_ROLES, Arrival, Role, missing_patterns, recognise
from sharedprint.warehouse.files import find_files
from sharedprint.warehouse.tables import raw

log = logging.getLogger(__name__)

# Files that are taken together or not at all: one date's files of one role.
GroupKey = tuple[date | None, Role]


@dataclass
class Fetched:
    archived: list[str] = field(default_factory=list)
    # A sentence for each group that had to be left on the server.
    left: dict[GroupKey, str] = field(default_factory=dict)


def fetch(
    workspace: Workspace, source: str, connect: Connect, *, until: date, since: date | None = None
) -> Fetched:
    """Take what is dated up to `until`; for a backfill, only from `since`."""
    settings = workspace.source(source)
    fetched = Fetched()
    with (
        workspace.lock(f"fetch {source}"),
        transfer.open_session(connect, settings.connection) as sftp,
        incoming_folder(workspace, source) as folder,
    ):
        first_look = transfer.list_files(sftp, settings.folder)
        known = archive.remote_stamps(workspace, source)
        groups = _new_groups(settings, first_look, known, since, until)
        if not groups:
            return fetched
        new_files = [arrival.file for group in groups.values() for arrival in group]
        transfer.watch(sftp, new_files, workspace.config.schedule.settle_seconds)
        moving = set(first_look) ^ set(transfer.list_files(sftp, settings.folder))
        unsettled = {_key(each): each.file.name for each in recognise(settings, sorted(moving))}
        copies = {}
        for key, group in groups.items():
            if key in unsettled:
                fetched.left[key] = f"{unsettled[key]} is still being written."
            elif lack := missing_partner(
                workspace, source, *key, [each.file.name for each in group]
            ):
                fetched.left[key] = lack
            else:
                copies.update(_download(sftp, group, folder, fetched))
        _archive(workspace, source, copies, until)
    fetched.archived = [arrival.file.name for arrival in copies]
    log.info("Archived from %s: %s.", source, ", ".join(fetched.archived) or "nothing")
    for sentence in fetched.left.values():
        log.warning("Left on the server for now: %s", sentence)
    return fetched


def missing_partner(
    workspace: Workspace, source: str, day: date | None, role: Role, coming: Sequence[str] = ()
) -> str:
    """A sentence if a date has only half of a pair, counting the archived and the coming."""
    file = raw.file.c
    with workspace.reading() as connection:
        found = find_files(
            connection, file.source == source, file.file_date == day, file.role == role
        )
    names = [*coming, *(each.name for each in found)]
    missing = missing_patterns(workspace.source(source), role, names)
    return f"{names[0]} has no partner matching {missing[0]}." if missing else ""


@contextmanager
def incoming_folder(workspace: Workspace, name: str) -> Iterator[Path]:
    """An empty folder for downloads, for the holder of a lock. What a kill left there goes."""
    folder = workspace.home / "incoming" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _new_groups(
    settings: Source, files: list[RemoteFile], known: set[str], since: date | None, until: date
) -> dict[GroupKey, list[Arrival]]:
    arrivals = recognise(settings, (file for file in files if not transfer.is_sidecar(file.name)))
    exports = {each.file_date for each in arrivals if each.file_date and each.role in EXPORT_ROLES}
    # An undated file tells of everything up to now, so it goes with the server's newest week.
    newest = max((day for day in exports if day <= datetime.now(UTC).date()), default=date.min)
    first = since or date.min
    groups = defaultdict(list)
    for arrival in arrivals:
        if first <= (arrival.file_date or newest) <= until and arrival.file.stamp not in known:
            groups[_key(arrival)].append(arrival)
    return groups


def _key(arrival: Arrival) -> GroupKey:
    return arrival.file_date, arrival.role


def _download(
    sftp: SFTPClient, group: list[Arrival], folder: Path, fetched: Fetched
) -> dict[Arrival, Path]:
    try:
        return {arrival: transfer.download(sftp, arrival.file, folder) for arrival in group}
    except transfer.FileChanged as change:
        fetched.left[_key(group[0])] = str(change)
        return {}


def _archive(workspace: Workspace, source: str, copies: dict[Arrival, Path], until: date) -> None:
    dates = [each.file_date for each in copies if each.file_date and each.role in EXPORT_ROLES]
    # Undated files first: after a kill, the retry must still find the export that dates them.
    for arrival in sorted(copies, key=lambda each: each.file_date or date.min):
        archive.archive_file(
            workspace,
            source,
            copies[arrival],
            name=arrival.file.name,
            file_date=arrival.file_date or max(dates, default=until),
            role=arrival.role,
            is_dated=bool(arrival.file_date),
            remote_stamp=arrival.file.stamp,
        )
