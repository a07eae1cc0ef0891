-- A row per gap that remains when a title's commitments under one symbol are taken together.
--
-- Columns:
-- level, origin: As in `gaps`
CREATE VIEW title_gaps AS
SELECT
    t.title,
    o.issn,
    o.oclc_number,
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
    t.bib_key,
    g.title_key
FROM out_title_gap AS g
JOIN out_title AS o ON o.title_key = g.title_key AND o.symbol = g.symbol
LEFT JOIN live_title AS t ON t.bib_key = (
    SELECT MIN(l.bib_key) FROM out_lhr AS l WHERE l.title_key = g.title_key AND l.symbol = g.symbol
);
