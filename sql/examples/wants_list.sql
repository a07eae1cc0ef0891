-- Which gaps can no copy of ours close, so that we must ask other libraries?
SELECT g.title, g.issn, g.oclc_number, g.symbol, g.text AS wanted, g.first_year, g.last_year
FROM title_gaps AS g
LEFT JOIN gap_fillers AS f
    ON f.title_key = g.title_key AND f.symbol = g.symbol AND f.gap = g.text
    AND f.is_whole_gap AND NOT f.needs_review
WHERE f.title_key IS NULL AND NOT g.needs_review
ORDER BY g.title, g.symbol, g.series, g.from_volume, g.from_issue NULLS FIRST;
