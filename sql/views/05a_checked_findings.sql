-- A row per finding that a cataloguer has marked as checked.
--
-- Columns:
-- record_id, code, message, excerpt: The finding, as `findings` gave it
-- checked_date, note: When the workbook was handed back, and what its Note column said
-- is_in_force: Whether the record still has the text that was checked, which keeps the finding quiet
CREATE VIEW checked_findings AS
SELECT
    source,
    record_id,
    code,
    message,
    excerpt,
    checked_date,
    NULLIF(note, '') AS note,
    is_in_force
FROM raw_decision;
