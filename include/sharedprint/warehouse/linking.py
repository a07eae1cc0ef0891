"""Join holdings to their bibs in the live tables, for the bibs that a change has touched."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.findings import Rule
from sharedprint.warehouse import changes, identities, keys
from sharedprint.warehouse.availability import compute_availability
from sharedprint.warehouse.bulk import add_keys, analyze, key_table, run
from sharedprint.warehouse.families import update_families
from sharedprint.warehouse.stored_answers import store_answers

# The `findings` view gives this for as long as it holds.
BIB_MISSING = Rule("bib-missing", "A holdings record's bib has not arrived, or has been deleted.")

ALL_BIBS = (
    "SELECT record_key FROM live_record WHERE record_key LIKE '%|b|%'",
    "SELECT bib_key FROM live_holdings",
    "SELECT bib_key FROM live_partner_holdings",
    """SELECT k.bib_key FROM live_record AS live CROSS JOIN stage_link AS k
       WHERE k.version_id = live.version_id""",
)

_IS_OURS = "NOT EXISTS (SELECT 1 FROM policy_partner AS partner WHERE partner.source = r.source)"

# In every version, so that a guest is also touched when its host drops the link.
_GUESTS = """
SELECT b.guest_key FROM touched CROSS JOIN stage_binding AS b WHERE b.host_key = touched.key
"""

_TITLES_OF_TOUCHED = [
    f"SELECT t.title_key FROM touched CROSS JOIN {table} AS t WHERE t.bib_key = touched.key"
    for table in ("live_holdings", "live_partner_holdings")
] + [
    """SELECT i.title_key FROM touched CROSS JOIN live_identifier AS i
       WHERE i.bib_key = touched.key AND NOT EXISTS (
         SELECT 1 FROM live_holdings AS h WHERE h.bib_key = touched.key)"""
]

_LOG_TITLES = """
INSERT INTO live_change (change_number, bib_key, title_key)
SELECT DISTINCT CAST(:change_number AS INTEGER), touched.key, h.title_key
FROM touched {join} live_holdings AS h {on} h.bib_key = touched.key
"""

_INSERT_TITLES = f"""
INSERT INTO live_title
  (bib_key, source, org_code, bib_id, version_id, title, issn, oclc_number, is_suppressed)
SELECT touched.key, r.source, r.org_code, r.record_id, r.version_id, b.title, b.issn,
  COALESCE(m.oclc_number, b.oclc_number),
  b.is_suppressed OR EXISTS (
    SELECT 1 FROM policy_suppression AS s
    WHERE s.source = r.source AND s.kind = 'bib' AND s.record_id = r.record_id)
FROM touched CROSS JOIN live_record AS live CROSS JOIN raw_record AS r CROSS JOIN stage_bib AS b
LEFT JOIN live_merge AS m ON m.former_number = b.oclc_number
WHERE live.record_key = touched.key AND live.is_live
  AND r.version_id = live.version_id AND b.version_id = live.version_id AND {_IS_OURS}
"""

# Identifiers come from the bib, else from the holdings record itself.
_INSERT_HOLDINGS = f"""
INSERT INTO live_holdings
  (bib_key, holdings_key, ordinal, source, bib_id, holdings_id, version_id, bib_version_id,
   title_key, issn, oclc_number, location_code, symbol, is_serial, is_committed, is_suppressed)
SELECT touched.key, k.holdings_key, {{ordinal}}, r.source, {{bib_id}}, k.holdings_id, k.version_id,
  b.version_id, COALESCE(m.oclc_number, b.oclc_number, h.oclc_number, touched.key),
  COALESCE(b.issn, h.issn), COALESCE(m.oclc_number, b.oclc_number, h.oclc_number),
  h.location_code, p.symbol, COALESCE(b.is_serial, h.is_serial), h.is_committed,
  p.is_suppressed OR h.is_suppressed OR COALESCE(t.is_suppressed, FALSE) OR EXISTS (
    SELECT 1 FROM policy_suppression AS s
    WHERE s.source = r.source AND s.kind = 'holdings' AND s.record_id = k.holdings_id)
FROM touched {{through}} CROSS JOIN stage_link AS k CROSS JOIN live_record AS live
CROSS JOIN raw_record AS r CROSS JOIN stage_holdings AS h CROSS JOIN policy_location AS p
LEFT JOIN live_title AS t ON t.bib_key = touched.key
LEFT JOIN stage_bib AS b ON b.version_id = t.version_id
LEFT JOIN live_merge AS m ON m.former_number = COALESCE(b.oclc_number, h.oclc_number)
WHERE {{link}}
  AND live.record_key = k.holdings_key AND live.version_id = k.version_id AND live.is_live
  AND r.version_id = k.version_id AND h.version_id = k.version_id
  AND p.source = r.source AND p.location_code = h.location_code AND {_IS_OURS}
