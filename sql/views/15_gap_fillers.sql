-- A row per stretch that a committed run lacks and an uncommitted copy holds.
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
            AND r.series = p.series AND r.level = p.run_level
            AND r.start_key < p.stop_key AND p.start_key < r.stop_key
    )
),

-- Each lack with each uncommitted run that meets it, from the later start to the earlier stop.
overlap AS (
    SELECT t.title, o.issn, o.oclc_number, kept.bib_key, g.title_key, g.symbol, g.origin,
        g.text AS gap, g.level, g.run_level, g.series, g.caption, r.text AS run,
        g.start_key AS gap_start_key, g.stop_key AS gap_stop_key,
        r.start_key AS run_start_key, r.stop_key AS run_stop_key,
        CASE WHEN r.start_key > g.start_key THEN r.start_key ELSE g.start_key END AS start_key,
        CASE WHEN r.start_key > g.start_key THEN r.from_volume ELSE g.from_volume END
            AS from_volume,
        CASE WHEN r.start_key > g.start_key THEN r.from_issue ELSE g.from_issue END AS from_issue,
        CASE WHEN r.stop_key < g.stop_key THEN r.stop_key ELSE g.stop_key END AS stop_key,
        CASE WHEN r.stop_key < g.stop_key THEN r.to_volume ELSE g.to_volume END AS to_volume,
        CASE WHEN r.stop_key < g.stop_key THEN r.to_issue ELSE g.to_issue END AS to_issue,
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
            WHEN g.level = 'issue' AND r.level = 'year' AND (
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
        AND r.series = g.series AND r.level = g.run_level
        AND r.start_key < g.stop_key AND g.start_key < r.stop_key
        -- The same numbers in other years belong to another series, which nobody has named.
        AND (r.last_year + 1 < COALESCE(g.first_year, (
            SELECT MIN(own.first_year) FROM holdings_runs AS own
            WHERE own.title_key = g.title_key AND own.is_committed
        ))) IS NOT TRUE
        AND (r.first_year - 1 > COALESCE(g.last_year, (
            SELECT MAX(COALESCE(own.last_year, 9999)) FROM holdings_runs AS own
            WHERE own.title_key = g.title_key AND own.is_committed
        ))) IS NOT TRUE
),

-- The copy's own lost items may take away the whole of what it fills, or put it in doubt.
filler AS (
    SELECT o.*, (
        SELECT MIN('The copy''s item ' || p.item_id || COALESCE(' (' || p.text || ')', '')
            || ' is ' || p.loss || '.')
        FROM lost_piece AS p
        WHERE p.holdings_id = o.holdings_id AND p.source = o.source AND (
            p.series = o.series AND p.run_level = o.run_level
            AND (p.stop_key <= o.start_key OR o.stop_key <= p.start_key)
        ) IS NOT TRUE
    ) AS item_doubt
    FROM overlap AS o
    WHERE NOT EXISTS (
        SELECT 1 FROM lost_piece AS p
        WHERE p.holdings_id = o.holdings_id AND p.source = o.source AND p.loss <> 'damaged'
            AND p.series = o.series AND p.run_level = o.run_level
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
    start_key = gap_start_key AND stop_key = gap_stop_key AS is_whole_gap,
    from_volume,
    from_issue,
    to_volume,
    to_issue,
    source,
    holdings_id,
    NULLIF(location_code, '') AS location_code,
    call_number,
    statement,
    matched_by,
    COALESCE(doubt, item_doubt) IS NOT NULL AS needs_review,
    COALESCE(doubt, item_doubt) AS doubt,
    holdings_key,
    bib_key,
    title_key
FROM filler;
