"""Say when a load has one id more than once, as only one of those records can be current."""

from functools import lru_cache

from sqlalchemy import Connection

from sharedprint.findings import Finding, Rule
from sharedprint.marc.packing import unpack
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.unchanged import add_load_findings

ID_REPEATED = Rule(
    "record-repeated", "A record came twice in one load, and the newer was taken.", "note"
)
ID_CONFLICT = Rule("record-conflict", "Two different records in one load have one id and one 005.")

# An export appends, so a record may well come twice: alike, or with a later 005.
_FIND_REPEATS = """
WITH repeated AS MATERIALIZED (
  SELECT record_key FROM raw_record WHERE version_id BETWEEN :first AND :last AND NOT is_deleted
  GROUP BY record_key HAVING COUNT(*) > 1),
copies AS (
  SELECT r.version_id, r.record_key, r.record_id, r.changed, r.kind,
    DENSE_RANK() OVER (PARTITION BY r.record_key ORDER BY own.marc) AS form
  FROM repeated CROSS JOIN raw_record AS r CROSS JOIN raw_record AS own
  WHERE r.record_key = repeated.record_key AND r.load_id = :load_id AND NOT r.is_deleted
    AND own.version_id = COALESCE(r.same_as, r.version_id))
SELECT version_id, record_key, record_id, kind,
  MAX(form) OVER (PARTITION BY record_key) > 1 AS is_varied,
  MIN(form) OVER same_005 < MAX(form) OVER same_005 AS is_conflict
FROM copies WINDOW same_005 AS (PARTITION BY record_key, changed)
"""

_COPIES = """
SELECT own.marc FROM raw_record AS r CROSS JOIN raw_record AS own
WHERE r.record_key = :key AND r.load_id = :load_id AND NOT r.is_deleted
  AND own.version_id = COALESCE(r.same_as, r.version_id)
"""


def note_repeats(connection: Connection, load: Load, are_copies_usual: bool) -> None:
    """Copies are usual where a bib comes once for each of its holdings or items.

    Each may then have local fields of its own item, so bibs differ only if their titles do.
    """

    @lru_cache(maxsize=128)
    def has_several_titles(key: str) -> bool:
        copies = run(connection, _COPIES, key=key, load_id=load.load_id).scalars()
        return len({tuple(unpack(marc).values_of("245")) for marc in copies}) > 1

    versions = keys.version_range(load.load_id)
    repeats = run(connection, _FIND_REPEATS, load_id=load.load_id, **versions)
    for some in repeats.partitions(5_000):
        noted = [
            row
            for row in some
            if not are_copies_usual
            or (row.is_varied and (row.kind != "bib" or has_several_titles(row.record_key)))
        ]
        findings = [(row.version_id, _finding(row.record_id, row.is_conflict)) for row in noted]
        add_load_findings(connection, findings)


def _finding(record_id: str, is_conflict: bool) -> Finding:
    if is_conflict:
        message = "The last in the file was taken. If they are two, give each its own 001."
        return ID_CONFLICT.finding(message, record_id)
    return ID_REPEATED.finding("The record came more than once.", record_id)