ON CONFLICT DO NOTHING
"""

_BY_004 = _INSERT_HOLDINGS.format(
    ordinal="k.ordinal", bib_id="k.bib_id", through="", link="k.bib_key = touched.key"
)

# A book that is a volume of a series also has a 773, but not the series' whole run. An 014 may be
# a former system's number, which by chance is the id of a bib that has holdings of its own.
_BY_BINDING = _INSERT_HOLDINGS.format(
    ordinal="1",
    bib_id="t.bib_id",
    through="CROSS JOIN stage_binding AS bound CROSS JOIN live_record AS linker",
    link="""bound.guest_key = touched.key AND k.bib_key = bound.host_key
  AND linker.record_key = bound.record_key AND linker.version_id = bound.version_id
  AND linker.is_live AND b.version_id IS NOT NULL AND (b.is_serial OR NOT h.is_serial)
  AND (bound.holdings_key IS NULL OR bound.holdings_key = k.holdings_key AND NOT EXISTS (
    SELECT 1 FROM live_holdings AS own WHERE own.bib_key = touched.key AND own.ordinal = 0))""",
)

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

_INSERT_PARTNER_HOLDINGS = """
INSERT INTO live_partner_holdings
  (bib_key, holdings_key, ordinal, source, holdings_id, version_id, bib_version_id, title_key,
   issn, oclc_number, symbol)
SELECT k.bib_key, k.holdings_key, k.ordinal, :source, k.holdings_id, k.version_id, b.version_id,
  'partner:' || COALESCE(b.oclc_number, h.oclc_number, k.bib_key), COALESCE(b.issn, h.issn),
  COALESCE(b.oclc_number, h.oclc_number), h.owner_symbol
FROM touched CROSS JOIN stage_link AS k CROSS JOIN live_record AS live
CROSS JOIN stage_holdings AS h
LEFT JOIN live_record AS bib ON bib.record_key = k.bib_key AND bib.is_live
LEFT JOIN stage_bib AS b ON b.version_id = bib.version_id
WHERE touched.key BETWEEN :first_key AND :last_key AND k.bib_key = touched.key
  AND live.record_key = k.holdings_key AND live.version_id = k.version_id AND live.is_live
  AND h.version_id = k.version_id AND h.is_committed AND h.owner_symbol IS NOT NULL
  AND NOT h.is_suppressed AND b.is_suppressed IS NOT TRUE
"""

_REBUILT = (
    "live_title",
    "live_holdings",
    "live_partner_holdings",
    "live_availability",
    "live_identifier",
)


def relink(connection: Connection, config: Config, bib_queries: Sequence[str]) -> int:
    """Rebuild the bibs that the queries name, and log them under the change number returned."""
    change_number = changes.next_number(connection)
    with (
        key_table(connection, "changed_title", []),
        key_table(connection, "changed_number", []),
    ):
        _link(connection, config, bib_queries, change_number)
        with identities.update_merges(connection) as renumbered_bibs:
            if renumbered_bibs:
                _link(connection, config, [renumbered_bibs], change_number)
        update_families(connection)
        due = ["SELECT key FROM changed_title", *identities.NEIGHBOURS_OF_CHANGED]
        store_answers(connection, config, due, date.today())
    return change_number


def _link(connection: Connection, config: Config, queries: Sequence[str], number: int) -> None:
    with key_table(connection, "touched", queries):
        add_keys(connection, "touched", [_GUESTS])
        # Before and after, as a title whose OCLC number changes is two titles to a receiver.
        run(connection, _LOG_TITLES.format(join="CROSS JOIN", on="WHERE"), change_number=number)
        _note_changed(connection)
        for table in _REBUILT:
            run(connection, f"DELETE FROM {table} WHERE bib_key IN (SELECT key FROM touched)")
        _insert_ours(connection)
        partners = [name for name, source in config.sources.items() if source.partner]
        for name in partners:
            run(connection, _INSERT_PARTNER_HOLDINGS, source=name, **keys.source_range(name))
        identities.insert_identifiers(connection)
        _note_changed(connection)
        for name in partners:  # No receiver is to hear of them.
            forget = "DELETE FROM touched WHERE key BETWEEN :first_key AND :last_key"
            run(connection, forget, **keys.source_range(name))
        run(connection, _LOG_TITLES.format(join="LEFT JOIN", on="ON"), change_number=number)
        analyze(connection, "live_change")
        compute_availability(connection, config)


def _insert_ours(connection: Connection) -> None:
    run(connection, _INSERT_TITLES)
    analyze(connection, "live_title", "policy_location")
    run(connection, _BY_004)
    analyze(connection, "live_holdings")
    run(connection, _BY_BINDING)
    run(connection, _INSERT_TITLES_WITHOUT_BIBS)


def _note_changed(connection: Connection) -> None:
    add_keys(connection, "changed_title", _TITLES_OF_TOUCHED)
    add_keys(connection, "changed_number", [identities.NUMBERS_OF_CHANGED])
