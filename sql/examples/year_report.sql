-- What is promised, by program, symbol and review level, and what was added and ended in a year?
-- Put your own two dates below, as YYYY-MM-DD. The counts are as of the end of the second day.
WITH period AS (SELECT DATE('2026-01-01') AS first_day, DATE('2026-12-31') AS last_day),

-- The promises in force just before the period, and at its end.
in_force AS (
    SELECT p.*, moment.is_end
    FROM promise_history AS p
    CROSS JOIN period
    CROSS JOIN (SELECT 0 AS is_end UNION ALL SELECT 1) AS moment
    -- SQLite takes a mistyped date for NULL, which must give no report and not a wrong one.
    WHERE period.first_day <= period.last_day AND CASE WHEN moment.is_end = 1
        THEN p.known_from <= period.last_day
            AND (p.last_day < period.last_day OR p.valid_until <= period.last_day) IS NOT TRUE
        ELSE p.known_from < period.first_day
            AND (p.last_day < period.first_day OR p.valid_until < period.first_day) IS NOT TRUE
    END
),

-- The same volumes count once, though they may be promised twice or to two programs.
run AS (
    SELECT 0 AS is_total, COALESCE(program, 'No program') AS program, symbol, title_key,
        holdings_key, volumes, volume_count, completeness_review, is_end
    FROM in_force
    UNION
    SELECT 1, 'All programs', NULL, title_key,
        holdings_key, volumes, volume_count, NULL, is_end
    FROM in_force
),

-- A title stands under the least thorough review of its copies.
title AS (
    SELECT is_total, program, symbol, title_key,
        MAX(is_end) AS is_promised, 1 - MIN(is_end) AS was_promised,
        COALESCE(SUM(volume_count) FILTER (WHERE is_end = 1), 0) AS volumes,
        COALESCE(SUM(volume_count) FILTER (WHERE is_end = 0), 0) AS volumes_before,
        COUNT(*) FILTER (WHERE is_end = 1 AND volume_count IS NULL) AS uncounted_runs,
        -- This sorts the period's end before its start, and then the levels from the least.
        SUBSTR(MIN(CAST(1 - is_end AS TEXT) || CASE COALESCE(completeness_review, '')
            WHEN '' THEN '0none' WHEN 'volume-level' THEN '2volume-level'
            WHEN 'issue-level' THEN '3issue-level' WHEN 'page-level' THEN '4page-level'
            ELSE '1other'
        END), 3) AS review_level
    FROM run
    GROUP BY is_total, program, symbol, title_key
)

SELECT
    t.program,
    t.symbol,
    CASE WHEN t.is_total = 0 THEN t.review_level END AS review_level,
    COUNT(DISTINCT COALESCE(f.family_key, t.title_key)) FILTER (WHERE is_promised = 1) AS families,
    COUNT(*) FILTER (WHERE is_promised = 1) AS titles,
    CAST(SUM(volumes) AS BIGINT) AS volumes,
    CAST(SUM(uncounted_runs) AS BIGINT) AS uncounted_runs,
    COUNT(*) FILTER (WHERE was_promised = 0) AS titles_added,
    COUNT(*) FILTER (WHERE is_promised = 0) AS titles_ended,
    CAST(SUM(CASE WHEN volumes > volumes_before THEN volumes - volumes_before ELSE 0 END)
        AS BIGINT) AS volumes_added,
    CAST(SUM(CASE WHEN volumes < volumes_before THEN volumes_before - volumes ELSE 0 END)
        AS BIGINT) AS volumes_ended
FROM title AS t
LEFT JOIN (SELECT DISTINCT title_key, family_key FROM families) AS f ON f.title_key = t.title_key
GROUP BY t.is_total, t.program, t.symbol, t.review_level
ORDER BY t.is_total, t.program, t.symbol, t.review_level;
