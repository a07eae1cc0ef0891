-- A row per stretch that a committed run lacks and a print copy holds under no promise in force.
-- The title's columns are the committed run's, and the holdings columns are the copy's.
--
-- A copy that is numbered like the gap is matched by its numbers, in years that agree. Any other,
-- such as one stated in years alone for a gap in volumes, is matched by the years where both have
-- them. Then `fills` and its ends are years, and the row needs review.
--
-- Columns:
-- gap: What the committed run lacks
-- origin: As in `title_gaps`
-- fills, is_whole_gap: What the copy has of it, and whether that is all. The four ends are those of
--     `fills`
-- matched_by: `oclc_number`, `bib` or `issn`
-- doubt: Why the row needs review
-- matched_on: The number that both records have, such as `former OCLC number 7777`
-- copy_title: The copy's own title, which may differ where only an ISSN matches
CREATE VIEW gap_fillers AS
SELECT
    t.title,
    f.issn,
    f.oclc_number,
    f.symbol,
    f.gap,
    f.origin,
    f.fills,
    f.is_whole_gap,
    f.from_volume,
    f.from_issue,
    f.to_volume,
    f.to_issue,
    h.source,
    h.holdings_id,
    NULLIF(h.location_code, '') AS location_code,
    s.call_number,
    s.statement,
    f.matched_by,
    f.doubt IS NOT NULL AS needs_review,
    f.doubt,
    f.holdings_key,
    f.bib_key,
    f.title_key,
    f.matched_on,
    own.title AS copy_title
FROM answer_filler AS f
JOIN live_holdings AS h ON h.bib_key = f.copy_bib_key AND h.holdings_key = f.holdings_key
JOIN stage_holdings AS s ON s.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = f.bib_key
LEFT JOIN live_title AS own ON own.bib_key = f.copy_bib_key
WHERE f.valid_from <= CURRENT_DATE AND CURRENT_DATE < f.valid_until;
