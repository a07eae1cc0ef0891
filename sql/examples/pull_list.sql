-- Which volumes should we fetch from the shelves to fill gaps in committed runs?
SELECT source, location_code, call_number, title, fills, symbol AS for_symbol, holdings_id
FROM gap_fillers
WHERE NOT needs_review
ORDER BY source, location_code, call_number NULLS LAST, title, from_volume, symbol;
