-- A row per bib of a title whose earlier or later title (780, 785) is also in the warehouse. To
-- count families, take `COALESCE(family_key, title_key)` after a left join.
--
-- Columns:
-- family_key: The same for all of a family's titles. It may change when the family does
-- first_year, last_year: The years of publication
-- is_committed: Whether any copy of the title has a commitment
CREATE VIEW families AS
SELECT DISTINCT
    f.family_key,
    t.title,
    t.issn,
    t.oclc_number,
    b.first_year,
    b.last_year,
    EXISTS (
        SELECT 1 FROM live_holdings AS h WHERE h.title_key = f.title_key AND h.is_committed
    ) AS is_committed,
    i.bib_key,
    f.title_key
FROM live_family AS f
JOIN live_identifier AS i ON i.title_key = f.title_key
LEFT JOIN live_title AS t ON t.bib_key = i.bib_key
LEFT JOIN stage_bib AS b ON b.version_id = t.version_id;
