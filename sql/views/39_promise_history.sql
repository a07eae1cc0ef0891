-- A row per promise, program and state of its holdings record. It tells what was promised on a
-- past day: the rows that begin by then (`known_from`), and whose `last_day` is not before it and
-- whose `valid_until` is after it, where they have those.
--
-- Columns:
-- program: As catalogued in 583 $f. NULL if it names none
-- promise_number, volumes, volume_count: As in `promises`
-- completeness_review: The level of the record's review, such as `issue-level`
-- known_from: The day on which the promise was made (583 $c), or on which this state of the record
--     came, whichever is later. For a record's first state it is the day of the promise
-- last_day: The day on which the promise ends (583 $d). NULL if it has no end
-- valid_until: The day on which this state of the record was replaced or deleted
-- title_key, symbol: As they are today. For a deleted record, as they were
CREATE VIEW promise_history AS
SELECT
    named.program,
    v.source,
    v.record_id AS holdings_id,
    place.symbol,
    p.ordinal + 1 AS promise_number,
    p.volumes,
    p.volume_count,
    c.completeness_review,
    CASE
        WHEN p.commitment_date > v.valid_from THEN p.commitment_date
        WHEN p.commitment_date IS NOT NULL AND NOT EXISTS (
            SELECT 1 FROM raw_record AS earlier
            JOIN raw_load AS its ON its.load_id = earlier.load_id
            WHERE earlier.record_key = v.record_key AND its.status = 'accepted'
                AND its.file_date < v.file_date
        ) THEN p.commitment_date
        ELSE v.valid_from
    END AS known_from,
    p.retain_until AS last_day,
    v.valid_until,
    v.record_key AS holdings_key,
    COALESCE(today.title_key, b.oclc_number, v.oclc_number, k.bib_key) AS title_key
FROM record_history AS v
JOIN raw_record AS own ON own.version_id = v.version_id
JOIN stage_commitment AS c ON c.version_id = COALESCE(own.same_as, own.version_id)
JOIN stage_promise AS p ON p.version_id = c.version_id
JOIN stage_link AS k ON k.version_id = c.version_id
LEFT JOIN stage_promise_program AS named
    ON named.version_id = p.version_id AND named.ordinal = p.ordinal
LEFT JOIN live_holdings AS today ON today.bib_key = k.bib_key AND today.holdings_key = v.record_key
LEFT JOIN policy_location AS place ON place.source = v.source
    AND place.location_code = COALESCE(today.location_code, v.location_code, '')
LEFT JOIN stage_bib AS b ON today.bib_key IS NULL AND b.version_id = (
    SELECT COALESCE(r.same_as, r.version_id) FROM raw_record AS r
    JOIN raw_load AS l ON l.load_id = r.load_id
    WHERE r.record_key = k.bib_key AND l.status = 'accepted' AND NOT r.is_deleted
    ORDER BY r.effective_date DESC, r.changed DESC, r.version_id DESC
    LIMIT 1
)
WHERE v.kind = 'holdings' AND (v.valid_until IS NULL OR v.valid_from < v.valid_until)
    -- This spares the history of the many records that never had a promise.
    AND v.record_key IN (
        SELECT r.record_key FROM stage_commitment AS ever
        JOIN raw_record AS r ON r.version_id = ever.version_id
    );
