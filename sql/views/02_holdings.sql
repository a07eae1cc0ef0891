-- A row per holdings record. Titles that are bound together stand under the first.
--
-- Columns:
-- statement_status: `clean`, `warned` (read with a doubt), `refused` (not read) or `absent`
-- receipt_status: Such as `currently received`
-- general_retention, specific_retention: Such as `retained for a limited period`, and `latest 2
--     years`
-- completeness: The cataloguer's estimate: `complete`, `incomplete`, `scattered`, …
-- lending_policy, reproduction_policy: Such as `will lend`
-- legacy_retention_code: An old local code that the retention policy was translated from
-- is_orphan: Whether its bib has not arrived, or has been deleted
CREATE VIEW holdings AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    COALESCE(t.title, s.title) AS title,
    h.issn,
    h.oclc_number,
    NULLIF(h.location_code, '') AS location_code,
    s.call_number,
    s.statement,
    s.statement_status,
    s.normalized_statement,
    s.first_year,
    s.last_year,
    s.is_open,
    s.volume_count,
    s.gap_count,
    h.is_committed,
    s.receipt_status,
    s.general_retention,
    s.specific_retention,
    s.completeness,
    s.lending_policy,
    s.reproduction_policy,
    s.legacy_retention_code,
    h.bib_version_id IS NULL AS is_orphan,
    h.is_suppressed,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_holdings AS s ON s.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.ordinal = 0;
