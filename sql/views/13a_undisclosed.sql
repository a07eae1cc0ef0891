-- A row per commitment and registry that lacks it, or that has it only as it was before. These
-- rows are in `at_risk` too, with the title's details.
--
-- Columns:
-- reason: `not disclosed`; or, from `registry_differences`, `missing at registry` or
--     `different at registry`
-- detail: The registry, and what stands in the way
CREATE VIEW undisclosed AS
WITH registry (receiver) AS (VALUES ('oclc'), ('papr'), ('jrnl')),

withheld AS (
    SELECT c.bib_key, c.holdings_key, c.title_key,
        CASE
            WHEN c.is_suppressed THEN 'The record is suppressed, so no registry gets it.'
            ELSE 'Its location has no symbol, so no registry gets it.'
        END AS detail
    FROM live_holdings AS c
    WHERE c.is_committed AND (c.is_suppressed OR c.symbol IS NULL)
),

undelivered AS (
    SELECT c.bib_key, c.holdings_key, c.title_key,
        UPPER(r.receiver) || ': ' || COALESCE(
            CASE
                WHEN r.receiver = 'oclc' AND l.is_oclc_blocked
                    OR r.receiver = 'papr' AND l.is_papr_blocked
                    THEN 'the record is blocked; see its findings.'
                WHEN EXISTS (
                    SELECT 1 FROM out_lhr AS own CROSS JOIN out_finding AS f
                    WHERE r.receiver = 'jrnl' AND own.title_key = c.title_key
                        AND f.bib_key = own.bib_key AND f.code = 'jrnl-left-out'
                ) THEN 'the title is left out; see its findings.'
            END,
            -- It is waiting to move, from wherever the registry has it.
            (
                SELECT REPLACE(f.message, UPPER(r.receiver) || ' keeps', 'it keeps')
                FROM out_finding AS f
                WHERE f.bib_key = c.bib_key AND f.holdings_key = c.holdings_key
                    AND f.code IN (
                        'title-held-back', 'substitution-waiting', 'papr-held-back', 'jrnl-held-back')
                    AND REPLACE(f.scope, 'substitution', 'oclc') = r.receiver
                ORDER BY f.scope, f.message LIMIT 1
            ),
            CASE
                WHEN b.status = 'failed' THEN 'the upload of batch ' || b.label || ' failed.'
                WHEN b.status IN ('built', 'waiting') THEN 'batch ' || b.label || ' is waiting to go.'
                -- Another copy holds the title back, and any change to this one with it.
                WHEN EXISTS (
                    SELECT 1 FROM out_lhr AS other
                    WHERE r.receiver = 'oclc' AND other.title_key = c.title_key
                        AND other.symbol = c.symbol AND other.is_oclc_blocked
                ) THEN 'the title is left out; see its findings.'
                WHEN EXISTS (
                    SELECT 1 FROM out_finding AS f
                    WHERE f.scope = r.receiver AND f.scope_key IN (c.title_key, c.issn)
                        AND (f.code = 'jrnl-held-back' OR f.code = 'title-held-back' AND b.status IS NULL)
                ) THEN 'the title is left out; see its findings.'
                WHEN b.status = 'delivered' THEN NULL
                WHEN EXISTS (
                    SELECT 1 FROM ledger_batch AS held
                    WHERE held.receiver = r.receiver AND held.symbol IN (c.symbol, '')
                        AND held.status = 'held'
                ) THEN 'the next batch is held for approval.'
                ELSE 'it is in no batch yet.'
            END
        ) AS detail
    FROM live_holdings AS c
    CROSS JOIN registry AS r
    LEFT JOIN out_lhr AS l ON l.title_key = c.title_key AND l.holdings_key = c.holdings_key
    LEFT JOIN ledger_batch AS b ON b.batch_id = (
        SELECT MAX(m.batch_id)
        FROM ledger_member AS m
        WHERE m.title_key = c.title_key AND m.holdings_key = c.holdings_key
            AND m.receiver = r.receiver AND m.symbol IN (c.symbol, '')
    )
    WHERE c.is_committed AND NOT c.is_suppressed AND c.symbol IS NOT NULL
)

SELECT bib_key, holdings_key, 'not disclosed' AS reason, detail, title_key FROM withheld
UNION ALL
SELECT bib_key, holdings_key, 'not disclosed', detail, title_key
FROM undelivered WHERE detail IS NOT NULL
UNION ALL
SELECT c.bib_key, c.holdings_key, d.difference || ' at registry', UPPER(d.receiver) || ': ' || d.detail,
    c.title_key
FROM registry_differences AS d
JOIN live_holdings AS c ON c.title_key = d.title_key AND c.symbol = d.symbol
WHERE c.is_committed AND d.difference <> 'extra' AND NOT d.is_sent_since;
