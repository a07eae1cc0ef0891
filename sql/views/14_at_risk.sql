-- A row per commitment and thing that endangers it.
--
-- The reasons:
-- - volume missing, volume lost, volume damaged, volume withdrawn. An item has that status, unless
--   its label puts it outside a partial commitment.
-- - volume missing. A note calls something missing that the statement includes, or does not say
--   what. Single issues that a review lists are gaps, but no risk. A gap in
--   the statement was never promised, and is no risk.
-- - volume in doubt. A note or a condition review speaks against some volumes.
-- - not print. The record says that the copy, or a part of it, is in another form.
-- - retention policy contradicts. The policy is known, and is not permanent.
-- - about to expire, expired. The last day is within a year, or past.
-- - not disclosed. The record is suppressed or has no symbol. Or, with a row for each of OCLC, PAPR
--   and JRNL: it is blocked, left out or in no batch, or its batch is held, waiting or failed.
-- - missing at registry, different at registry. The last `reconcile` found it so.
--
-- A batch with nothing to upload counts as delivered once it is in the outbox. That includes OCLC
-- files built without a collection id.
--
-- Columns:
-- reason: One of those above
-- detail: A sentence that names the item, policy, date or registry
CREATE VIEW at_risk AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    r.reason,
    r.detail,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN answer_risk AS r ON r.title_key = h.title_key AND r.holdings_key = h.holdings_key
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.is_committed AND r.valid_from <= CURRENT_DATE AND CURRENT_DATE < r.valid_until
UNION ALL
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    r.reason,
    r.detail,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN undisclosed AS r ON r.bib_key = h.bib_key AND r.holdings_key = h.holdings_key
    AND r.title_key = h.title_key
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE h.is_committed;
