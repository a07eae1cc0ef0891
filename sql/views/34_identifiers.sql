-- A row per ISSN or OCLC number that a title's records give.
--
-- Columns:
-- scheme, value: `issn` or `oclc`, and the number
-- role: `current`; `additional` (a second 022 $a or 035 $a); `former` (019, 035 $z, 022 $m or $z);
--     `linking` (ISSN-L); `incorrect` (022 $y); `other form` (776); `earlier title` (780) or
--     `later title` (785)
CREATE VIEW identifiers AS
SELECT
    t.title,
    i.scheme,
    i.value,
    i.role,
    i.bib_key,
    i.title_key
FROM live_identifier AS i
LEFT JOIN live_title AS t ON t.bib_key = i.bib_key
WHERE NOT i.is_partner;
