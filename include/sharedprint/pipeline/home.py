"""Tie a home folder to its warehouse, so that no step writes files where nobody will look.

Both keep the same random id: the home in its file `home.id`, the warehouse among its settings.
"""

import uuid
from pathlib import Path

from sqlalchemy import Connection, Engine, select

from sharedprint.atomic import atomic_file
from sharedprint.warehouse import settings
from sharedprint.warehouse.database import is_postgresql
from sharedprint.warehouse.tables import raw

ID_FILE = "home.id"
_SETTING = "home id"


def is_tied(connection: Connection, home: Path) -> bool:
    return _id_of(home) == settings.read(connection, _SETTING) != ""


def mismatch(connection: Connection, home: Path) -> str:
    """Why this home cannot be the warehouse's; empty if it is, or may become so unasked."""
    home_id, own_id = _id_of(home), settings.read(connection, _SETTING)
    is_inside = holds_warehouse(connection.engine, home)
    if home_id and own_id:
        is_own = home_id == own_id
    elif paths := _archived_paths(connection):
        # A home or a backup from before the ids were kept is known by its archive.
        is_own = is_inside or any((home / path).is_file() for path in paths)
    elif (home / "outbox" / "manifests").exists() or (home_id and (home / "archive").exists()):
        # A new warehouse under a used home would send receivers one week's sets as the whole.
        is_own = False
    else:
        is_own = bool(home_id) or not own_id or is_inside
    if is_own:
        return ""
    return (
        f"The home {home} does not belong to this warehouse, so nothing was done. Check that the"
        " right folder is mounted and the right warehouse named. To use the two together from"
        " now on, run `sharedprint adopt`."
    )


def tie(connection: Connection, home: Path) -> None:
    """Give both the id that one of them has, or a new one. A kill halfway then does no harm."""
    _write(connection, home, _id_of(home) or settings.read(connection, _SETTING) or _new_id())


def adopt(connection: Connection, home: Path) -> None:
    """Give both a new id, so that the former home and the former warehouse are refused."""
    _write(connection, home, _new_id())


def holds_warehouse(engine: Engine, home: Path) -> bool:
    return not is_postgresql(engine) and home in Path(str(engine.url.database)).resolve().parents


def missing_files(connection: Connection, home: Path) -> list[str]:
    return [path for path in _archived_paths(connection) if not (home / path).is_file()]


def _new_id() -> str:
    return uuid.uuid4().hex


def _write(connection: Connection, home: Path, home_id: str) -> None:
    settings.write(connection, _SETTING, home_id)
    with atomic_file(home / ID_FILE) as stream:
        stream.write(f"{home_id}\n".encode())


def _id_of(home: Path) -> str:
    try:
        return (home / ID_FILE).read_text(encoding="utf-8", errors="replace").strip()
    except FileNotFoundError:
        return ""


def _archived_paths(connection: Connection) -> list[str]:
    return list(connection.scalars(select(raw.file.c.path).order_by(raw.file.c.file_id.desc())))
