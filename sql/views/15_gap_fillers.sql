-- A row per stretch that a committed run lacks and an uncommitted print copy holds, at any location
-- or source. The title's columns are the committed run's, and the holdings columns are the copy's.
--
-- A copy that is numbered like the gap is matched by its numbers, in years that agree. Any other,
-- such as one stated in years alone for a gap in volumes, is matched by the years where both have
-- them. Then `fills` and its ends are years, and the row needs review.
--
-- Columns:
-- gap: What the committed run lacks
-- origin: `statement` or `note`; or `missing item`, `lost item`, `damaged item` or `withdrawn item`
-- fills, is_whole_gap: What the copy has of it, and whether that is all. The four ends are those of
--     `fills`
-- matched_by: `oclc_number`, `bib` or `issn`
-- doubt: Why the row needs review
CREATE VIEW gap_fillers AS
WITH lost_piece AS NOT MATERIALIZED (
    -- An item whose label cannot be read has a row with no span.
    SELECT live.source, live.holdings_id, i.item_id, i.loss, g.text, g.level, g.run_level, g.series,
        g.caption, g.from_volume, g.from_issue, g.to_volume, g.to_issue, g.first_year, g.last_year,
        g.start_key, g.stop_key
    FROM live_item AS live
    JOIN stage_item AS i ON i.version_id = live.version_id
    LEFT JOIN stage_gap AS g ON g.version_id = live.version_id
    WHERE i.loss IS NOT NULL
),

-- What a title's commitments lack: their gaps, and committed volumes whose items are lost.
lack AS (
    SELECT title_key, symbol, origin, needs_review, text, level, run_level, series, caption,
        from_volume, from_issue, to_volume, to_issue, first_year, last_year, start_key, stop_key
    FROM out_title_gap
    UNION ALL
    SELECT h.title_key, h.symbol, p.loss || ' item', FALSE, p.text, p.level, p.run_level, p.series,
        p.caption, p.from_volume, p.from_issue, p.to_volume, p.to_issue, p.first_year, p.last_year,
        p.start_key, p.stop_key
    FROM live_holdings AS h
    JOIN lost_piece AS p ON p.holdings_id = h.holdings_id AND p.source = h.source
    WHERE h.is_committed AND h.ordinal = 0 AND EXISTS (
        SELECT 1 FROM stage_run AS r
        WHERE r.version_id = h.version_id AND r.is_committed AND r.section = 'main'
            AND CASE
                WHEN r.series = p.series AND r.level = p.run_level
                    THEN r.start_key < p.stop_key AND p.start_key < r.stop_key
                ELSE r.first_year <= p.last_year
                    AND (r.to_volume IS NULL OR p.first_year <= r.last_year)
            END
    )
),

