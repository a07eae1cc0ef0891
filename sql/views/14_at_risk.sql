-- A row per commitment and thing that endangers it.
--
-- The reasons:
-- - volume missing, volume lost, volume damaged, volume withdrawn. An item has that status, unless
--   its label puts it outside a partial commitment.
-- - volume missing. A note calls something missing that the statement includes, or does not say
--   what. A gap in the statement was never promised, and is no risk.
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
WITH commitment AS NOT MATERIALIZED (
    SELECT h.*, t.title, c.is_partial, c.retain_until, c.renewal_date
    FROM live_holdings AS h
    JOIN stage_commitment AS c ON c.version_id = h.version_id
    LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
    WHERE h.is_committed
),

-- An item is let off only when its label puts it in the uncommitted part, and nowhere else.
-- A commitment with no run was not understood, so nothing is known to be outside it.
lost_item AS (
    SELECT DISTINCT c.*, 'volume ' || i.loss AS reason,
        'Item ' || i.item_id || COALESCE(' (' || NULLIF(TRIM(
            i.enumeration || ' ' || COALESCE(NULLIF(i.chronology, ''), i.year)
        ), '') || ')', '') || ' is ' || i.loss || '.' AS detail
    FROM commitment AS c
    JOIN live_item AS live ON live.holdings_id = c.holdings_id AND live.source = c.source
    JOIN stage_item AS i ON i.version_id = live.version_id
    WHERE i.loss IS NOT NULL AND (c.is_partial AND (
        SELECT MAX(CASE WHEN r.is_committed THEN 1 ELSE 0 END)
        FROM stage_gap AS piece
        JOIN stage_run AS r ON r.series = piece.series AND r.level = piece.run_level
            AND r.start_key < piece.stop_key AND piece.start_key < r.stop_key
        WHERE piece.version_id = i.version_id AND r.version_id = c.version_id AND r.section = 'main'
    ) = 0 AND EXISTS (
        SELECT 1 FROM stage_run AS r WHERE r.version_id = c.version_id AND r.is_committed
    )) IS NOT TRUE
),

-- A gap that the statement itself shows was never promised. One that only a note shows was.
noted_gap AS (
    SELECT c.*, 'volume missing' AS reason,
        'A note says that ' || g.text || ' is missing, though the statement includes it.'
            || CASE WHEN g.needs_review THEN ' This was read with a doubt.' ELSE '' END AS detail
    FROM commitment AS c
    JOIN stage_gap AS g ON g.version_id = c.version_id AND g.origin = 'note'
    WHERE NOT c.is_partial OR EXISTS (
        SELECT 1 FROM out_title_gap AS promised
        WHERE promised.title_key = c.title_key AND promised.symbol = c.symbol
            AND promised.series = g.series AND promised.run_level = g.run_level
            AND promised.start_key < g.stop_key AND g.start_key < promised.stop_key
    )
),

unplaced_note AS (
    SELECT c.*, 'volume missing' AS reason,
        'A note of missing pieces could not be placed in the run: ' || f.excerpt AS detail
    FROM commitment AS c
    JOIN stage_finding AS f ON f.version_id = c.version_id AND f.code = 'missing-note-unread'
),

contradicted AS (
    SELECT c.*, 'retention policy contradicts' AS reason,
        'The retention policy is "' || s.general_retention
            || COALESCE(', ' || s.specific_retention, '') || '".' AS detail
    FROM commitment AS c
    JOIN stage_holdings AS s ON s.version_id = c.version_id
    WHERE NOT s.is_permanent
),

ending AS (
    SELECT c.*,
        CASE WHEN c.retain_until < CURRENT_DATE THEN 'expired' ELSE 'about to expire' END AS reason,
        'The last day of the commitment is ' || CAST(c.retain_until AS TEXT) || '.' AS detail
    FROM commitment AS c
    WHERE c.renewal_date <= CURRENT_DATE
),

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

risk AS (
    SELECT * FROM lost_item
    UNION ALL SELECT * FROM noted_gap
    UNION ALL SELECT * FROM unplaced_note
    UNION ALL SELECT * FROM contradicted
    UNION ALL SELECT * FROM ending
    UNION ALL SELECT * FROM withheld
    UNION ALL SELECT * FROM undelivered WHERE detail IS NOT NULL
)

SELECT
    source,
    holdings_id,
    bib_id,
    title,
    issn,
    oclc_number,
    symbol,
    NULLIF(location_code, '') AS location_code,
    reason,
    detail,
    holdings_key,
    bib_key,
    title_key
FROM risk;
