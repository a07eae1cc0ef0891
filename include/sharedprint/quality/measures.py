"""Count, in SQL, what the gate's limits judge. A load of any size gives a few small rows."""

import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint.marc.identifiers import ISSN_INVALID
from sharedprint.marc.layouts.strays import COMMITMENT_ON_BIB, HOLDINGS_IN_BIB
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.checks import SAMPLE_SIZE, Sample
from sharedprint.warehouse.loads import Counts, Load, counts_of
from sharedprint.warehouse.repeats import ID_CONFLICT
from sharedprint.warehouse.totals import Losses, Totals

HISTORY_WEEKS = 8
MIN_HISTORY_WEEKS = 3

_IN_LOAD = "version_id BETWEEN :first AND :last"
_BIBS, _HOLDINGS, _LINKS, _FINDINGS = (
    keys.of_load(f"stage_{name}") for name in ("bib", "holdings", "link", "finding")
)

# What the tables hold is counted afresh, to be set against what the reader tallied.
_FILES = f"""
WITH stored AS (
  SELECT file_id, COUNT(*) AS n FROM raw_record WHERE {_IN_LOAD} GROUP BY file_id
  UNION ALL SELECT file_id, COUNT(*) FROM raw_reject WHERE {_IN_LOAD} GROUP BY file_id
  UNION ALL SELECT file_id, COUNT(*) FROM stage_item WHERE {_IN_LOAD} GROUP BY file_id)
SELECT f.name, f.role, lf.read_count, lf.read_count - lf.unreadable_count AS readable_count,
  lf.is_truncated,
  (SELECT CAST(COALESCE(SUM(n), 0) AS INTEGER) FROM stored WHERE stored.file_id = f.file_id)
    AS stored_count
FROM raw_load_file AS lf JOIN raw_file AS f USING (file_id)
WHERE lf.load_id = :load_id ORDER BY f.name
"""

_BIB_VALUES = f"SELECT COUNT(issn) AS issns, COUNT(oclc_number) AS numbers FROM {_BIBS} AS b"
# A film's or a book's 866 often describes the thing, which is no fault.
_NEEDS_READING = "statement_status <> 'absent' AND (is_serial OR is_committed)"
_HOLDINGS_VALUES = f"""
SELECT COUNT(issn) AS issns, COUNT(oclc_number) AS numbers, COUNT(statement) AS statements,
  COUNT(NULLIF(location_code, '')) AS locations,
  COUNT(*) FILTER (WHERE {_NEEDS_READING}) AS serial_statements
FROM {_HOLDINGS} AS h
"""

# Each of these gives the version_id and the offending value of the records that fail a limit.
_REJECTS = f"SELECT version_id, reason AS value FROM raw_reject WHERE {_IN_LOAD}"
# An LHR with its own ISSN or OCLC number needs no bib.
_ORPHANS = f"""
SELECT k.version_id, 'has no bib ' || COALESCE(k.bib_id, 'in 004') AS value
FROM {_LINKS} AS k CROSS JOIN live_holdings AS h
WHERE k.ordinal = 0 AND h.bib_key = k.bib_key AND h.holdings_key = k.holdings_key
  AND h.bib_version_id IS NULL AND h.issn IS NULL AND h.oclc_number IS NULL
"""
_UNREAD = f"""
SELECT version_id, statement AS value FROM {_HOLDINGS} AS h
WHERE statement_status = 'refused' AND {_NEEDS_READING}
"""
_FOUND = f"SELECT version_id, excerpt AS value FROM {_FINDINGS} AS f WHERE code = '{{code}}'"
_SAMPLES = f"""
SELECT COALESCE(r.record_id, j.record_id), COALESCE(failing.value, '')
FROM (
  SELECT * FROM ({{failing}}) AS found ORDER BY version_id, value LIMIT {SAMPLE_SIZE}) AS failing
LEFT JOIN raw_record AS r ON r.version_id = failing.version_id
LEFT JOIN raw_reject AS j ON j.version_id = failing.version_id
ORDER BY failing.version_id, failing.value
"""

