-- What is there to fix in the catalogue, and where?
SELECT code, severity, source, location_code, COUNT(*) AS findings
FROM findings
WHERE severity <> 'note'
GROUP BY code, severity, source, location_code
ORDER BY findings DESC, code, source, location_code NULLS FIRST;
