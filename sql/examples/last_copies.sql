-- Of which volumes is ours the last copy, among the partners whose commitments we have loaded?
SELECT title, issn, oclc_number, libraries AS symbol, text AS volumes
FROM copy_counts
WHERE is_last_copy
ORDER BY title, title_key, section, series, from_volume, from_issue NULLS FIRST;
