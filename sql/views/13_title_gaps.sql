-- A row per gap that remains when a title's promises in force under one symbol are taken together.
--
-- Columns:
-- level: As in `gaps`
-- origin: `statement` or `note`; or `missing item`, `lost item`, `damaged item` or `withdrawn item`
CREATE VIEW title_gaps AS
SELECT
    t.title,
    g.issn,
    g.oclc_number,
    g.symbol,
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
    g.bib_key,
    g.title_key
FROM answer_gap AS g
LEFT JOIN live_title AS t ON t.bib_key = g.bib_key
WHERE g.valid_from <= CURRENT_DATE AND CURRENT_DATE < g.valid_until;
