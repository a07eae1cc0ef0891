"""Choose each record's current version.

The choice looks only at which loads are accepted, never at the order in which they were. So
accepting, replacing and withdrawing are one operation: set the status, then choose again.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection

from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import analyze, key_table, run
from sharedprint.warehouse.loads import Load

# File names and arrival only settle a tie between two files of one date. A delete with no 005
# comes again each week in a cumulative file, and counts only from its first. A record exported
# early in a week and deleted later in it would outlive its delete, so it does not count.
_NEWEST_VERSION = """
SELECT r.version_id
FROM raw_record AS r CROSS JOIN raw_load AS l CROSS JOIN raw_file AS f
WHERE r.record_key = affected.key AND l.load_id = r.load_id AND f.file_id = r.file_id
  AND l.status = 'accepted'
  AND NOT (r.is_cumulative AND r.changed = '' AND EXISTS (
    SELECT 1 FROM raw_record AS earlier CROSS JOIN raw_load AS its
    WHERE earlier.record_key = r.record_key AND its.load_id = earlier.load_id
      AND its.status = 'accepted' AND its.file_date < l.file_date AND earlier.marc = r.marc))
  AND NOT (r.changed <> '' AND NOT r.is_deleted AND EXISTS (
    SELECT 1 FROM raw_record AS later CROSS JOIN raw_load AS its
    WHERE later.record_key = r.record_key AND later.week_date = l.file_date
      AND later.changed > r.changed AND its.load_id = later.load_id AND its.status = 'accepted'))
ORDER BY r.effective_date DESC, r.changed DESC, f.name DESC, f.file_id DESC, r.version_id DESC
LIMIT 1
"""

# A later full load without the record deletes it, unless it was there and was rejected.
_IS_LIVE = """
r.version_id IS NOT NULL AND NOT r.is_deleted AND NOT EXISTS (
  SELECT 1 FROM full_load
  WHERE full_load.file_date > r.effective_date AND NOT EXISTS (
    SELECT 1 FROM raw_reject
    WHERE raw_reject.record_id = r.record_id AND raw_reject.load_id = full_load.load_id
      AND COALESCE(raw_reject.kind, r.kind) = r.kind))
"""

_TRANSITIONS = f"""
CREATE TEMP TABLE transition AS
WITH newest AS MATERIALIZED (SELECT key, ({_NEWEST_VERSION}) AS version_id FROM affected),
full_load AS MATERIALIZED (
  SELECT load_id, file_date FROM raw_load
  WHERE source = :source AND is_full AND status = 'accepted')
SELECT newest.key AS record_key, newest.version_id, ({_IS_LIVE}) AS is_live,
  was.version_id AS was_version_id, COALESCE(was.is_live, FALSE) AS was_live
FROM newest
LEFT JOIN raw_record AS r ON r.version_id = newest.version_id
LEFT JOIN live_record AS was ON was.record_key = newest.key
"""

_APPLY = (
    "DELETE FROM transition WHERE version_id = was_version_id AND is_live = was_live",
    """DELETE FROM live_record
       WHERE record_key IN (SELECT record_key FROM transition WHERE version_id IS NULL)""",
    """INSERT INTO live_record (record_key, version_id, is_live)
       SELECT record_key, version_id, is_live FROM transition WHERE version_id IS NOT NULL
       ON CONFLICT (record_key)
       DO UPDATE SET version_id = excluded.version_id, is_live = excluded.is_live""",
)

# A changed holdings record touches the bibs that it joins and those that it leaves.
TOUCHED_BIBS = (
    """SELECT t.record_key FROM transition AS t CROSS JOIN raw_record AS r
       WHERE r.version_id = COALESCE(t.version_id, t.was_version_id) AND r.kind = 'bib'""",
    """SELECT k.bib_key FROM transition AS t CROSS JOIN stage_link AS k
       WHERE k.version_id = t.version_id""",
    """SELECT k.bib_key FROM transition AS t CROSS JOIN stage_link AS k
       WHERE k.version_id = t.was_version_id""",
)


@contextmanager
def choose_versions(connection: Connection, loads: Sequence[Load]) -> Iterator[None]:
    """Choose again for the records of one source's loads. Inside, `transition` lists changes."""
    source = loads[0].source
    with key_table(connection, "affected", _affected(loads), **keys.source_range(source)):
        run(connection, _TRANSITIONS, source=source)
    for statement in _APPLY:
        run(connection, statement)
    analyze(connection, "transition", "live_record")
    yield
    run(connection, "DROP TABLE transition")


def _affected(loads: Sequence[Load]) -> list[str]:
    in_load = "SELECT record_key FROM raw_record WHERE version_id BETWEEN {first} AND {last}"
    queries = [in_load.format(**keys.version_range(load.load_id)) for load in loads]
    if any(load.is_full for load in loads):
        queries.append(
            "SELECT record_key FROM live_record WHERE record_key BETWEEN :first_key AND :last_key"
        )
    return queries
