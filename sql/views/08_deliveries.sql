-- A row per batch for a receiver.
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
