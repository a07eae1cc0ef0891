-- A row per file in a batch.
--
-- Columns:
-- status: The batch's
-- path, record_count: Where it is, below the home folder, and its records or rows
-- is_uploadable, attempt_count: Whether it goes by SFTP, and how often that was tried
-- remote_name, sent_at: Its name at the receiver, and when it got there
CREATE VIEW delivery_files AS
SELECT
    b.batch_id,
    b.receiver,
    NULLIF(b.symbol, '') AS symbol,
    b.label,
    b.batch_date,
    b.status,
    f.path,
    f.record_count,
    f.size,
    f.sha256,
    f.is_uploadable,
    f.attempt_count,
    f.remote_name,
    f.sent_at
FROM ledger_batch AS b
JOIN ledger_file AS f ON f.batch_id = b.batch_id;
