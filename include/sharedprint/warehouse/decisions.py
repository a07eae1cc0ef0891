"""Findings that a cataloguer has checked. Each stays quiet while its record's text is the same."""

import hashlib
from datetime import date

from sqlalchemy import Connection, delete, func, insert, select

from sharedprint.findings import Finding
from sharedprint.marc.packing import unpack
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.tables.checks import decision

_CHANGED = """
SELECT r.record_key, r.marc FROM transition AS t CROSS JOIN raw_record AS r
WHERE r.version_id = t.version_id AND t.record_key IN (SELECT record_key FROM raw_decision)
"""
_SET_IN_FORCE = """
UPDATE raw_decision SET is_in_force = (text_digest = :text) WHERE record_key = :key
"""


def text_digest(marc: bytes) -> str:
    """Without the leader and 005, which change when a record is only saved or exported again."""
    fields = [field for field in unpack(marc).pairs() if field[0] != "005"]
    return hashlib.sha256(repr(fields).encode()).hexdigest()


def follow_changes(connection: Connection) -> None:
    """End or revive the decisions on the records in the scratch table `transition`."""
    for key, marc in run(connection, _CHANGED).all():
        run(connection, _SET_IN_FORCE, key=key, text=text_digest(marc))


def add(connection: Connection, record_key: str, marc: bytes, finding: Finding, note: str) -> None:
    last = select(func.max(decision.c.ordinal)).where(decision.c.record_key == record_key)
    connection.execute(
        insert(decision).values(
            record_key=record_key,
            ordinal=(connection.scalar(last) or 0) + 1,
            source=keys.source_of(record_key),
            record_id=keys.record_id_of(record_key),
            **finding._asdict(),
            text_digest=text_digest(marc),
            is_in_force=True,
            checked_date=date.today(),
            note=note,
        )
    )


def in_force(connection: Connection, record_key: str) -> list[Finding]:
    query = select(*(decision.c[name] for name in Finding._fields))
    rows = connection.execute(query.filter_by(record_key=record_key, is_in_force=True))
    return [Finding(*row) for row in rows]


def remove(connection: Connection, record_key: str, finding: Finding) -> None:
    chosen = {"record_key": record_key, "is_in_force": True, **finding._asdict()}
    connection.execute(delete(decision).filter_by(**chosen))
