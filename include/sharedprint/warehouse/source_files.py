"""The register of archived files."""

from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from sharedprint.warehouse.tables import raw

Role = Literal["changes", "full", "deletes", "items"]


class SourceFile(NamedTuple):
    file_id: int
    source: str
    name: str
    file_date: date
    role: Role
    is_dated: bool
    sha256: str
    path: str


def find_files(connection: Connection, *conditions: ColumnElement[bool]) -> list[SourceFile]:
    """In the order of their dates and names; of two under one name, the later arrival last."""
    file = raw.file.c
    query = select(*(file[name] for name in SourceFile._fields)).where(*conditions)
    rows = connection.execute(query.order_by(file.file_date, file.name, file.file_id))
    return [SourceFile(*row) for row in rows]


def files_by_id(connection: Connection, file_ids: Iterable[int]) -> list[SourceFile]:
    return find_files(connection, raw.file.c.file_id.in_(list(file_ids)))


def files_of_load(connection: Connection, load_id: int) -> list[SourceFile]:
    ids = select(raw.load_file.c.file_id).where(raw.load_file.c.load_id == load_id)
    return find_files(connection, raw.file.c.file_id.in_(ids))
