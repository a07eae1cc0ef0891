"""Work out which load gives the holdings and items of a bib that carries them inside it.

On each date, the load with the bib's newest version gives the whole set, from all its copies of
the bib. That set stands until the bib comes again, is deleted, or is absent from a full load.
A load that may lack some of the copies only adds to a set: a full load that is cut short, or a
load that rejects a record with the bib's id, or cannot read the holdings inside the bib.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from sharedprint.marc.layouts.strays import HOLDINGS_IN_BIB
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import analyze, key_table, run
from sharedprint.warehouse.ranking import COUNTS, DAY, FULL_LOADS, LATER_FULL_LOADS, NEWEST_FIRST

_HAS_SETS = "SELECT 1 FROM raw_set_member WHERE bib_key BETWEEN :first_key AND :last_key LIMIT 1"

_AFFECTED_BIBS = """
SELECT key FROM affected
WHERE (SELECT 1 FROM raw_set_member WHERE bib_key = affected.key LIMIT 1) IS NOT NULL
"""

_INSERT_SETS = f"""
WITH {FULL_LOADS},
ranked AS (
  SELECT r.record_key, r.record_id, r.kind, r.load_id, r.is_deleted, {DAY} AS effective_date,
    r.is_deleted OR NOT (l.is_cut_short OR EXISTS (
      SELECT 1 FROM raw_reject AS x WHERE x.record_id = r.record_id AND x.load_id = r.load_id
    ) OR 1 = MAX(CASE WHEN EXISTS (
      SELECT 1 FROM raw_finding AS x
      WHERE x.version_id IN (r.version_id, r.same_as) AND x.code = '{HOLDINGS_IN_BIB.code}'
    ) THEN 1 ELSE 0 END) OVER (PARTITION BY r.record_key, r.load_id)) AS ends_earlier_sets,
    ROW_NUMBER() OVER (PARTITION BY r.record_key, {DAY} ORDER BY {NEWEST_FIRST}) AS place
  FROM affected_set CROSS JOIN raw_record AS r CROSS JOIN raw_load AS l CROSS JOIN raw_file AS f
  WHERE r.record_key = affected_set.key AND {COUNTS}),
newest AS (
  SELECT *, MIN(CASE WHEN ends_earlier_sets THEN effective_date END) OVER (
    PARTITION BY record_key ORDER BY effective_date DESC
    ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS next_day
  FROM ranked WHERE place = 1)
INSERT INTO live_set (bib_key, load_id, ended_on)
SELECT r.record_key, r.load_id, COALESCE((
  SELECT MIN(full_load.file_date) FROM {LATER_FULL_LOADS}
    AND (r.next_day IS NULL OR full_load.file_date < r.next_day)), r.next_day)
FROM newest AS r WHERE NOT r.is_deleted
"""


def members(table: str, column: str) -> str:
    """SQL for a column of every version in `table` that came inside one of the affected bibs."""
    return f"""
        SELECT v.{column} FROM affected_set CROSS JOIN raw_set_member AS m CROSS JOIN {table} AS v
        WHERE m.bib_key = affected_set.key AND v.version_id = m.version_id"""


def in_no_set_or(version: str, condition: str) -> str:
    """SQL: a version came by itself, or its load gave its bib a set `s` that meets a condition."""
    return f"""NOT EXISTS (
        SELECT 1 FROM raw_set_member AS m WHERE m.version_id = {version}.version_id AND NOT EXISTS (
          SELECT 1 FROM live_set AS s
          WHERE s.bib_key = m.bib_key AND s.load_id = {version}.load_id AND {condition}))"""


@contextmanager
def choose_sets(connection: Connection, source: str) -> Iterator[None]:
    """For the bibs in the scratch table `affected`. Inside, `affected_set` has those with sets."""
    has_sets = run(connection, _HAS_SETS, **keys.source_range(source)).first()
    with key_table(connection, "affected_set", [_AFFECTED_BIBS] if has_sets else []):
        if has_sets:
            run(connection, "DELETE FROM live_set WHERE bib_key IN (SELECT key FROM affected_set)")
            run(connection, _INSERT_SETS, source=source)
            analyze(connection, "live_set")
        yield
