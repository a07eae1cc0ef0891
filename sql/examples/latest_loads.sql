-- What did each source last send, and was it accepted?
SELECT source, file_date, status, read_count, bib_count, holdings_count, delete_count, reject_count
FROM loads
WHERE status <> 'replaced'
    AND file_date = (SELECT MAX(file_date) FROM loads AS own WHERE own.source = loads.source)
ORDER BY source, load_id;
