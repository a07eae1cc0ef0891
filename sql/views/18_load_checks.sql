-- A row per check that the gate made on a load.
--
-- Columns:
-- ordinal, code, description: The check's place in the report, its name, and what it expects
-- observed, is_passed: What was found, and whether that will do
CREATE VIEW load_checks AS
SELECT
    l.load_id,
    l.source,
    l.file_date,
    l.status AS load_status,
    c.ordinal,
    c.code,
    c.description,
    c.observed,
    c.is_passed
FROM raw_load AS l
JOIN raw_load_check AS c ON c.load_id = l.load_id;
