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
    CASE WHEN a.title_key IS NULL THEN c.committed_statement ELSE a.committed_statement END
        AS committed_statement,
    CASE WHEN a.title_key IS NULL THEN c.is_partial ELSE a.is_partial END AS is_partial,
    CASE WHEN a.title_key IS NULL THEN c.programs ELSE a.programs END AS programs,
    CASE WHEN a.title_key IS NULL THEN c.commitment_date ELSE a.commitment_date END
        AS commitment_date,
    CASE WHEN a.title_key IS NULL THEN c.retain_until ELSE a.retain_until END AS retain_until,
    CASE WHEN a.title_key IS NULL THEN c.is_perpetual ELSE a.is_perpetual END AS is_perpetual,
    c.completeness_review,
    c.condition_review,
    h.is_suppressed,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_commitment AS c ON c.version_id = h.version_id
JOIN stage_holdings AS s ON s.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
-- Of several promises, only those still in force are described.
LEFT JOIN answer_commitment AS a ON a.title_key = h.title_key AND a.holdings_key = h.holdings_key
    AND a.valid_from <= CURRENT_DATE AND CURRENT_DATE < a.valid_until;
