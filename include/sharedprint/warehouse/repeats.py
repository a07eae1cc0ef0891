"""Say when a load has one id more than once, as only one of those records can be current."""

from sqlalchemy import Connection

from sharedprint.findings import Rule
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import Rows, run
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.tables import stage

ID_REPEATED = Rule(
    "record-repeated", "A record came twice in one load, and the newer was taken.", "note"
)
ID_CONFLICT = Rule("record-conflict", "Two different records in one load have one id and one 005.")

# An export appends, so a record may well come twice: alike, or with a later 005.
_FIND_REPEATS = """
WITH repeated AS MATERIALIZED (
  SELECT record_key FROM raw_record WHERE version_id BETWEEN :first AND :last AND NOT is_deleted
  GROUP BY record_key HAVING COUNT(*) > 1)
SELECT r.version_id, r.record_id, EXISTS (
  SELECT 1 FROM raw_record AS other
  WHERE other.record_key = r.record_key AND other.load_id = r.load_id AND NOT other.is_deleted
    AND other.changed = r.changed AND other.marc <> r.marc)
FROM repeated CROSS JOIN raw_record AS r
WHERE r.record_key = repeated.record_key AND r.load_id = :load_id AND NOT r.is_deleted
"""
# After any findings that the record has by itself.
_REPEAT_ORDINAL = 10**9


def note_repeats(connection: Connection, load: Load) -> None:
    versions = keys.version_range(load.load_id)
    repeats = run(connection, _FIND_REPEATS, load_id=load.load_id, **versions)
    for some in repeats.partitions(5_000):
        rows = Rows()
        for version_id, record_id, is_conflict in some:
            finding = ID_REPEATED.finding("The record came more than once.", record_id)
            if is_conflict:
                message = "The last in the file was taken. If they are two, give each its own 001."
                finding = ID_CONFLICT.finding(message, record_id)
            place = {"version_id": version_id, "ordinal": _REPEAT_ORDINAL}
            rows.add(stage.finding, **place, **finding._asdict())
        rows.insert(connection)
