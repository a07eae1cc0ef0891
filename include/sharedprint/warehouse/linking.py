"""Join holdings to their bibs in the live tables, for the bibs that a change has touched."""

from collections.abc import Sequence

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.findings import Rule
from sharedprint.warehouse import changes
from sharedprint.warehouse.availability import compute_availability
from sharedprint.warehouse.bulk import analyze, key_table, run

# The `findings` view gives this for as long as it holds.
BIB_MISSING = Rule("bib-missing", "A holdings record's bib has not arrived, or has been deleted.")

ALL_BIBS = ("SELECT bib_key FROM live_title", "SELECT bib_key FROM live_holdings")

_LOG_TITLES = """
INSERT INTO live_change (change_number, bib_key, title_key)
SELECT DISTINCT CAST(:change_number AS INTEGER), touched.key, h.title_key
FROM touched {join} live_holdings AS h {on} h.bib_key = touched.key
"""

_INSERT_TITLES = """
INSERT INTO live_title
  (bib_key, source, org_code, bib_id, version_id, title, issn, oclc_number, is_suppressed)
SELECT touched.key, r.source, r.org_code, r.record_id, r.version_id, b.title, b.issn, b.oclc_number,
  EXISTS (SELECT 1 FROM policy_suppression AS s
          WHERE s.source = r.source AND s.kind = 'bib' AND s.record_id = r.record_id)
FROM touched CROSS JOIN live_record AS live CROSS JOIN raw_record AS r CROSS JOIN stage_bib AS b
WHERE live.record_key = touched.key AND live.is_live
  AND r.version_id = live.version_id AND b.version_id = live.version_id
"""

# Identifiers come from the bib, else from the holdings record itself.
_INSERT_HOLDINGS = """
INSERT INTO live_holdings
  (bib_key, holdings_key, ordinal, source, bib_id, holdings_id, version_id, bib_version_id,
   title_key, issn, oclc_number, location_code, symbol, is_serial, is_committed, is_suppressed)
SELECT k.bib_key, k.holdings_key, k.ordinal, r.source, k.bib_id, k.holdings_id, k.version_id,
  b.version_id, COALESCE(b.oclc_number, h.oclc_number, k.bib_key), COALESCE(b.issn, h.issn),
  COALESCE(b.oclc_number, h.oclc_number), h.location_code, p.symbol,
  COALESCE(b.is_serial, h.is_serial), h.is_committed,
  p.is_suppressed OR COALESCE(t.is_suppressed, FALSE) OR EXISTS (
    SELECT 1 FROM policy_suppression AS s
    WHERE s.source = r.source AND s.kind = 'holdings' AND s.record_id = k.holdings_id)
FROM touched CROSS JOIN stage_link AS k CROSS JOIN live_record AS live
CROSS JOIN raw_record AS r CROSS JOIN stage_holdings AS h CROSS JOIN policy_location AS p
LEFT JOIN live_title AS t ON t.bib_key = k.bib_key
LEFT JOIN stage_bib AS b ON b.version_id = t.version_id
WHERE k.bib_key = touched.key
  AND live.record_key = k.holdings_key AND live.version_id = k.version_id AND live.is_live
  AND r.version_id = k.version_id AND h.version_id = k.version_id
  AND p.source = r.source AND p.location_code = h.location_code
"""

# LHRs that carry a 245 describe their title until its bib arrives.
_INSERT_TITLES_WITHOUT_BIBS = """
INSERT INTO live_title
  (bib_key, source, org_code, bib_id, version_id, title, issn, oclc_number, is_suppressed)
SELECT live.bib_key, MIN(live.source), MIN(r.org_code), MIN(live.bib_id), NULL, MIN(h.title),
  MIN(live.issn), MIN(live.oclc_number), FALSE
FROM touched CROSS JOIN live_holdings AS live CROSS JOIN stage_holdings AS h
CROSS JOIN raw_record AS r
WHERE live.bib_key = touched.key AND live.bib_version_id IS NULL
  AND h.version_id = live.version_id AND h.title IS NOT NULL AND r.version_id = live.version_id
GROUP BY live.bib_key
"""


def relink(connection: Connection, config: Config, bib_queries: Sequence[str]) -> int:
    """Rebuild the bibs that the queries name, and log them under the change number returned."""
    change_number = changes.next_number(connection)
    with key_table(connection, "touched", bib_queries):
        # Before and after, as a title whose OCLC number changes is two titles to a receiver.
        before = _LOG_TITLES.format(join="CROSS JOIN", on="WHERE")
        run(connection, before, change_number=change_number)
        for table in ("live_title", "live_holdings", "live_availability"):
            run(connection, f"DELETE FROM {table} WHERE bib_key IN (SELECT key FROM touched)")
        run(connection, _INSERT_TITLES)
        analyze(connection, "live_title", "policy_location")
        run(connection, _INSERT_HOLDINGS)
        analyze(connection, "live_holdings")
        run(connection, _INSERT_TITLES_WITHOUT_BIBS)
        after = _LOG_TITLES.format(join="LEFT JOIN", on="ON")
        run(connection, after, change_number=change_number)
        analyze(connection, "live_change")
        compute_availability(connection, config)
    return change_number
