-- A row per live bib, and per title that is known only from its holdings records.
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
