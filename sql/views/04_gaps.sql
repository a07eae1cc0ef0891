-- A row per gap in a holdings record.
--
-- Columns:
-- level: What is lacking: `volume`, `issue` or `year`
-- origin: `statement`, or `note` if only a note says so
CREATE VIEW gaps AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.location_code,
    h.is_committed,
    g.text,
    g.level,
    g.series,
    g.from_volume,
    g.from_issue,
    g.to_volume,
    g.to_issue,
    g.first_year,
    g.last_year,
    g.origin,
    g.needs_review,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_gap AS g ON g.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.ordinal = 0;
