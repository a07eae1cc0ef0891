-- Which twenty deep and nearly complete runs should we commit next?
SELECT rank, title, issn, depth, percent_complete, location_code, overlap_volume_count
FROM archive_candidates
WHERE percent_complete >= 90 AND NOT needs_review
ORDER BY rank
LIMIT 20;
