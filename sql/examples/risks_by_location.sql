-- Where are commitments at risk, and why?
SELECT source, location_code, reason, COUNT(DISTINCT holdings_key) AS commitments
FROM at_risk
GROUP BY source, location_code, reason
ORDER BY commitments DESC, source, location_code NULLS LAST, reason;
