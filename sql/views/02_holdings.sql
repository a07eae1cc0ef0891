-- A row per live holdings record. A bound-with stands under its first bib.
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
