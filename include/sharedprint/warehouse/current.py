"""Choose each record's current version.

The choice looks only at which loads are accepted, never at the order in which they were. So
accepting, replacing and withdrawing are one operation: set the status, then choose again.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection

from sharedprint.warehouse import holdings_sets, keys
from sharedprint.warehouse.bulk import add_keys, analyze, key_table, run
from sharedprint.warehouse.loads import Load, counts_of, find_loads
from sharedprint.warehouse.ranking import COUNTS, FULL_LOADS, LATER_FULL_LOADS, NEWEST_FIRST
from sharedprint.warehouse.tables import raw

# If a record is edited and then deleted before the next export, both come with one file date.
# The delete then takes that date, so that the export does not outlive it.
_DATE_DELETES = (
    """UPDATE raw_record SET week_date = NULL
       WHERE version_id BETWEEN :first AND :last AND week_date IS NOT NULL""",
    """UPDATE raw_record SET week_date = :day
       WHERE version_id BETWEEN :first AND :last AND is_cumulative AND effective_date < :day
         AND (SELECT 1 FROM raw_record AS export CROSS JOIN raw_load AS l
              WHERE export.record_key = raw_record.record_key AND export.effective_date = :day
                AND NOT export.is_deleted AND export.changed <> ''
                AND export.changed <= raw_record.changed
                AND l.load_id = export.load_id AND l.status = 'accepted' LIMIT 1) IS NOT NULL""",
)

_NEWEST_VERSION = f"""
SELECT r.version_id FROM raw_record AS r CROSS JOIN raw_load AS l CROSS JOIN raw_file AS f
WHERE r.record_key = affected.key AND {COUNTS} AND {holdings_sets.in_no_set_or("r", "TRUE")}
ORDER BY {NEWEST_FIRST} LIMIT 1
"""

# A record in a set lasts as long as the set does. Any other lasts until a full load lacks it.
_IS_LIVE = f"""
r.version_id IS NOT NULL AND NOT r.is_deleted AND CASE
  WHEN member.bib_key IS NULL THEN NOT EXISTS (SELECT 1 FROM {LATER_FULL_LOADS})
  ELSE {holdings_sets.in_no_set_or("r", "s.ended_on IS NULL")} END
"""

_TRANSITIONS = f"""
CREATE TEMP TABLE transition AS
WITH newest AS MATERIALIZED (SELECT key, ({_NEWEST_VERSION}) AS version_id FROM affected),
{FULL_LOADS}
SELECT newest.key AS record_key, COALESCE(r.same_as, r.version_id) AS version_id,
  r.version_id AS newest_id, ({_IS_LIVE}) AS is_live, was.version_id AS was_version_id,
  was.newest_id AS was_newest_id, COALESCE(was.is_live, FALSE) AS was_live
FROM newest
LEFT JOIN raw_record AS r ON r.version_id = newest.version_id
LEFT JOIN raw_set_member AS member ON member.version_id = newest.version_id
LEFT JOIN live_record AS was ON was.record_key = newest.key
"""

_APPLY = (
    "DELETE FROM transition WHERE newest_id = was_newest_id AND is_live = was_live",
    """DELETE FROM live_record
       WHERE record_key IN (SELECT record_key FROM transition WHERE version_id IS NULL)""",
    """INSERT INTO live_record (record_key, version_id, is_live, newest_id)
       SELECT record_key, version_id, is_live, newest_id FROM transition
       WHERE version_id IS NOT NULL
       ON CONFLICT (record_key) DO UPDATE SET
         version_id = excluded.version_id, is_live = excluded.is_live,
         newest_id = excluded.newest_id""",
    "CREATE INDEX transition_key ON transition (record_key)",
)

_UNCHANGED = "version_id = was_version_id AND is_live = was_live"

# Melvyl gets a bib's holdings in the order in which they came. So holdings that came unchanged
# still touch their bib if they have changed places.
_REORDERED_BIBS = f"""
WITH bibs AS MATERIALIZED (
  SELECT DISTINCT k.bib_key
  FROM (SELECT version_id FROM transition WHERE {_UNCHANGED}) AS t CROSS JOIN stage_link AS k
  WHERE k.version_id = t.version_id
    AND (SELECT COUNT(*) FROM live_holdings AS h WHERE h.bib_key = k.bib_key) > 1),
