-- How much have we promised to keep under each symbol?
SELECT
    symbol,
    COUNT(DISTINCT title_key) AS titles,
    COUNT(DISTINCT holdings_key) AS holdings_records,
    MIN(retain_until) AS first_expiry
FROM commitments
GROUP BY symbol
ORDER BY symbol NULLS LAST;
