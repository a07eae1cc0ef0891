-- A row per version of a bib or holdings record. Look one up by `record_key`, which has an index.
--
-- A row is in force on a day if `valid_from <= day AND (valid_until IS NULL OR day < valid_until)`.
-- It begins on its file's date, or for a delete on the date that it carries. A later version ends
-- it, and so does a full load without the record, or a later version of the bib that it came in.
--
-- Columns:
-- kind, record_id: `bib` or `holdings`, and its id
-- record_key: Its `bib_key` or `holdings_key`
-- version_id: Unique to the version
-- valid_from, valid_until: They are equal for a version that was never in force at the end of a day
-- is_current, is_deleted: Whether it is in force now, and whether it is a delete
-- title, issn, oclc_number, bib_id: What this version itself says; `bib_id` is a holdings record's
--     link

-- This is the rule of warehouse/current.py, applied to every date; a test holds the two together.
CREATE VIEW record_history AS
WITH accepted AS (
    SELECT r.version_id, COALESCE(r.same_as, r.version_id) AS staged_id, r.record_key, r.source,
        r.kind, r.record_id, r.load_id, r.position, r.is_deleted, r.is_cumulative, r.changed,
        COALESCE(r.week_date, r.effective_date) AS effective_date, l.file_date,
        f.name AS file_name, f.file_id, s.bib_key AS set_key, s.ended_on AS set_ended_on,
        -- A delete is dated by its 005, but is in force once its file has come.
        CASE WHEN r.effective_date < l.file_date AND r.week_date IS NULL
            THEN r.effective_date ELSE l.file_date END AS valid_from
    FROM raw_record AS r
    JOIN raw_load AS l ON l.load_id = r.load_id
    JOIN raw_file AS f ON f.file_id = r.file_id
    LEFT JOIN raw_set_member AS m ON m.version_id = r.version_id
    LEFT JOIN live_set AS s ON s.bib_key = m.bib_key AND s.load_id = r.load_id
    -- Holdings from inside a bib count only if their load gave that bib its set.
    WHERE l.status = 'accepted' AND (m.bib_key IS NULL OR s.bib_key IS NOT NULL)
    AND NOT EXISTS (SELECT 1 FROM policy_partner AS partner WHERE partner.source = r.source)
    -- A cumulative file brings the same delete every week.
    AND NOT (r.is_cumulative AND r.week_date IS NULL AND EXISTS (
        SELECT 1 FROM raw_record AS earlier
        JOIN raw_load AS its ON its.load_id = earlier.load_id
        WHERE earlier.record_key = r.record_key AND earlier.marc = r.marc
            AND its.status = 'accepted' AND its.file_date < l.file_date
            AND (r.changed = '' OR earlier.effective_date = r.effective_date)
    ))
    -- An export that was deleted before its file was made was never in force.
    AND NOT (r.changed <> '' AND NOT r.is_deleted AND EXISTS (
        SELECT 1 FROM raw_record AS later
        JOIN raw_load AS its ON its.load_id = later.load_id
        WHERE later.record_key = r.record_key AND later.week_date = l.file_date
            AND later.changed >= r.changed AND its.status = 'accepted'
    ))
),

ended AS (
    SELECT v.*,
        MIN(v.valid_from) OVER (
            PARTITION BY v.record_key, v.source, v.kind, v.record_id
            ORDER BY v.effective_date DESC, v.changed DESC, v.is_cumulative DESC, v.file_name DESC,
                v.file_id DESC, v.version_id DESC
            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS replaced_on,
        CASE WHEN v.set_key IS NOT NULL THEN v.set_ended_on ELSE (
            SELECT MIN(full_load.file_date) FROM raw_load AS full_load
            WHERE full_load.source = v.source AND full_load.is_full AND NOT full_load.is_cut_short
                AND full_load.status = 'accepted'
                AND full_load.file_date > v.effective_date AND NOT v.is_deleted AND NOT EXISTS (
                    SELECT 1 FROM raw_reject AS reject
                    WHERE reject.record_id = v.record_id AND reject.load_id = full_load.load_id
                        AND COALESCE(reject.kind, v.kind) = v.kind)
        ) END AS absent_on
    FROM accepted AS v
)

SELECT
    v.source,
    v.kind,
    v.record_id,
    v.valid_from,
    CASE
        WHEN v.replaced_on IS NULL OR v.absent_on < v.replaced_on THEN v.absent_on
        WHEN v.replaced_on < v.valid_from THEN v.valid_from
        ELSE v.replaced_on
    END AS valid_until,
    v.replaced_on IS NULL AND v.absent_on IS NULL AS is_current,
    v.is_deleted,
    COALESCE(b.title, h.title) AS title,
    COALESCE(b.issn, h.issn) AS issn,
    COALESCE(b.oclc_number, h.oclc_number) AS oclc_number,
    k.bib_id,
    NULLIF(h.location_code, '') AS location_code,
    h.statement,
    h.is_committed,
    v.load_id,
    v.file_date,
    v.file_name,
    v.position,
    v.version_id,
    v.record_key
FROM ended AS v
LEFT JOIN stage_bib AS b ON b.version_id = v.staged_id
LEFT JOIN stage_holdings AS h ON h.version_id = v.staged_id
LEFT JOIN stage_link AS k ON k.version_id = v.staged_id AND k.ordinal = 0;