places AS (
  SELECT h.bib_key,
    ROW_NUMBER() OVER (
      PARTITION BY h.bib_key ORDER BY f.file_date, f.name, r.position, h.holdings_key
    ) AS place,
    ROW_NUMBER() OVER (
      PARTITION BY h.bib_key ORDER BY was_f.file_date, was_f.name, was.position, h.holdings_key
    ) AS was_place
  FROM bibs CROSS JOIN live_holdings AS h CROSS JOIN live_record AS live
  LEFT JOIN transition AS t ON t.record_key = h.holdings_key
  CROSS JOIN raw_record AS r CROSS JOIN raw_file AS f
  CROSS JOIN raw_record AS was CROSS JOIN raw_file AS was_f
  WHERE h.bib_key = bibs.bib_key AND live.record_key = h.holdings_key
    AND r.version_id = live.newest_id AND f.file_id = r.file_id
    AND was.version_id = COALESCE(t.was_newest_id, live.newest_id) AND was_f.file_id = was.file_id)
SELECT bib_key FROM places WHERE place <> was_place
"""

# A changed holdings record touches the bibs that it joins and those that it leaves.
TOUCHED_BIBS = (
    """SELECT t.record_key FROM transition AS t CROSS JOIN raw_record AS r
       WHERE r.version_id = COALESCE(t.version_id, t.was_version_id) AND r.kind = 'bib'""",
    """SELECT k.bib_key FROM transition AS t CROSS JOIN stage_link AS k
       WHERE k.version_id = t.version_id""",
    """SELECT k.bib_key FROM transition AS t CROSS JOIN stage_link AS k
       WHERE k.version_id = t.was_version_id""",
    "SELECT key FROM reordered",
)


@contextmanager
def choose_versions(connection: Connection, loads: Sequence[Load]) -> Iterator[None]:
    """Choose again for the records of one source's loads. Inside, `transition` lists changes."""
    source = loads[0].source
    _date_deletes(connection, loads)
    with (
        key_table(connection, "affected", _affected(loads), **keys.source_range(source)),
        holdings_sets.choose_sets(connection, source),
    ):
        add_keys(connection, "affected", [holdings_sets.members("raw_record", "record_key")])
        run(connection, _TRANSITIONS, source=source)
        for statement in _APPLY:
            run(connection, statement)
        analyze(connection, "transition", "live_record")
        with key_table(connection, "reordered", [_REORDERED_BIBS]):
            run(connection, f"DELETE FROM transition WHERE {_UNCHANGED}")
            yield
        run(connection, "DROP TABLE transition")


def _date_deletes(connection: Connection, loads: Sequence[Load]) -> None:
    days = {load.file_date for load in loads}
    same_days = (raw.load.c.source == loads[0].source, raw.load.c.file_date.in_(days))
    for load in find_loads(connection, *same_days, raw.load.c.status == "accepted"):
        if counts_of(connection, load.load_id).delete_count:
            versions = keys.version_range(load.load_id)
            for statement in _DATE_DELETES:
                run(connection, statement, day=load.file_date.isoformat(), **versions)


def _affected(loads: Sequence[Load]) -> list[str]:
    in_load = "SELECT record_key FROM raw_record WHERE version_id BETWEEN {first} AND {last}"
    queries = [in_load.format(**keys.version_range(load.load_id)) for load in loads]
    if any(load.is_full for load in loads):
        queries.append(
            "SELECT record_key FROM live_record WHERE record_key BETWEEN :first_key AND :last_key"
        )
    return queries