-- Each lack with each run of the title's uncommitted print copies.
pairing AS (
    SELECT t.title, o.issn, o.oclc_number, kept.bib_key, g.title_key, g.symbol, g.origin,
        g.series, g.run_level, g.caption,
        r.series = g.series AND r.level = g.run_level AS is_numbered_alike,
        g.text AS gap, g.start_key AS gap_start_key, g.stop_key AS gap_stop_key,
        g.first_year AS gap_first_year, g.last_year AS gap_last_year,
        r.text AS run, r.start_key AS run_start_key, r.stop_key AS run_stop_key,
        r.first_year AS run_first_year,
        CASE WHEN r.to_volume IS NULL THEN 9999 ELSE r.last_year END AS run_last_year,
        -- What they share runs from the later start to the earlier stop.
        CASE WHEN r.start_key > g.start_key THEN r.start_key ELSE g.start_key END AS start_key,
        CASE WHEN r.start_key > g.start_key THEN r.from_volume ELSE g.from_volume END
            AS from_volume,
        CASE WHEN r.start_key > g.start_key THEN r.from_issue ELSE g.from_issue END AS from_issue,
        CASE WHEN r.stop_key < g.stop_key THEN r.stop_key ELSE g.stop_key END AS stop_key,
        CASE WHEN r.stop_key < g.stop_key THEN r.to_volume ELSE g.to_volume END AS to_volume,
        CASE WHEN r.stop_key < g.stop_key THEN r.to_issue ELSE g.to_issue END AS to_issue,
        h.version_id,
        h.source, h.holdings_id, h.location_code, h.holdings_key, s.call_number, s.statement,
        CASE
            WHEN h.oclc_number = o.oclc_number THEN 'oclc_number'
            WHEN h.bib_key = kept.bib_key THEN 'bib'
            ELSE 'issn'
        END AS matched_by,
        CASE
            WHEN g.needs_review THEN 'The gap was read with a doubt.'
            WHEN s.statement_status <> 'clean' THEN 'The copy''s statement was read with a doubt.'
            WHEN s.is_committed AND NOT EXISTS (
                SELECT 1 FROM stage_run AS part
                WHERE part.version_id = h.version_id AND part.is_committed
            ) THEN 'The copy has a commitment whose volumes could not be read.'
            WHEN EXISTS (
                SELECT 1 FROM stage_finding AS f WHERE f.version_id = h.version_id AND f.code IN (
                    'missing-note-unread', 'missing-note-in-doubt', 'materials-in-doubt',
                    'text-disagrees-with-pairs')
            ) THEN 'Part of the copy''s record was read with a doubt; see its findings.'
            WHEN h.is_suppressed THEN 'The copy is suppressed.'
            WHEN h.ordinal > 0
                THEN 'The copy is bound with another title, which its statement may mean.'
            WHEN NOT s.is_permanent THEN 'The copy is not kept permanently, so it may be gone.'
            WHEN r.to_volume IS NULL
                AND s.receipt_status IN (
                    'not currently received', 'received and complete or ceased')
                THEN 'The copy''s run is open, but it is no longer received.'
            WHEN g.level = 'issue' AND g.run_level = 'year' AND r.level = 'year' AND (
                r.from_issue IS NOT NULL AND r.from_volume = g.from_volume
                OR r.to_issue IS NOT NULL AND r.to_volume = g.to_volume
            ) THEN 'One may divide the year by month, and the other by issue.'
        END AS doubt
    FROM lack AS g
    JOIN out_title AS o ON o.title_key = g.title_key AND o.symbol = g.symbol
    JOIN out_lhr AS kept ON kept.title_key = g.title_key AND kept.holdings_key = (
        SELECT l.holdings_key FROM out_lhr AS l
        WHERE l.title_key = g.title_key AND l.symbol = g.symbol
        ORDER BY l.bib_key, l.holdings_key LIMIT 1
    )
    -- CROSS JOIN keeps SQLite to this order, from the few gaps to the many copies.
    CROSS JOIN live_holdings AS h
    CROSS JOIN stage_run AS r
    JOIN stage_holdings AS s ON s.version_id = h.version_id
    LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
    LEFT JOIN live_title AS t ON t.bib_key = kept.bib_key
    WHERE (h.title_key = g.title_key OR h.bib_key = kept.bib_key OR h.issn = o.issn)
        AND s.is_print AND b.is_print IS NOT FALSE
        AND r.version_id = h.version_id AND NOT r.is_committed AND r.section = 'main'
),

