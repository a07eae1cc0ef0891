-- A row per repair or doubt that holds today, unless a cataloguer has checked it. A blocking
-- one is always here.
--
-- Columns:
-- code: The rule; `sharedprint rules` lists them
-- severity: `blocking`, `warning` or `note`. A warning that only follows from another finding on
--     the record or its bib is a note here
-- record_id: The id of the bib or holdings record to mend
-- message, excerpt: What to do, and the offending text
CREATE VIEW findings AS
-- A warning with this code and message is explained by its cause: a rule, or any that blocks.
WITH explained (code, message, cause) AS (VALUES
    ('issn-missing', '%', 'issn-invalid'),
    ('jrnl-left-out', '%no valid ISSN.', 'issn-missing'),
    ('jrnl-left-out', '%no valid ISSN.', 'issn-invalid'),
    ('jrnl-left-out', '%no OCLC number%', 'oclc-number-missing'),
    ('jrnl-left-out', '%cannot be described%', 'statement-missing'),
    ('jrnl-left-out', '%cannot be described%', 'statement-refused'),
    ('jrnl-left-out', '%cannot be described%', 'materials-unread'),
    ('jrnl-left-out', '%cannot be described%', 'title-not-print'),
    ('jrnl-left-out', '%blocking finding%', 'blocking'),
    ('jrnl-held-back', '%blocking finding%', 'blocking'),
    ('papr-held-back', '%blocking finding%', 'blocking'),
    ('title-held-back', '%blocking finding%', 'blocking'),
    ('jrnl-gaps-withheld', '%', 'statement-in-doubt'),
    ('jrnl-gaps-withheld', '%', 'statement-refused'),
    ('jrnl-gaps-withheld', '%', 'missing-note-in-doubt'),
    ('jrnl-gaps-withheld', '%', 'materials-in-doubt'),
    ('statement-in-doubt', '%" was not understood.', 'statement-completeness-words'),
    ('statement-narrowed-in-doubt', '%', 'statement-in-doubt'),
    ('review-note-missing', '%', 'review-status-unknown'),
    ('review-note-missing', '%"missing%', 'missing-note-unread')
)
SELECT code, CASE WHEN severity = 'warning' AND EXISTS (
    -- A cause that has been checked still explains; one that is off, or only a note, does not.
    SELECT 1 FROM explained AS e
    WHERE e.code = found.code AND found.message LIKE e.message AND (
        EXISTS (
            SELECT 1 FROM out_finding AS f CROSS JOIN policy_rule AS r
            WHERE f.bib_key = found.bib_key AND f.holdings_key = found.holdings_key
                AND r.code = f.code AND r.severity IN ('blocking', 'warning')
                AND e.cause IN (r.code, r.severity))
        OR EXISTS (
            SELECT 1 FROM live_holdings AS h CROSS JOIN stage_finding AS f CROSS JOIN policy_rule AS r
            WHERE h.bib_key = found.bib_key AND h.holdings_key = found.holdings_key
                AND f.version_id IN (h.version_id, h.bib_version_id)
                AND r.code = f.code AND r.severity IN ('blocking', 'warning')
                AND e.cause IN (r.code, r.severity)))
) THEN 'note' ELSE severity END AS severity,
    source, record_id, bib_id, holdings_id, location_code, title, message, excerpt, bib_key,
    holdings_key
FROM (
SELECT f.code, r.severity, t.source, t.bib_id AS record_id, t.bib_id, NULL AS holdings_id,
    NULL AS location_code, t.title, f.message, f.excerpt, t.bib_key, NULL AS holdings_key
FROM live_title AS t
JOIN stage_finding AS f ON f.version_id = t.version_id
JOIN policy_rule AS r ON r.code = f.code AND r.severity <> 'off'
UNION ALL
SELECT f.code, r.severity, h.source, h.holdings_id, h.bib_id, h.holdings_id,
    h.location_code, t.title, f.message, f.excerpt, h.bib_key, h.holdings_key
FROM live_holdings AS h
JOIN stage_finding AS f ON f.version_id = h.version_id
JOIN policy_rule AS r ON r.code = f.code AND r.severity <> 'off'
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.ordinal = 0
UNION ALL
SELECT f.code, r.severity, h.source, h.holdings_id, h.bib_id, h.holdings_id,
    h.location_code, t.title, f.message, f.excerpt, h.bib_key, h.holdings_key
FROM live_holdings AS h
JOIN live_item AS i ON i.holdings_id = h.holdings_id AND i.source = h.source
JOIN stage_finding AS f ON f.version_id = i.version_id
JOIN policy_rule AS r ON r.code = f.code AND r.severity <> 'off'
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.ordinal = 0
UNION ALL
SELECT r.code, r.severity, h.source, h.holdings_id, h.bib_id, h.holdings_id,
    h.location_code, t.title, 'Export the bib, or point 004 at the right one.',
    COALESCE(h.bib_id, ''), h.bib_key, h.holdings_key
FROM live_holdings AS h
JOIN policy_rule AS r ON r.code = 'bib-missing' AND r.severity <> 'off'
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
-- A record with its own title and a number needs no bib.
WHERE h.bib_version_id IS NULL AND (t.title IS NULL OR COALESCE(h.issn, h.oclc_number) IS NULL)
UNION ALL
SELECT f.code, r.severity, COALESCE(h.source, t.source), COALESCE(h.holdings_id, t.bib_id),
    COALESCE(h.bib_id, t.bib_id), h.holdings_id, h.location_code, t.title, f.message, f.excerpt,
    f.bib_key, f.holdings_key
FROM out_finding AS f
JOIN policy_rule AS r ON r.code = f.code AND r.severity <> 'off'
LEFT JOIN live_holdings AS h ON h.bib_key = f.bib_key AND h.holdings_key = f.holdings_key
LEFT JOIN live_title AS t ON t.bib_key = f.bib_key
WHERE h.bib_key IS NOT NULL OR t.bib_key IS NOT NULL
) AS found
WHERE severity = 'blocking' OR NOT EXISTS (
    SELECT 1 FROM raw_decision AS d
    WHERE d.record_key = COALESCE(found.holdings_key, found.bib_key) AND d.is_in_force
        AND d.code = found.code AND d.message = found.message AND d.excerpt = found.excerpt);