_HAS_FINDING = (
    "EXISTS (SELECT 1 FROM stage_finding AS f WHERE f.version_id = b.version_id AND f.code = '{}')"
)
_BIBS_BY_KIND = f"""
SELECT b.is_serial OR {_HAS_FINDING.format(COMMITMENT_ON_BIB.code)} AS is_serial_or_committed,
  COUNT(*) FILTER (WHERE {_HAS_FINDING.format(HOLDINGS_IN_BIB.code)}), COUNT(*)
FROM {_BIBS} AS b GROUP BY 1
"""
_COMMONEST_LAYOUT = f"""
SELECT excerpt, MIN(message) FROM {_FINDINGS} AS f WHERE code = '{HOLDINGS_IN_BIB.code}'
GROUP BY excerpt ORDER BY COUNT(*) DESC, LENGTH(excerpt) DESC, excerpt LIMIT 1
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
    samples: Sequence[Sample] = ()


class OtherLayout(NamedTuple):
    """Bibs with unread holdings inside them, and the commonest settings that would read those."""

    bibs: Share
    settings: str
    message: str


class Measures(NamedTuple):
    counts: Counts
    files: list[dict[str, Any]]
    # Under the names of their limits in [gate].
    shares: dict[str, Share]
    other_layout: OtherLayout | None
    volume: int | None
    usual_volume: int | None


def measure(connection: Connection, load: Load, before: Totals, losses: Losses) -> Measures:
    """Measure a load that has just been accepted on trial."""
    counts = counts_of(connection, load.load_id)
    files = run(connection, _FILES, load_id=load.load_id, **keys.version_range(load.load_id))
    return Measures(
        counts,
        [dict(file) for file in files.mappings()],
        _shares(connection, load, counts, before, losses),
        None if counts.holdings_count else _other_layout(connection, load),
        *_volumes(connection, load),
    )


def _shares(
    connection: Connection, load: Load, counts: Counts, before: Totals, losses: Losses
) -> dict[str, Share]:
    versions = keys.version_range(load.load_id)
    bibs = run(connection, _BIB_VALUES, **versions).one()
    holdings = run(connection, _HOLDINGS_VALUES, **versions).one()
    good_issns = bibs.issns + holdings.issns

    def failing(query: str, total: int) -> Share:
        count = run(connection, f"SELECT COUNT(*) FROM ({query}) AS found", **versions).scalar_one()
        rows = run(connection, _SAMPLES.format(failing=query), **versions).all() if count else []
        return Share(count, total, [Sample(*row) for row in rows])

    def lost(name: str, total: int = 0, *, kept: int | None = None) -> tuple[str, Share]:
        count, samples = losses[name]
        return name, Share(count, total if kept is None else count + kept, samples)

    bad_issns = failing(_FOUND.format(code=ISSN_INVALID.code), 0)
    return {
        "rejects": failing(_REJECTS, counts.read_count),
        "orphans": failing(_ORPHANS, counts.holdings_count),
        "conflicting_ids": failing(_FOUND.format(code=ID_CONFLICT.code), counts.read_count),
        "bad_issns": bad_issns._replace(total=bad_issns.part + good_issns),
        "unread_statements": failing(_UNREAD, holdings.serial_statements),
    } | dict(
        [
            lost("deletes", before.records),
            lost("vanished_commitments", before.commitments),
            lost("lost_issns", kept=good_issns),
            lost("lost_oclc_numbers", kept=bibs.numbers + holdings.numbers),
            lost("lost_statements", kept=holdings.statements),
            lost("lost_locations", kept=holdings.locations),
        ]
    )


def _other_layout(connection: Connection, load: Load) -> OtherLayout | None:
    """Plain when most of the serial or committed bibs, or most of all, have unread holdings."""
    versions = keys.version_range(load.load_id)
    commonest = run(connection, _COMMONEST_LAYOUT, **versions).first()
    if commonest is None:
        return None
    groups = {bool(row[0]): Share(*row[1:]) for row in run(connection, _BIBS_BY_KIND, **versions)}
    everything = Share(sum(g.part for g in groups.values()), sum(g.total for g in groups.values()))
    candidates = (groups.get(True, everything), everything)
    is_plain = any(share.part * 2 > share.total for share in candidates)
    return OtherLayout(everything, *commonest) if is_plain else None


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
