-- A row per bib, and per title that is known only from its holdings records.
--
-- Columns:
-- publisher, lccn, publication_dates: As catalogued. `lccn` is the Library of Congress's number
-- first_year, last_year: The years of publication
-- is_serial: Whether it is a journal or other serial
-- is_print: Whether it is in print, and not microform, online or another medium
-- has_bib: False until the bib arrives
-- org_code: The code of the library that gave the id
CREATE VIEW titles AS
SELECT
    t.source,
    t.bib_id,
    t.title,
    t.issn,
    t.oclc_number,
    b.publisher,
    b.lccn,
    b.publication_dates,
    b.first_year,
    b.last_year,
    b.is_serial,
    b.is_print,
    t.version_id IS NOT NULL AS has_bib,
    t.is_suppressed,
    t.org_code,
    t.bib_key
FROM live_title AS t
LEFT JOIN stage_bib AS b ON b.version_id = t.version_id;
