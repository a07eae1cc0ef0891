"""Count, in SQL, what the expectations judge. A load of any size gives a few small rows."""

import statistics
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint.marc.identifiers import ISSN_INVALID
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.loads import Load, counts_of
from sharedprint.warehouse.repeats import ID_CONFLICT
from sharedprint.warehouse.stock import Stock

HISTORY_WEEKS = 8
MIN_HISTORY_WEEKS = 3

_IN_LOAD = "version_id BETWEEN :first AND :last"

# What the tables hold is counted afresh, to be set against what the reader tallied.
_FILES = f"""
WITH stored AS (
  SELECT file_id, COUNT(*) AS n FROM raw_record WHERE {_IN_LOAD} GROUP BY file_id
  UNION ALL SELECT file_id, COUNT(*) FROM raw_reject WHERE {_IN_LOAD} GROUP BY file_id
  UNION ALL SELECT file_id, COUNT(*) FROM stage_item WHERE {_IN_LOAD} GROUP BY file_id)
SELECT f.name, f.role, lf.read_count, lf.read_count - lf.unreadable_count AS readable_count,
  CASE WHEN lf.is_truncated THEN 1 ELSE 0 END AS truncated_count,
  (SELECT CAST(COALESCE(SUM(n), 0) AS INTEGER) FROM stored WHERE stored.file_id = f.file_id)
    AS stored_count
FROM raw_load_file AS lf JOIN raw_file AS f USING (file_id)
WHERE lf.load_id = :load_id ORDER BY f.name
"""

# An LHR with its own ISSN or OCLC number needs no bib.
_ORPHANS = f"""
SELECT COUNT(*) FROM stage_link AS k CROSS JOIN live_holdings AS h
WHERE k.{_IN_LOAD} AND k.ordinal = 0 AND h.bib_key = k.bib_key AND h.holdings_key = k.holdings_key
  AND h.bib_version_id IS NULL AND h.issn IS NULL AND h.oclc_number IS NULL
"""

_FINDINGS = f"SELECT COUNT(*) FROM stage_finding WHERE {_IN_LOAD} AND code = :code"
_GOOD_ISSNS = f"""
SELECT (SELECT COUNT(issn) FROM stage_bib WHERE {_IN_LOAD})
     + (SELECT COUNT(issn) FROM stage_holdings WHERE {_IN_LOAD})
"""

# A film's or a book's 866 often describes the thing, which is no fault.
_STATEMENTS = f"""
SELECT COUNT(*) FILTER (WHERE statement_status = 'refused'), COUNT(*) FROM stage_holdings
WHERE {_IN_LOAD} AND statement_status <> 'absent' AND (is_serial OR is_committed)
"""

_VOLUMES = """
SELECT l.load_id, SUM(lf.read_count) AS read_count
FROM raw_load AS l JOIN raw_load_file AS lf USING (load_id) JOIN raw_file AS f USING (file_id)
WHERE l.source = :source AND f.role = 'changes' AND NOT l.is_full AND {which}
GROUP BY l.load_id, l.file_date ORDER BY l.file_date DESC, l.load_id DESC LIMIT {weeks}
"""


class Share(NamedTuple):
    part: int
    total: int


class Measures(NamedTuple):
    files: list[dict[str, Any]]
    # Under the names of their limits in [gate].
    shares: dict[str, Share]
    volume: int | None
    usual_volume: int | None


def measure(connection: Connection, load: Load, stock: Stock, losses: Stock) -> Measures:
    """Measure a load that has just been accepted on trial; `stock` is from before it."""
    versions = keys.version_range(load.load_id)

    def count(query: str, code: str = "") -> int:
        return int(run(connection, query, code=code, **versions).scalar_one())

    counts = counts_of(connection, load.load_id)
    bad_issns = count(_FINDINGS, ISSN_INVALID.code)
    shares = {
        "rejects": Share(counts.reject_count, counts.read_count),
        "orphans": Share(count(_ORPHANS), counts.holdings_count),
        "conflicting_ids": Share(count(_FINDINGS, ID_CONFLICT.code), counts.read_count),
        "bad_issns": Share(bad_issns, bad_issns + count(_GOOD_ISSNS)),
        "unread_statements": Share(*run(connection, _STATEMENTS, **versions).one()),
        "deletes": Share(losses.records, stock.records),
        "vanished_commitments": Share(losses.commitments, stock.commitments),
    }
    files = run(connection, _FILES, load_id=load.load_id, **versions).mappings()
    return Measures([dict(file) for file in files], shares, *_volumes(connection, load))


def _volumes(connection: Connection, load: Load) -> tuple[int | None, int | None]:
    def read_counts(which: str) -> list[int]:
        query = _VOLUMES.format(which=which, weeks=HISTORY_WEEKS)
        rows = run(connection, query, source=load.source, load_id=load.load_id)
        return [int(row.read_count) for row in rows]

    own = read_counts("l.load_id = :load_id")
    history = read_counts(
        "l.status = 'accepted'"
        " AND l.file_date < (SELECT file_date FROM raw_load WHERE load_id = :load_id)"
    )
    usual = int(statistics.median(history)) if len(history) >= MIN_HISTORY_WEEKS else None
    return next(iter(own), None), usual
