-- A row per bib and location. [Availability and Primo](availability.md) has the rules.
--
-- Columns:
-- status: `available`, `unavailable` or `check_holdings`
-- item_count, unavailable_count, loan_count: Items, those not on the shelf, and their loans
-- is_multi_volume: Whether the items are different volumes
-- origin: `items`, or `extract` for a Primo extract
-- institution: The institution's code
-- library, location_name, priority, call_number_type: As an extract gives them; for items, from `[primo]` and the 852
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
    a.is_multi_volume, a.loan_count, a.call_number, a.institution, COALESCE(a.library, ''),
    COALESCE(a.location_name, ''), NULL, COALESCE(a.call_number_type, ''), 'items', a.bib_key
FROM live_availability AS a
LEFT JOIN live_title AS t ON t.bib_key = a.bib_key;
