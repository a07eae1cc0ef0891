-- A row per check that the gate made on a load.
--
-- Columns:
-- ordinal, code, description: The check's place in the report, its name, and what it expects
-- observed, is_passed: What was found, and whether that will do. NULL if there was nothing to judge
-- severity: A failed `critical` check holds the load; a `warning` or `info` is only reported
-- suite: The rows that an expectation judged, such as `titles`; NULL for the gate's own limits
-- unexpected_count, judged_count: How many records failed, and of how many
-- sample: Up to 20 of those that failed, as a JSON list of `record_id`, `value` and `title`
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
    c.is_passed,
    c.severity,
    c.suite,
    c.unexpected_count,
    c.judged_count,
    NULLIF(CAST(c.samples AS TEXT), '[]') AS sample
FROM raw_load AS l
JOIN raw_load_check AS c ON c.load_id = l.load_id;
