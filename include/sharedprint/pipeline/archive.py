"""Keep each file exactly as it arrived, so that any week can be loaded again."""

import hashlib
import re
import shutil
from datetime import date
from pathlib import Path

from sqlalchemy import Connection, insert, select

from sharedprint.atomic import atomic_file
from sharedprint.errors import SharedPrintError
from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse.bulk import next_id, run
from sharedprint.warehouse.database import now
from sharedprint.warehouse.loads import overlapping
from sharedprint.warehouse.source_files import Role, SourceFile, find_files
from sharedprint.warehouse.tables import raw
from sharedprint.warehouse.versions import storable


def archive_file(
    workspace: Workspace,
    source: str,
    path: Path,
    *,
    name: str,
    file_date: date,
    role: Role,
    is_dated: bool,
    remote_stamp: str = "",
) -> int:
    """Copy a file into the archive and give its id. The same bytes for one date have one id."""
    sha256 = sha256_of(path)
    place = f"archive/{source}/{file_date}/{sha256[:16]}/{_file_name(name)}"
    if workspace.rehearsal:
        # A dry run copies nothing, and reads the file where it is.
        place = str(path.resolve())
    file = SourceFile(0, source, storable(name), file_date, role, is_dated, sha256, place)
    with workspace.writing(f"archive {source}") as connection:
        file = _known(connection, file) or _register(connection, file, path.stat().st_size)
        # Before the commit, so that the register never names a file that is not there.
        if not workspace.rehearsal and not is_intact(workspace, file):
            _copy(path, workspace.home / file.path, sha256)
        if remote_stamp:
            run(
                connection,
                "INSERT INTO raw_sighting VALUES (:source, :stamp) ON CONFLICT DO NOTHING",
                source=source,
                stamp=storable(remote_stamp),
            )
    return file.file_id


def remote_stamps(workspace: Workspace, source: str) -> set[str]:
    query = select(raw.sighting.c.remote_stamp).where(raw.sighting.c.source == source)
    with workspace.reading() as connection:
        return set(connection.scalars(query))


def is_intact(workspace: Workspace, file: SourceFile) -> bool:
    path = workspace.home / file.path
    return path.is_file() and sha256_of(path) == file.sha256


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _known(connection: Connection, file: SourceFile) -> SourceFile | None:
    columns = raw.file.c
    same_day = find_files(
        connection, columns.source == file.source, columns.file_date == file.file_date
    )
    namesakes = [other for other in same_day if other.name == file.name]
    # Under a dated name only the latest counts: sending the first bytes again undoes a correction.
    candidates = namesakes[-1:] if file.is_dated and namesakes else same_day
    same = [other for other in candidates if other.sha256 == file.sha256]
    in_force = (other for other in same if _is_full_load_in_force(connection, other))
    return next(in_force, None) or next((other for other in same if other.role == file.role), None)


def _is_full_load_in_force(connection: Connection, file: SourceFile) -> bool:
    """Then its bytes stay a full load, even if they are given again without saying so."""
    accepted = (load.status == "accepted" for load in overlapping(connection, [file]))
    return file.role == "full" and any(accepted)


def _register(connection: Connection, file: SourceFile, size: int) -> SourceFile:
    file = file._replace(file_id=next_id(connection, raw.file.c.file_id))
    connection.execute(insert(raw.file).values(**file._asdict(), size=size, archived_at=now()))
    return file


def _copy(path: Path, target: Path, sha256: str) -> None:
    with path.open("rb") as original, atomic_file(target) as copy:
        shutil.copyfileobj(original, copy)
    if sha256_of(target) != sha256:
        target.unlink()
        raise SharedPrintError(f"{path} changed while it was read; try again when it is complete.")


def _file_name(name: str) -> str:
    """The register keeps the name as it came; on disk it must be one plain, short name."""
    return re.sub(r"[^A-Za-z0-9._-]", "_", name).lstrip(".")[-120:] or "file"
