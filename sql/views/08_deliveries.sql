-- A row per batch. For Melvyl, `symbol` is the source; for JRNL it is NULL.
--
-- Columns:
-- status: `held` for approval, `built`, `waiting` for upload, `failed`, `superseded` by a resend,
--     or `delivered`
-- title_count, withdrawal_count: Titles that it changes, and commitments that it takes back
-- note, failure: A remark, and why the last upload failed
-- built_at, delivered_at: When it was built and delivered
CREATE VIEW deliveries AS
SELECT
    b.batch_id,
    b.receiver,
    NULLIF(b.symbol, '') AS symbol,
    b.label,
    b.batch_date,
    b.status,
    b.title_count,
    b.withdrawal_count,
    b.note,
    b.failure,
    b.built_at,
    b.delivered_at
FROM ledger_batch AS b;
