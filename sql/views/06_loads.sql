-- A row per load, whatever its status.
--
-- Columns:
-- status, note: `staged`, `accepted`, `held`, `withdrawn` or `replaced`, and why
-- is_full: Whether what is absent from it is deleted
-- file_count: Its files
-- staged_at, decided_at: When it was read, and when it got its status
CREATE VIEW loads AS
SELECT
    l.load_id,
    l.source,
    l.file_date,
    l.status,
    l.is_full,
    COUNT(*) AS file_count,
    SUM(f.read_count) AS read_count,
    SUM(f.bib_count) AS bib_count,
    SUM(f.holdings_count) AS holdings_count,
    SUM(f.delete_count) AS delete_count,
    SUM(f.item_count) AS item_count,
    SUM(f.reject_count) AS reject_count,
    l.note,
    l.staged_at,
    l.decided_at
FROM raw_load AS l
JOIN raw_load_file AS f ON f.load_id = l.load_id
WHERE l.status <> 'staging'
GROUP BY l.load_id;
