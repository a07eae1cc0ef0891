-- A row per title of ours to which a partner also has a commitment.
--
-- Columns:
-- partners: Their symbols
-- last_copy: The volumes that we keep and no partner surely does
-- kept_elsewhere: Our uncommitted volumes that at least `wanted_copies` libraries keep
-- fills_partner_gaps: Our uncommitted volumes that a partner's run lacks, after its symbol
CREATE VIEW partner_comparisons AS
SELECT
    t.title,
    a.issn,
    a.oclc_number,
    a.partners,
    a.last_copy,
    a.kept_elsewhere,
    a.fills_partner_gaps,
    a.bib_key,
    a.title_key
FROM answer_comparison AS a
LEFT JOIN live_title AS t ON t.bib_key = a.bib_key
WHERE a.valid_from <= CURRENT_DATE AND CURRENT_DATE < a.valid_until;
