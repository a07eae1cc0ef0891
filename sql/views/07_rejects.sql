-- A row per record that could not be staged, in any load.
--
-- Columns:
-- record_id, reason: Its id, if that could be read, and what is wrong
CREATE VIEW rejects AS
SELECT
    r.load_id,
    l.source,
    l.file_date,
    l.status AS load_status,
    f.name AS file_name,
    r.position,
    NULLIF(r.record_id, '') AS record_id,
    r.reason,
    f.path AS archive_path
FROM raw_reject AS r
JOIN raw_load AS l ON l.load_id = r.load_id
JOIN raw_file AS f ON f.file_id = r.file_id
WHERE l.status <> 'staging';
