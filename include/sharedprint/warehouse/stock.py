"""How many live records and commitments each source has, and what a change takes from them."""

from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.warehouse.bulk import run

_IS_COMMITTED = "EXISTS (SELECT 1 FROM stage_commitment AS c WHERE c.version_id = t.{version})"

_MOVEMENTS = f"""
WITH moved AS (
  SELECT was_live, is_live,
    was_live AND {_IS_COMMITTED.format(version="was_version_id")} AS was_committed,
    is_live AND {_IS_COMMITTED.format(version="version_id")} AS is_committed
  FROM transition AS t)
SELECT COUNT(*) FILTER (WHERE is_live AND NOT was_live),
  COUNT(*) FILTER (WHERE is_committed AND NOT was_committed),
  COUNT(*) FILTER (WHERE was_live AND NOT is_live),
  COUNT(*) FILTER (WHERE was_committed AND NOT is_committed)
FROM moved
"""

_ADD = """
INSERT INTO live_stock (source, record_count, commitment_count)
VALUES (:source, :records, :commitments)
ON CONFLICT (source) DO UPDATE SET record_count = live_stock.record_count + :records,
  commitment_count = live_stock.commitment_count + :commitments
"""


class Stock(NamedTuple):
    records: int = 0
    commitments: int = 0


def stock_of(connection: Connection, source: str) -> Stock:
    query = "SELECT record_count, commitment_count FROM live_stock WHERE source = :source"
    return Stock(*run(connection, query, source=source).first() or ())


def update_stock(connection: Connection, source: str) -> Stock:
    """Count in the scratch table `transition`, and give what was lost by it."""
    counts = run(connection, _MOVEMENTS).one()
    gained, lost = Stock(*counts[:2]), Stock(*counts[2:])
    run(
        connection,
        _ADD,
        source=source,
        records=gained.records - lost.records,
        commitments=gained.commitments - lost.commitments,
    )
    return lost
