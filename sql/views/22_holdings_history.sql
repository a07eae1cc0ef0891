-- A row per state of a holdings record, with its bib as that was when the state ended.
--
-- A row is in force on a day if `valid_from <= day AND (valid_until IS NULL OR day < valid_until)`.
--
-- Columns:
-- valid_from, valid_until: `valid_until` is NULL for today's state
CREATE VIEW holdings_history AS
SELECT
    v.source,
    v.record_id AS holdings_id,
    v.valid_from,
    v.valid_until,
    v.bib_id,
    COALESCE(b.title, v.title) AS title,
    COALESCE(b.issn, v.issn) AS issn,
    COALESCE(b.oclc_number, v.oclc_number) AS oclc_number,
    v.location_code,
    s.call_number,
    v.statement,
    s.normalized_statement,
    s.first_year,
    s.last_year,
    s.volume_count,
    s.gap_count,
    v.is_committed,
    v.record_key AS holdings_key,
    k.bib_key
FROM record_history AS v
JOIN raw_record AS own ON own.version_id = v.version_id
JOIN stage_holdings AS s ON s.version_id = COALESCE(own.same_as, own.version_id)
JOIN stage_link AS k ON k.version_id = s.version_id AND k.ordinal = 0
-- The bib as it was when the state ended, so that a title deleted since keeps its name.
LEFT JOIN stage_bib AS b ON b.version_id = CASE
    WHEN v.valid_until IS NULL
        THEN (SELECT t.version_id FROM live_title AS t WHERE t.bib_key = k.bib_key)
    ELSE (
        SELECT COALESCE(r.same_as, r.version_id) FROM raw_record AS r
        JOIN raw_load AS l ON l.load_id = r.load_id
        WHERE r.record_key = k.bib_key AND l.status = 'accepted' AND NOT r.is_deleted
            AND r.effective_date < v.valid_until
        ORDER BY r.effective_date DESC, r.changed DESC, r.version_id DESC
        LIMIT 1
    )
END
WHERE v.kind = 'holdings' AND (v.valid_until IS NULL OR v.valid_from < v.valid_until);
