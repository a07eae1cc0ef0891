-- A row per shelf review (one 583) and title.
--
-- Columns:
-- review_number: Its place among the record's reviews, from 1
-- kind: `completeness` or `condition`
-- materials: The part that it names in $3. NULL means the whole record
-- review_date, level, programs: When, how closely and for whom it was made
-- conditions: The terms for what it found, such as `missing volumes; brittle paper`. The words of
--     a private review are left out
CREATE VIEW reviews AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    r.ordinal + 1 AS review_number,
    r.kind,
    r.materials,
    r.review_date,
    r.level,
    r.programs,
    r.conditions,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_review AS r ON r.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
