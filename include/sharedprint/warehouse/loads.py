"""Loads: one source's files of one date, staged, checked and accepted together."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, func, insert, select, update

from sharedprint.errors import UsageError
from sharedprint.warehouse.bulk import next_id
from sharedprint.warehouse.database import now
from sharedprint.warehouse.source_files import SourceFile, files_of_load
from sharedprint.warehouse.tables import raw

# A load is "staging" from when it is split until all its pieces are staged. No view shows it then.
Status = Literal["staging", "staged", "accepted", "held", "withdrawn", "replaced"]
UNDECIDED = ("staging", "staged", "held")


class Load(NamedTuple):
    load_id: int
    source: str
    file_date: date
    is_full: bool
    status: Status
    note: str
    is_cut_short: bool = False


class Counts(NamedTuple):
    """What became of a file's records: read = bibs + holdings + deletes + items + rejects."""

    read_count: int = 0
    bib_count: int = 0
    holdings_count: int = 0
    delete_count: int = 0
    item_count: int = 0
    reject_count: int = 0
    unreadable_count: int = 0

    def __str__(self) -> str:
        items = f", items {self.item_count:,}" if self.item_count else ""
        return (
            f"read {self.read_count:,} (bibs {self.bib_count:,}, holdings {self.holdings_count:,},"
            f" deletes {self.delete_count:,}{items}, rejected {self.reject_count:,})"
        )


def find_loads(connection: Connection, *conditions: ColumnElement[bool]) -> list[Load]:
    load = raw.load.c
    query = select(*(load[name] for name in Load._fields)).where(*conditions)
    return [Load(*row) for row in connection.execute(query.order_by(load.file_date, load.load_id))]


def get_load(connection: Connection, load_id: int) -> Load:
    found = find_loads(connection, raw.load.c.load_id == load_id) if 0 < load_id < 2**31 else []
    if not found:
        raise UsageError(f"There is no load {load_id}; `sharedprint loads` lists them.")
    return found[0]


def overlapping(connection: Connection, files: Sequence[SourceFile]) -> list[Load]:
    """Loads, not yet replaced, that have one of these files or its dated name."""
    ids = {file.file_id for file in files}
    names = {file.name for file in files if file.is_dated}
    load = raw.load.c
    same_day = (load.source == files[0].source, load.file_date == files[0].file_date)
    return [
        other
        for other in find_loads(connection, *same_day, load.status != "replaced")
        if any(
            f.file_id in ids or f.name in names for f in files_of_load(connection, other.load_id)
        )
    ]


def predecessors(connection: Connection, load: Load) -> list[Load]:
    """The loads that this one replaces."""
    others = overlapping(connection, files_of_load(connection, load.load_id))
    return [other for other in others if other.load_id < load.load_id]


def create_load(connection: Connection, files: Sequence[SourceFile], read_under: str) -> Load:
    load_id = next_id(connection, raw.load.c.load_id)
    is_full = any(file.role == "full" for file in files)
    load = Load(load_id, files[0].source, files[0].file_date, is_full, "staging", "")
    values = load._asdict() | {"staged_at": now(), "read_under": read_under}
    connection.execute(insert(raw.load).values(values))
    return load


def update_load(connection: Connection, load_id: int, **values: Any) -> None:
    connection.execute(update(raw.load).where(raw.load.c.load_id == load_id).values(**values))


def set_status(connection: Connection, load_id: int, status: Status, note: str = "") -> None:
    update_load(connection, load_id, status=status, note=note, decided_at=now())


def counts_of(connection: Connection, load_id: int) -> Counts:
    totals = [func.coalesce(func.sum(raw.load_file.c[name]), 0) for name in Counts._fields]
    query = select(*totals).where(raw.load_file.c.load_id == load_id)
    return Counts(*connection.execute(query).one())


def newest_date(connection: Connection, source: str | None = None) -> date | None:
    """The date that the warehouse's state is as of. Batches are named for it, not for the clock."""
    query = select(func.max(raw.load.c.file_date)).where(raw.load.c.status == "accepted")
    newest: date | None = connection.scalar(
        query.where(raw.load.c.source == source) if source else query
    )
    return newest
