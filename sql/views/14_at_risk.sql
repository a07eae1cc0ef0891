-- A row per commitment and thing that endangers it.
--
-- The reasons:
-- - volume missing, volume lost, volume damaged, volume withdrawn. An item has that status, unless
--   its label puts it outside a partial commitment.
-- - volume missing. A note calls something missing that the statement includes, or does not say
--   what. Single issues that a review lists are gaps, but no risk. A gap in
--   the statement was never promised, and is no risk.
-- - volume in doubt. A note or a condition review speaks against some volumes.
-- - not print. The record says that the copy, or a part of it, is in another form.
-- - retention policy contradicts. The policy is known, and is not permanent.
-- - about to expire, expired. The last day is within a year, or past.
-- - not disclosed. The record is suppressed or has no symbol. Or, with a row for each of OCLC, PAPR
--   and JRNL: it is blocked, left out or in no batch, or its batch is held, waiting or failed.
--
-- A batch with nothing to upload counts as delivered once it is in the outbox. That includes OCLC
-- files built without a collection id.
--
-- Columns:
-- reason: One of those below
-- detail: A sentence that names the item, policy, date or registry
CREATE VIEW at_risk AS
WITH commitment AS NOT MATERIALIZED (SELECT * FROM live_holdings WHERE is_committed),

withheld AS (
    SELECT c.*, 'not disclosed' AS reason,
        CASE
            WHEN c.is_suppressed THEN 'The record is suppressed, so no registry gets it.'
            ELSE 'Its location has no symbol, so no registry gets it.'
        END AS detail
    FROM commitment AS c
    WHERE c.is_suppressed OR c.symbol IS NULL
),

registry (receiver) AS (VALUES ('oclc'), ('papr'), ('jrnl')),

undelivered AS (
    SELECT c.*, 'not disclosed' AS reason,
        UPPER(r.receiver) || ': ' || CASE
            WHEN r.receiver = 'oclc' AND l.is_oclc_blocked
                OR r.receiver = 'papr' AND l.is_papr_blocked
                THEN 'the record is blocked; see its findings.'
            WHEN b.status = 'failed' THEN 'the upload of batch ' || b.label || ' failed.'
            WHEN b.status IN ('built', 'waiting') THEN 'batch ' || b.label || ' is waiting to go.'
            WHEN b.status = 'delivered' THEN NULL
            WHEN EXISTS (
                SELECT 1 FROM out_finding AS f
                WHERE f.scope = r.receiver
                    AND f.scope_key IN (c.title_key, c.issn, '?' || c.title_key)
                    AND f.code IN ('title-held-back', 'jrnl-left-out')
                    AND (r.receiver = 'oclc' OR f.bib_key IN (
                        SELECT own.bib_key FROM out_lhr AS own WHERE own.title_key = c.title_key))
            ) THEN 'the title is left out; see its findings.'
            WHEN EXISTS (
                SELECT 1 FROM ledger_batch AS held
                WHERE held.receiver = r.receiver AND held.symbol IN (c.symbol, '')
                    AND held.status = 'held'
            ) THEN 'the next batch is held for approval.'
            ELSE 'it is in no batch yet.'
        END AS detail
    FROM commitment AS c
    CROSS JOIN registry AS r
    LEFT JOIN out_lhr AS l ON l.title_key = c.title_key AND l.holdings_key = c.holdings_key
    LEFT JOIN ledger_batch AS b ON b.batch_id = (
        SELECT MAX(m.batch_id)
        FROM ledger_member AS m
        WHERE m.title_key = c.title_key AND m.holdings_key = c.holdings_key
            AND m.receiver = r.receiver AND m.symbol IN (c.symbol, '')
    )
    WHERE NOT c.is_suppressed AND c.symbol IS NOT NULL
        AND (r.receiver <> 'jrnl' OR c.is_serial OR c.issn IS NOT NULL)
),

not_disclosed AS (
    SELECT * FROM withheld UNION ALL SELECT * FROM undelivered WHERE detail IS NOT NULL
)

SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    r.reason,
    r.detail,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN answer_risk AS r ON r.title_key = h.title_key AND r.holdings_key = h.holdings_key
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.is_committed AND r.valid_from <= CURRENT_DATE AND CURRENT_DATE < r.valid_until
UNION ALL
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    h.reason,
    h.detail,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM not_disclosed AS h
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.is_committed;
