-- A row per print journal with no commitment under its OCLC number, bib or ISSN. Its unsuppressed
-- copies are taken together; the holdings columns are those of the longest.
--
-- Columns:
-- rank: From 1, by `depth`, then by fewest gaps in the longest copy
-- depth: The years from first to last (without years, the volumes), times the share held
-- percent_complete: The share held of the volumes from first to last, rounded down
-- volume_count, missing_volume_count: Volumes that some copy has, whole or in part, and those
--     between that none has. An open run is taken to add one a year
-- overlap_volume_count: Volumes at more than one location
-- copy_count, location_count: Holdings records, and their locations
-- needs_review: Whether a copy has no clean statement, is not kept permanently, or is open but no
--     longer received
CREATE VIEW archive_candidates AS
WITH today (year) AS (SELECT CAST(SUBSTR(CAST(CURRENT_DATE AS TEXT), 1, 4) AS INTEGER)),

copy AS MATERIALIZED (
    SELECT h.title_key, h.bib_key, h.holdings_key, h.version_id, h.issn,
        h.source || ' ' || h.location_code AS place, s.gap_count, s.volume_count, s.is_open,
        s.first_year,
        CASE WHEN s.is_open THEN (SELECT year FROM today) ELSE s.last_year END AS last_year,
        s.statement_status <> 'clean' OR NOT s.is_permanent OR s.is_open AND s.receipt_status IN (
            'not currently received', 'received and complete or ceased'
        ) AS is_in_doubt
    FROM live_holdings AS h
    JOIN stage_holdings AS s ON s.version_id = h.version_id
    LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
    WHERE h.is_serial AND NOT h.is_suppressed AND s.is_print AND b.is_print IS NOT FALSE
        AND NOT EXISTS (
            SELECT 1 FROM live_holdings AS kept
            WHERE kept.title_key = h.title_key AND kept.is_committed)
        AND NOT EXISTS (
            SELECT 1 FROM live_holdings AS kept
            WHERE kept.bib_key = h.bib_key AND kept.is_committed)
        AND NOT EXISTS (
            SELECT 1 FROM live_holdings AS kept WHERE kept.issn = h.issn AND kept.is_committed)
),

-- Half-open ranges of whole volumes. An open run is taken to add a volume a year.
run AS (
    SELECT copy.title_key, r.level, r.series, copy.place, r.from_volume AS start,
        1 + COALESCE(r.to_volume, r.from_volume + CASE
            WHEN r.first_year < copy.last_year THEN copy.last_year - r.first_year ELSE 0
        END) AS stop
    FROM copy
    JOIN stage_run AS r ON r.version_id = copy.version_id AND r.section = 'main'
),

-- Two copies at one location must count once, so each run begins where those before it reached.
run_after AS (
    SELECT run.*, MAX(stop) OVER (
        PARTITION BY title_key, level, series, place ORDER BY start, stop
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS reached
    FROM run
),

-- Walk along each series, counting the locations that hold the stretch up to the next edge.
edge AS (
    SELECT title_key, level, series, side.step,
        CASE WHEN side.step < 0 THEN stop WHEN reached > start THEN reached ELSE start END AS volume
    FROM run_after
    CROSS JOIN (SELECT 1 AS step UNION ALL SELECT -1) AS side
    WHERE reached IS NULL OR reached < stop
),

stretch AS (
    SELECT title_key, level, LEAD(volume) OVER along - volume AS length,
        SUM(step) OVER along AS location_count
    FROM edge
    WINDOW along AS (
        PARTITION BY title_key, level, series ORDER BY volume, step ROWS UNBOUNDED PRECEDING
    )
),

-- Volumes and bare years cannot be added up, so the one that describes more stands for the title.
tally AS (
    SELECT title_key,
        SUM(CASE WHEN location_count > 0 THEN length ELSE 0 END) AS held,
        SUM(CASE WHEN location_count > 1 THEN length ELSE 0 END) AS shared,
        SUM(length) AS extent,
        ROW_NUMBER() OVER (PARTITION BY title_key ORDER BY SUM(length) DESC, level) AS choice
    FROM stretch
    GROUP BY title_key, level
),

ranked_copy AS (
    SELECT copy.*, ROW_NUMBER() OVER (
        PARTITION BY title_key
        ORDER BY COALESCE(volume_count, last_year - first_year + 1, 0) DESC, gap_count,
            holdings_key, bib_key
    ) AS choice
    FROM copy
),

-- Stacked and grouped, as SQLite would join the two by reading one for every row of the other.
journal AS (
    SELECT title_key, MIN(issn) AS issn, COUNT(DISTINCT holdings_key) AS copy_count,
        COUNT(DISTINCT place) AS location_count, MIN(first_year) AS first_year,
        MAX(last_year) AS last_year, COUNT(*) FILTER (WHERE is_open) > 0 AS is_open,
        COUNT(*) FILTER (WHERE is_in_doubt) > 0 AS needs_review,
        MIN(holdings_key) FILTER (WHERE choice = 1) AS holdings_key,
        MIN(bib_key) FILTER (WHERE choice = 1) AS bib_key,
        CAST(MAX(held) AS BIGINT) AS held, CAST(MAX(shared) AS BIGINT) AS shared,
        CAST(MAX(extent) AS BIGINT) AS extent
    FROM (
        SELECT title_key, choice, issn, holdings_key, bib_key, place, first_year, last_year,
            is_open, is_in_doubt, NULL AS held, NULL AS shared, NULL AS extent
        FROM ranked_copy
        UNION ALL
        SELECT title_key, choice, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
            held, shared, extent
        FROM tally WHERE choice = 1
    ) AS stacked
    GROUP BY title_key
),

scored AS (
    SELECT j.*, 1.0 * COALESCE(last_year - first_year + 1, extent) * held / extent AS depth
    FROM journal AS j
)

SELECT
    ROW_NUMBER() OVER (ORDER BY COALESCE(j.depth, 0) DESC, s.gap_count, j.title_key) AS rank,
    t.title,
    j.issn,
    best.oclc_number,
    CAST(ROUND(j.depth) AS BIGINT) AS depth,
    100 * j.held / j.extent AS percent_complete,
    j.first_year,
    CASE WHEN NOT j.is_open THEN j.last_year END AS last_year,
    j.is_open,
    j.held AS volume_count,
    j.extent - j.held AS missing_volume_count,
    j.shared AS overlap_volume_count,
    j.copy_count,
    j.location_count,
    best.source,
    best.holdings_id,
    NULLIF(best.location_code, '') AS location_code,
    s.statement,
    j.needs_review,
    j.holdings_key,
    j.bib_key,
    j.title_key
FROM scored AS j
CROSS JOIN live_holdings AS best
JOIN stage_holdings AS s ON s.version_id = best.version_id
LEFT JOIN live_title AS t ON t.bib_key = best.bib_key
WHERE best.bib_key = j.bib_key AND best.holdings_key = j.holdings_key;
