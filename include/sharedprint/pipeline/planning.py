"""Decide which archived files still have to be loaded, and which belong in one load."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from sqlalchemy import Connection, exists

from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse import loads
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.source_files import SourceFile, files_of_load, find_files
from sharedprint.warehouse.tables import raw


def plan_loads(
    workspace: Workspace,
    source: str,
    *,
    until: date,
    since: date | None = None,
    reprocess: bool = False,
    force: bool = False,
) -> list[list[int]]:
    """Groups of file ids for `loading.split`, oldest first; both dates are included.

    A load that was split and never checked is planned again; with `force` a held one too;
    with `reprocess` every one but the withdrawn.
    """
    statuses = {"staging", "staged"} | ({"held"} if force else set())
    statuses |= {"held", "accepted"} if reprocess else set()
    load, file = raw.load.c, raw.file.c
    days = (since or date.min, until)
    with workspace.reading() as connection:
        again = loads.find_loads(
            connection,
            load.source == source,
            load.file_date.between(*days),
            load.status.in_(statuses),
        )
        groups = [files_of_load(connection, each.load_id) for each in again]
        files = find_files(connection, file.source == source, file.file_date.between(*days))
        new = _never_loaded(connection, latest_of_each_name(files))
        groups = [group for group in groups if not _superseded(group, files)]
    groups += [list(day) for _, day in groupby(new, key=lambda each: each.file_date)]
    groups.sort(key=lambda group: group[0].file_date)
    return [[each.file_id for each in group] for group in groups]


def files_to_stage(
    connection: Connection, given: Sequence[SourceFile], reprocess: bool, read_under: str
) -> list[SourceFile]:
    """The files of the load that these call for; none if they are all in loads already.

    A load that is not yet accepted is read again if its settings are no longer `read_under`.
    """
    others = {
        load: files_of_load(connection, load.load_id)
        for load in loads.overlapping(connection, given)
    }
    in_a_load = {file for files in others.values() for file in files}
    is_under_way = any(load.status in ("staging", "staged") for load in others)
    is_outdated = loads.find_loads(
        connection,
        raw.load.c.load_id.in_([each.load_id for each in others]),
        raw.load.c.status.in_(loads.UNDECIDED),
        raw.load.c.read_under != read_under,
    )
    if in_a_load >= set(given) and not is_outdated and (not reprocess or is_under_way):
        return []
    in_force = {f for load, files in others.items() if load.status == "accepted" for f in files}
    own = [file for file in given if reprocess or file not in in_force]
    replaced = loads.overlapping(connection, own)
    standing = [load for load in replaced if load.status != "withdrawn"] or replaced
    companions = [file for load in standing for file in _carried_over(load, others[load], given)]
    return latest_of_each_name({*own, *companions})


def _carried_over(
    load: Load, files: Sequence[SourceFile], given: Sequence[SourceFile]
) -> Sequence[SourceFile]:
    """The files of a load that are carried into the load that replaces it."""
    names = {file.name for file in given}
    if load.status == "accepted":
        return files
    if load.status != "withdrawn":
        return [file for file in files if file.name not in names]
    # Somebody took these out. Only the partner of a corrected half comes back.
    is_correction = names <= {file.name for file in files}
    return [file for file in files if is_correction and file.is_dated]


def _never_loaded(connection: Connection, files: Sequence[SourceFile]) -> list[SourceFile]:
    in_a_load = exists().where(raw.load_file.c.file_id == raw.file.c.file_id)
    ids = {file.file_id for file in find_files(connection, ~in_a_load)}
    return [file for file in files if file.file_id in ids]


def latest_of_each_name(files: Iterable[SourceFile]) -> list[SourceFile]:
    """Of the files under one dated name, the last to arrive. Undated names only ever add."""
    latest = {
        (file.file_date, file.name, 0 if file.is_dated else file.file_id): file
        for file in sorted(files, key=lambda file: file.file_id)
    }
    return [latest[key] for key in sorted(latest)]


def _superseded(group: Sequence[SourceFile], files: Sequence[SourceFile]) -> bool:
    return not set(group) <= set(latest_of_each_name(files))
