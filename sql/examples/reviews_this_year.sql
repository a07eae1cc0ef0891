-- Which shelf reviews were made this year, and what did they find?
SELECT title, symbol, location_code, holdings_id, kind, level, conditions
FROM reviews
WHERE SUBSTR(CAST(review_date AS TEXT), 1, 4) = SUBSTR(CAST(CURRENT_DATE AS TEXT), 1, 4)
ORDER BY review_date, title, holdings_key, review_number;
