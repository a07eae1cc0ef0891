-- A row per item from a table of items; more, if it came as a row for each status.
--
-- Columns:
-- item_id, status: As exported
-- enumeration, chronology, year: Its label, such as `v.28`, `Jan.-June` and `1975`
-- loss: `withdrawn`, `lost`, `missing` or `damaged`, whichever applies first; else NULL
-- loan_count: Loans to date
CREATE VIEW items AS
SELECT
    live.source,
    live.item_id,
    live.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    NULLIF(h.location_code, '') AS location_code,
    NULLIF(i.enumeration, '') AS enumeration,
    NULLIF(i.chronology, '') AS chronology,
    NULLIF(i.year, '') AS year,
    NULLIF(i.status, '') AS status,
    i.loss,
    i.loan_count,
    i.is_suppressed,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_item AS live
JOIN stage_item AS i ON i.version_id = live.version_id
LEFT JOIN live_holdings AS h
    ON h.holdings_id = live.holdings_id AND h.source = live.source AND h.ordinal = 0
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE live.source NOT IN (SELECT source FROM policy_partner);
