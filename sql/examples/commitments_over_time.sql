-- How many holdings records, and how many commitments, did we have on each file date?
-- For one date, put it in place of days.file_date.
SELECT
    days.file_date,
    COUNT(*) AS holdings_records,
    COUNT(*) FILTER (WHERE h.is_committed) AS commitments
FROM (SELECT DISTINCT file_date FROM loads WHERE status = 'accepted') AS days
JOIN holdings_history AS h
    ON h.valid_from <= days.file_date AND (h.valid_until IS NULL OR days.file_date < h.valid_until)
GROUP BY days.file_date
ORDER BY days.file_date;
