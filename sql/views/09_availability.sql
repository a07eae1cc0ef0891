-- A row per bib and location. What items say goes before what a Primo extract said.
CREATE VIEW availability AS
SELECT t.source, t.bib_id, t.title, a.location_code, a.status, a.item_count, a.unavailable_count,
    a.is_multi_volume, a.loan_count, a.call_number, a.institution, a.library, a.location_name,
    a.priority, a.call_number_type, 'extract' AS origin, t.bib_key
FROM live_title AS t
JOIN stage_availability AS a ON a.version_id = t.version_id
WHERE NOT EXISTS (
    SELECT 1 FROM live_availability AS computed
    WHERE computed.bib_key = t.bib_key AND computed.location_code = a.location_code
)
UNION ALL
SELECT a.source, a.bib_id, t.title, a.location_code, a.status, a.item_count, a.unavailable_count,
    a.is_multi_volume, a.loan_count, a.call_number, a.institution, '', '',
    NULL, '', 'items', a.bib_key
FROM live_availability AS a
LEFT JOIN live_title AS t ON t.bib_key = a.bib_key;