-- Runs meet by their numbers. Only a copy with no run in the gap's numbering goes by its years.
overlap AS (
    SELECT p.*,
        CASE WHEN run_first_year > gap_first_year THEN run_first_year ELSE gap_first_year END
            AS first_year,
        CASE WHEN run_last_year < gap_last_year THEN run_last_year ELSE gap_last_year END
            AS last_year
    FROM pairing AS p
    WHERE CASE WHEN is_numbered_alike THEN
        start_key < stop_key
        -- The same numbers in other years belong to another series, which nobody has named.
        AND (run_last_year + 1 < COALESCE(gap_first_year, (
            SELECT MIN(own.first_year) FROM holdings_runs AS own
            WHERE own.title_key = p.title_key AND own.is_committed
        ))) IS NOT TRUE
        AND (run_first_year - 1 > COALESCE(gap_last_year, (
            SELECT MAX(COALESCE(own.last_year, 9999)) FROM holdings_runs AS own
            WHERE own.title_key = p.title_key AND own.is_committed
        ))) IS NOT TRUE
    ELSE
        run_first_year <= gap_last_year AND gap_first_year <= run_last_year AND NOT EXISTS (
            SELECT 1 FROM stage_run AS other
            WHERE other.version_id = p.version_id AND other.section = 'main'
                AND other.series = p.series AND other.level = p.run_level
        )
    END
),

-- The copy's own lost items may take away the whole of what it fills, or put it in doubt.
filler AS (
    SELECT o.*, (
        SELECT MIN('The copy''s item ' || p.item_id || COALESCE(' (' || p.text || ')', '')
            || ' is ' || p.loss || '.')
        FROM lost_piece AS p
        WHERE p.holdings_id = o.holdings_id AND p.source = o.source AND (
            o.is_numbered_alike AND p.series = o.series AND p.run_level = o.run_level
            AND (p.stop_key <= o.start_key OR o.stop_key <= p.start_key)
        ) IS NOT TRUE
    ) AS item_doubt
    FROM overlap AS o
    WHERE NOT EXISTS (
        SELECT 1 FROM lost_piece AS p
        WHERE p.holdings_id = o.holdings_id AND p.source = o.source AND p.loss <> 'damaged'
            AND o.is_numbered_alike AND p.series = o.series AND p.run_level = o.run_level
            AND p.start_key <= o.start_key AND o.stop_key <= p.stop_key
    )
)

SELECT DISTINCT
    title,
    issn,
    oclc_number,
    symbol,
    gap,
    origin,
    CASE
        WHEN NOT is_numbered_alike
            THEN first_year || COALESCE('-' || NULLIF(last_year, first_year), '')
        WHEN start_key = gap_start_key AND stop_key = gap_stop_key THEN gap
        WHEN start_key = run_start_key AND stop_key = run_stop_key THEN run
        -- Months and parts of issues have captions that only the two texts give.
        WHEN COALESCE(from_issue, to_issue) IS NOT NULL AND (
            gap || run NOT LIKE '%:no.%' OR start_key LIKE '%.%.%' OR stop_key LIKE '%.%.%'
        ) THEN 'what ' || run || ' has of ' || gap
        WHEN from_volume = to_volume AND COALESCE(from_issue, 0) = COALESCE(to_issue, 0)
            THEN caption || from_volume || COALESCE(':no.' || from_issue, '')
        ELSE caption || from_volume || COALESCE(':no.' || from_issue, '') || '-'
            || caption || to_volume || COALESCE(':no.' || to_issue, '')
    END AS fills,
    CASE
        WHEN is_numbered_alike THEN start_key = gap_start_key AND stop_key = gap_stop_key
        ELSE first_year = gap_first_year AND last_year = gap_last_year
    END AS is_whole_gap,
    CASE WHEN is_numbered_alike THEN from_volume ELSE first_year END AS from_volume,
    CASE WHEN is_numbered_alike THEN from_issue END AS from_issue,
    CASE WHEN is_numbered_alike THEN to_volume ELSE last_year END AS to_volume,
    CASE WHEN is_numbered_alike THEN to_issue END AS to_issue,
    source,
    holdings_id,
    NULLIF(location_code, '') AS location_code,
    call_number,
    statement,
    matched_by,
    COALESCE(doubt, item_doubt) IS NOT NULL OR NOT is_numbered_alike AS needs_review,
    COALESCE(doubt, item_doubt, CASE
        WHEN NOT is_numbered_alike THEN 'The copy is numbered otherwise, and only its years match.'
    END) AS doubt,
    holdings_key,
    bib_key,
    title_key
FROM filler;
