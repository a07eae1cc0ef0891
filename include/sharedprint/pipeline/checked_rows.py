"""Take a cataloguer's workbook back, and quieten the findings that are marked as checked."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from sqlalchemy import Connection

from sharedprint.findings import Finding
from sharedprint.pipeline.workspace import Workspace
from sharedprint.spreadsheets import BadRow, Row, read_table
from sharedprint.warehouse import decisions
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.versions import storable

CHECKED, NOTE, FINDING_ID = "Checked", "Note", "Finding id"

_YES = frozenset({"x", "y", "yes", "ok", "checked", "done", "true", "1", "✓", "✔", "☑", "√"})
_NO = frozenset({"n", "no", "false", "0"})
_FINDING_ID = re.compile(r"F([0-9]{1,18})-[0-9a-f]{12}")

_SEEN_AND_CURRENT = """
SELECT seen.record_key, seen.record_id, seen.marc AS seen_marc, newest.marc
FROM raw_record AS seen
LEFT JOIN live_record AS live ON live.record_key = seen.record_key AND live.is_live
LEFT JOIN raw_record AS newest ON newest.version_id = live.version_id
WHERE seen.version_id = :version_id AND seen.same_as IS NULL
"""
_BIBS = "SELECT bib_key FROM live_holdings WHERE holdings_id = :id AND holdings_key = :key"
_FINDINGS = """
SELECT code, message, excerpt, severity FROM findings
WHERE bib_key = :bib_key AND COALESCE(holdings_key, bib_key) = :key
"""

Result = Literal["checked", "checked before", "reopened", "no longer found", "refused"]


class RowResult(NamedTuple):
    result: Result
    why_refused: str = ""


def finding_id(version_id: int, record_key: str, finding: Finding) -> str:
    """Names a finding, and the version of its record that the cataloguer is shown."""
    digest = hashlib.sha256(repr((record_key, *finding)).encode()).hexdigest()
    return f"F{version_id}-{digest[:12]}"


def take_back(workspace: Workspace, path: Path) -> list[RowResult]:
    """A result for each marked row."""
    with workspace.changing() as connection:
        return list(_results(connection, read_table(path, (CHECKED, FINDING_ID), optional=[NOTE])))


def _results(connection: Connection, rows: Iterable[Row]) -> Iterator[RowResult]:
    for row in rows:
        try:
            if result := row[CHECKED] and _take_row(connection, row):
                yield RowResult(result)
        except BadRow as fault:
            yield RowResult("refused", str(fault))


def _take_row(connection: Connection, row: Row) -> Result | None:
    mark = row[CHECKED].casefold().rstrip(".\ufe0f")
    if mark not in _YES | _NO:
        raise row.fault(f"{CHECKED} says {row[CHECKED]!r}; write yes or no")
    named = _FINDING_ID.fullmatch(row[FINDING_ID])
    version_id = int(named[1]) if named else 0
    record = run(connection, _SEEN_AND_CURRENT, version_id=version_id).first()
    if record is None:
        raise row.fault(f"the {FINDING_ID.lower()} {row[FINDING_ID]!r} is not of this warehouse")
    key = record.record_key

    def is_named(finding: Finding) -> bool:
        return finding_id(version_id, key, finding) == row[FINDING_ID]

    decided = next(filter(is_named, decisions.in_force(connection, key)), None)
    if mark in _NO:
        if decided:
            decisions.remove(connection, key, decided)
        return "reopened" if decided else None
    severities = _findings_of(connection, key, record.record_id)
    finding = next(filter(is_named, severities), None)
    if finding is None:
        return "checked before" if decided else "no longer found"
    if severities[finding] == "blocking":
        raise row.fault(f"{finding.code} blocks record {record.record_id}, which must be mended")
    if decisions.text_digest(record.seen_marc) != decisions.text_digest(record.marc):
        raise row.fault(f"record {record.record_id} has changed since this workbook was written")
    decisions.add(connection, key, record.marc, finding, storable(row[NOTE]))
    return "checked"


def _findings_of(connection: Connection, key: str, record_id: str) -> dict[Finding, str]:
    """A record's findings today, with their severities."""
    bib_keys = run(connection, _BIBS, key=key, id=record_id).scalars().all() or [key]
    return {
        Finding(*row[:3]): row.severity
        for bib_key in bib_keys
        for row in run(connection, _FINDINGS, bib_key=bib_key, key=key)
    }
