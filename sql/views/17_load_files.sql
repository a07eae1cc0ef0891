-- A row per file in a load.
--
-- Columns:
-- role: `changes`, `full`, `deletes` or `items`
-- is_truncated: Whether it ends in the middle of a record
-- archived_at: When it arrived
CREATE VIEW load_files AS
SELECT
    l.load_id,
    l.source,
    l.file_date,
    l.status AS load_status,
    f.name AS file_name,
    f.role,
    n.read_count,
    n.bib_count,
    n.holdings_count,
    n.delete_count,
    n.item_count,
    n.reject_count,
    n.is_truncated,
    f.size,
    f.sha256,
    f.path AS archive_path,
    f.archived_at
FROM raw_load AS l
JOIN raw_load_file AS n ON n.load_id = l.load_id
JOIN raw_file AS f ON f.file_id = n.file_id
WHERE l.status <> 'staging';
