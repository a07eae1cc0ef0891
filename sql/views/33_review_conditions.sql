-- A row per thing that a review found.
--
-- Columns:
-- review_number, kind, review_date: As in `reviews`
-- term, note: What was found and where, as catalogued in 583 $l and $z
-- volumes: The volumes that the note names, where they could be read
CREATE VIEW review_conditions AS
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
    r.review_date,
    c.term,
    c.note,
    c.volumes,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_review AS r ON r.version_id = h.version_id
JOIN stage_review_condition AS c ON c.version_id = r.version_id AND c.ordinal = r.ordinal
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
