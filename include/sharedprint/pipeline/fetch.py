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
from sharedprint.errors import UsageError
from sharedprint.pipeline import archive
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect, RemoteFile, SFTPClient
from sharedprint.transfer.arrivals import EXPORT_ROLES, Arrival, Role, missing_patterns, recognise
from sharedprint.transfer.markers import check_md5, marker_of
from sharedprint.warehouse.source_files import find_files
from sharedprint.warehouse.tables import raw

log = logging.getLogger(__name__)

_NAMES_SHOWN = 20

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
    fetched, denied = Fetched(), []
    with (
        workspace.lock(f"fetch {source}"),
        transfer.open_session(connect, settings.connection) as sftp,
    ):
        listing = _list_folder(sftp, source, settings)
        known = archive.remote_stamps(workspace, source)
        groups = _new_groups(settings, listing, known, since, until)
        fetched.left = _incomplete(workspace, source, sftp, listing, groups)
        ready = [key for key in groups if key not in fetched.left]
        newest = max((day for day, role in ready if day and role in EXPORT_ROLES), default=until)
        # Undated files first: after a kill, the retry must still find the export that dates them.
        for key in sorted(ready, key=lambda key: key[0] or date.min):
            try:
                day = key[0] or newest
                fetched.archived += _take(workspace, source, sftp, listing, groups[key], day)
            except transfer.FileChanged as change:
                fetched.left[key] = str(change)
            except transfer.Denied as refusal:
                denied.append(str(refusal))
    log.info("Archived from %s: %s.", source, ", ".join(fetched.archived) or "nothing new")
    for sentence in fetched.left.values():
        log.warning("Left on the server for now: %s", sentence)
    if denied:
        raise transfer.Denied(" ".join(denied))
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


def unknown_names(settings: Source, listing: Sequence[RemoteFile]) -> str:
    """A sentence on the files that no pattern covers, as one of them may be a renamed export."""
    known = {arrival.file for arrival in recognise(settings, listing)}
    unknown = [file for file in listing if file not in known and not transfer.is_sidecar(file.name)]
    names = [file.name for file in sorted(unknown, key=lambda file: -file.modified)]
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return f"No pattern matches {', '.join(names[:_NAMES_SHOWN])}{more}." if names else ""


def _list_folder(sftp: SFTPClient, source: str, settings: Source) -> list[RemoteFile]:
    try:
        listing = transfer.list_files(sftp, settings.folder)
    except transfer.MissingPath as error:
        # Waiting will not bring it.
        raise UsageError(f"{error} Correct `folder` in [sources.{source}].") from None
    if unknown := unknown_names(settings, listing):
        log.warning("Passed over in the folder %s: %s", settings.folder, unknown)
    return listing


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


def _incomplete(
    workspace: Workspace,
    source: str,
    sftp: SFTPClient,
    listing: list[RemoteFile],
    groups: dict[GroupKey, list[Arrival]],
) -> dict[GroupKey, str]:
    if not groups:
        return {}
    settings = workspace.source(source)
    new_files = [arrival.file for group in groups.values() for arrival in group]
    transfer.watch(sftp, new_files, workspace.config.schedule.settle_seconds)
    moving = sorted(set(listing) ^ set(transfer.list_files(sftp, settings.folder)))
    growing = {_key(arrival): arrival.file.name for arrival in recognise(settings, moving)}
    reasons = {
        key: f"{growing[key]} is still being written."
        if key in growing
        else _missing_marker(settings, group, listing)
        or missing_partner(workspace, source, *key, [arrival.file.name for arrival in group])
        for key, group in groups.items()
    }
    return {key: reason for key, reason in reasons.items() if reason}


def _missing_marker(settings: Source, group: list[Arrival], listing: list[RemoteFile]) -> str:
    """An undated file of deletes grows from week to week, so nobody marks it as finished."""
    for file, _, file_date in group if settings.marker else ():
        if file_date and not marker_of(file, settings.marker, listing):
            return f"{file.name} has no {settings.marker} file yet."
    return ""


def _take(
    workspace: Workspace,
    source: str,
    sftp: SFTPClient,
    listing: list[RemoteFile],
    group: list[Arrival],
    file_date: date,
) -> list[str]:
    is_summed = workspace.source(source).marker == ".md5"
    with incoming_folder(workspace, source) as folder:
        copies = [transfer.download(sftp, arrival.file, folder) for arrival in group]
        for arrival, copy in zip(group, copies, strict=True):
            if is_summed and (marker := marker_of(arrival.file, ".md5", listing)):
                check_md5(sftp, marker, copy)
        for arrival, copy in zip(group, copies, strict=True):
            archive.archive_file(
                workspace,
                source,
                copy,
                name=arrival.file.name,
                file_date=file_date,
                role=arrival.role,
                is_dated=bool(arrival.file_date),
                remote_stamp=arrival.file.stamp,
            )
    return [arrival.file.name for arrival in group]
