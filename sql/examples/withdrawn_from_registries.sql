-- Which titles have we taken back from OCLC, PAPR or JRNL, and when?
SELECT batch_date, receiver, symbol, entry_key AS known_as, title, status
FROM delivery_history
WHERE action = 'withdrawn' AND receiver IN ('oclc', 'papr', 'jrnl')
ORDER BY batch_date, receiver, symbol, entry_key;
