-- A row per holdings record and title, so a bound-with has several.
--
-- Columns:
-- is_bound_with: Whether the record has more than one title
-- is_first_title: Whether this is the title under which `holdings` shows it
CREATE VIEW holdings_titles AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    COALESCE(t.title, s.title) AS title,
    h.issn,
    h.oclc_number,
    NULLIF(h.location_code, '') AS location_code,
    s.statement,
    h.is_committed,
    h.ordinal = 0 AS is_first_title,
    EXISTS (
        SELECT 1 FROM live_holdings AS other
        WHERE other.holdings_id = h.holdings_id AND other.holdings_key = h.holdings_key
            AND other.ordinal > 0
    ) AS is_bound_with,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_holdings AS s ON s.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
