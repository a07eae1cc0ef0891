-- A row per committed holdings record and title.
--
-- Columns:
-- committed_statement, is_partial: The volumes promised, and whether they are less than those held
-- programs: The shared print programs, parted by semicolons
-- commitment_date, retain_until: The first and last day; NULL if not given or not readable
-- is_perpetual: Whether it is said to have no end
-- completeness_review, condition_review: The level of a review, such as `issue-level`; NULL if
--     there was none
CREATE VIEW commitments AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    h.location_code,
    s.statement,
    c.committed_statement,
    c.is_partial,
    c.programs,
    c.commitment_date,
    c.retain_until,
    c.is_perpetual,
    c.completeness_review,
    c.condition_review,
    h.is_suppressed,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_commitment AS c ON c.version_id = h.version_id
JOIN stage_holdings AS s ON s.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
