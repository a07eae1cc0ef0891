"""The pieces of a load, each of which one worker can stage while others stage the rest."""

import os
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, insert, select, update

from sharedprint.errors import UsageError
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.tables import raw

# A piece of "records" has all three kinds.
PieceKind = Literal["bibs", "holdings", "items", "records"]

DEFAULT_PIECE_RECORDS = 50_000
# Airflow maps a task over at most 1,024 values, and a run may have several loads.
MAX_PIECES = 200

# Unchanged records are skipped: their earlier version is staged already.
_TO_STAGE = """(
SELECT CASE kind WHEN 'bib' THEN 'bibs' ELSE kind END AS kind, version_id FROM raw_record
WHERE version_id BETWEEN :first AND :last AND same_as IS NULL
UNION ALL SELECT 'items', version_id FROM stage_item WHERE version_id BETWEEN :first AND :last
) AS fresh"""

_PIECES = f"""
SELECT kind, MIN(version_id), MAX(version_id), COUNT(*) FROM (
  SELECT *, (ROW_NUMBER() OVER (PARTITION BY kind ORDER BY version_id) - 1) / :size AS share
  FROM {_TO_STAGE}) AS numbered
GROUP BY kind, share ORDER BY kind, share
"""


class Piece(NamedTuple):
    load_id: int
    number: int
    kind: PieceKind
    first_version_id: int
    last_version_id: int
    record_count: int
    is_staged: bool = False

    @property
    def label(self) -> str:
        return f"load {self.load_id} {self.kind} {self.number}"


def whole_load(load_id: int, record_count: int) -> Piece:
    versions = keys.version_range(load_id)
    return Piece(load_id, 1, "records", versions["first"], versions["last"], record_count)


def cut_into_pieces(connection: Connection, load: Load) -> None:
    versions = keys.version_range(load.load_id)
    total = run(connection, f"SELECT COUNT(*) FROM {_TO_STAGE}", **versions).scalar_one()
    size = max(_piece_records(), total // MAX_PIECES)
    pieces = [whole_load(load.load_id, total)]
    if total > size:
        shares = run(connection, _PIECES, size=size, **versions)
        pieces = [Piece(load.load_id, number, *share) for number, share in enumerate(shares, 1)]
    connection.execute(insert(raw.piece), [piece._asdict() for piece in pieces])


def pieces_of(
    connection: Connection, load_id: int, *conditions: ColumnElement[bool]
) -> list[Piece]:
    query = select(raw.piece).where(raw.piece.c.load_id == load_id, *conditions)
    return [Piece(*row) for row in connection.execute(query.order_by(raw.piece.c.number))]


def unstaged(connection: Connection, load_id: int) -> list[Piece]:
    return pieces_of(connection, load_id, ~raw.piece.c.is_staged)


def mark_staged(connection: Connection, load_id: int, *conditions: ColumnElement[bool]) -> None:
    which = (raw.piece.c.load_id == load_id, *conditions)
    connection.execute(update(raw.piece).where(*which).values(is_staged=True))


def _piece_records() -> int:
    chosen = os.environ.get("SHAREDPRINT_PIECE_RECORDS", "").strip() or str(DEFAULT_PIECE_RECORDS)
    if not chosen.isdecimal() or not 0 < int(chosen) < 2**31:
        raise UsageError(f"SHAREDPRINT_PIECE_RECORDS must be a number from 1, not {chosen!r}.")
    return int(chosen)
