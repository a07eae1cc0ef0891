-- A row per print journal with no commitment on any record that is surely of it. Its unsuppressed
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
-- needs_review: Whether anything puts a copy in doubt, such as its statement, a note or a lost item
-- family_key: As in `families`; NULL if we have no earlier or later title
-- is_family_committed: Whether an earlier or later title has a commitment
-- partners, kept_elsewhere, fills_partner_gaps: As in `partner_comparisons`
CREATE VIEW archive_candidates AS
WITH today (year) AS (SELECT CAST(SUBSTR(CAST(CURRENT_DATE AS TEXT), 1, 4) AS INTEGER)),

journal AS (
    SELECT c.*,
        c.held + c.held_yearly * (today.year - c.counted_year) AS volume_count,
        c.shared + c.shared_yearly * (today.year - c.counted_year) AS overlap_volume_count,
        CASE WHEN c.is_open THEN today.year ELSE c.last_year END - c.first_year + 1 AS year_count
    FROM answer_candidate AS c
    CROSS JOIN today
),

scored AS (
    SELECT j.*,
        1.0 * COALESCE(year_count, volume_count + missing) * volume_count
            / (volume_count + missing) AS depth
    FROM journal AS j
)

SELECT
    ROW_NUMBER() OVER (ORDER BY COALESCE(j.depth, 0) DESC, s.gap_count, j.title_key) AS rank,
    t.title,
    j.issn,
    best.oclc_number,
    CAST(ROUND(j.depth) AS BIGINT) AS depth,
    100 * j.volume_count / (j.volume_count + j.missing) AS percent_complete,
    j.first_year,
    CASE WHEN NOT j.is_open THEN j.last_year END AS last_year,
    j.is_open,
    j.volume_count,
    j.missing AS missing_volume_count,
    j.overlap_volume_count,
    j.copy_count,
    j.location_count,
    best.source,
    best.holdings_id,
    NULLIF(best.location_code, '') AS location_code,
    s.statement,
    j.needs_review,
    j.holdings_key,
    j.bib_key,
    j.title_key,
    f.family_key,
    EXISTS (
        SELECT 1 FROM live_family AS kin
        JOIN live_holdings AS kept ON kept.title_key = kin.title_key AND kept.is_committed
        WHERE kin.family_key = f.family_key
    ) AS is_family_committed,
    p.partners,
    p.kept_elsewhere,
    p.fills_partner_gaps
FROM scored AS j
JOIN live_holdings AS best ON best.bib_key = j.bib_key AND best.holdings_key = j.holdings_key
JOIN stage_holdings AS s ON s.version_id = best.version_id
LEFT JOIN live_title AS t ON t.bib_key = j.bib_key
LEFT JOIN live_family AS f ON f.title_key = j.title_key
LEFT JOIN answer_comparison AS p ON p.title_key = j.title_key
    AND p.valid_from <= CURRENT_DATE AND CURRENT_DATE < p.valid_until;
