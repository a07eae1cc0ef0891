-- Which uncommitted journals take up shelves at more than one location?
SELECT title, issn, location_count, volume_count, overlap_volume_count
FROM archive_candidates
WHERE overlap_volume_count > 0
ORDER BY overlap_volume_count DESC, rank;
