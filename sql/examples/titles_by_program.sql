-- How many families, titles and volumes are promised to each program today?
SELECT
    p.program,
    COUNT(DISTINCT COALESCE(f.family_key, p.title_key)) AS families,
    COUNT(DISTINCT p.title_key) AS titles,
    CAST(SUM(p.volume_count) AS BIGINT) AS volumes
FROM promise_programs AS p
LEFT JOIN families AS f ON f.title_key = p.title_key AND f.bib_key = p.bib_key
WHERE p.is_in_force
GROUP BY p.program
ORDER BY p.program;
