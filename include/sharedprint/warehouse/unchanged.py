"""Store and stage a record only once for as long as it does not change.

A record that comes again unchanged still gets a version, with its own file, date, position and
005, so that loads can be accepted and withdrawn in any order. But that version has no bytes and
no stage rows: its `same_as` names an earlier version that has them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import Connection, text

from sharedprint.findings import Finding
from sharedprint.marc.packing import unpack
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import Rows, rows_for, run
from sharedprint.warehouse.tables import raw

_KEY, _IS_DELETED, _MARC = map(
    raw.record.columns.keys().index, ("record_key", "is_deleted", "marc")
)

_CURRENT = """
SELECT live.record_key, live.version_id, r.marc, f.code, f.message, f.excerpt
FROM live_record AS live CROSS JOIN raw_record AS r
LEFT JOIN raw_finding AS f ON f.version_id = r.version_id
WHERE live.record_key IN :keys AND r.version_id = live.version_id
"""

_STAND_ALONE = (
    """INSERT INTO raw_finding
       SELECT r.version_id, f.ordinal, f.code, f.message, f.excerpt
       FROM raw_record AS r CROSS JOIN raw_finding AS f
       WHERE r.version_id = :version_id AND f.version_id = r.same_as""",
    """UPDATE raw_record SET same_as = NULL,
         marc = (SELECT own.marc FROM raw_record AS own WHERE own.version_id = raw_record.same_as)
       WHERE version_id = :version_id AND same_as IS NOT NULL""",
    """INSERT INTO raw_finding
       SELECT :version_id, COALESCE(MAX(ordinal) + 1, 0), :code, :message, :excerpt
       FROM raw_finding WHERE version_id = :version_id""",
)


def has_records(connection: Connection, source: str) -> bool:
    query = "SELECT 1 FROM live_record WHERE record_key BETWEEN :first_key AND :last_key LIMIT 1"
    return run(connection, query, **keys.source_range(source)).first() is not None


def share_versions(connection: Connection, rows: Rows) -> None:
    """Among rows about to be stored, point each unchanged record at its current version."""
    records, findings = rows.by_table[raw.record.name], rows.by_table[raw.finding.name]
    stored = rows_for(connection, _CURRENT, {row[_KEY] for row in records})
    current = {row[0]: row for row in stored}
    old_findings = _by_version((row[1], *row[3:]) for row in stored if row[3])
    new_findings = _by_version((row[0], *row[2:]) for row in findings)
    shared = set()
    for index, row in enumerate(records):
        old = current.get(row[_KEY])
        if (
            old
            and not row[_IS_DELETED]
            and _are_alike(old[2], row[_MARC])
            and old_findings.get(old[1]) == new_findings.get(row[0])
        ):
            records[index] = (*row[:_MARC], b"", old[1])
            shared.add(row[0])
    findings[:] = [row for row in findings if row[0] not in shared]


def add_load_findings(connection: Connection, findings: Iterable[tuple[int, Finding]]) -> None:
    """Add findings that hold for versions in this load only. Those then share nothing."""
    if parameters := [{"version_id": at, **finding._asdict()} for at, finding in findings]:
        for statement in _STAND_ALONE:
            connection.execute(text(statement), parameters)


def _by_version(findings: Iterable[tuple[Any, ...]]) -> Mapping[int, set[tuple[str, ...]]]:
    grouped = defaultdict(set)
    for version_id, *finding in findings:
        grouped[version_id].add(tuple(finding))
    return grouped


def _are_alike(old: bytes, new: bytes) -> bool:
    return old == new or _content(old) == _content(new)


def _content(marc: bytes) -> tuple[object, ...]:
    """All but the 005 and the leader's lengths, which no receiver gets."""
    record = unpack(marc).without({"005"})
    return record.leader[5:12], record.leader[17:], record.tags, record.values
