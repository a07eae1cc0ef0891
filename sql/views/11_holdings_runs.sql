-- A row per unbroken run in a holdings record. A partial commitment divides a run.
--
-- Columns:
-- section: `main`, `supplement` or `index`
-- level: What `from_volume` counts: `volume` or `year`
CREATE VIEW holdings_runs AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    NULLIF(h.location_code, '') AS location_code,
    r.is_committed,
    r.text,
    r.section,
    r.level,
    r.series,
    r.from_volume,
    r.from_issue,
    r.to_volume,
    r.to_issue,
    r.first_year,
    r.last_year,
    r.to_volume IS NULL AS is_open,
    s.statement_status <> 'clean' AS needs_review,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_holdings AS s ON s.version_id = h.version_id
JOIN stage_run AS r ON r.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.ordinal = 0;
