-- Which volumes did a review find brittle?
SELECT title, location_code, holdings_id, term, COALESCE(volumes, note) AS volumes
FROM review_conditions
WHERE LOWER(term) LIKE '%brittle%' OR LOWER(note) LIKE '%brittle%'
ORDER BY title, holdings_key, review_number, term;
