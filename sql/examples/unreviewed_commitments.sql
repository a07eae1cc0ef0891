-- Which committed runs has nobody checked for completeness, longest first?
SELECT c.title, c.symbol, c.location_code, c.holdings_id, h.volume_count
FROM commitments AS c
JOIN holdings AS h ON h.holdings_key = c.holdings_key AND h.bib_key = c.bib_key
WHERE c.completeness_review IS NULL
ORDER BY h.volume_count DESC NULLS LAST, c.holdings_key;
