-- A row per title that a batch adds, changes or withdraws. The title's columns are as they are
-- today, and NULL when nothing in the catalogue has that key any more.
--
-- Columns:
-- status, delivered_at: The batch's
-- action: `added`, `changed` or `withdrawn`
-- entry_key: What the receiver knows the title by: the `bib_key` for Melvyl, the ISSN or OCLC
--     number for JRNL, else the `title_key`. It has an index
CREATE VIEW delivery_history AS
SELECT
    b.batch_id,
    b.receiver,
    NULLIF(b.symbol, '') AS symbol,
    b.label,
    b.batch_date,
    b.status,
    b.delivered_at,
    e.action,
    t.title,
    t.issn,
    t.oclc_number,
    e.entry_key,
    t.bib_key
FROM ledger_event AS e
JOIN ledger_batch AS b ON b.batch_id = e.batch_id
LEFT JOIN live_title AS t ON t.bib_key = COALESCE(
    (SELECT h.bib_key FROM live_holdings AS h WHERE h.title_key = e.entry_key
     ORDER BY h.is_committed DESC, h.bib_key LIMIT 1),
    (SELECT h.bib_key FROM live_holdings AS h WHERE h.issn = e.entry_key
     ORDER BY h.is_committed DESC, h.bib_key LIMIT 1),
    (SELECT MIN(bare.bib_key) FROM live_title AS bare WHERE bare.oclc_number = e.entry_key),
    (SELECT MIN(bare.bib_key) FROM live_title AS bare WHERE bare.issn = e.entry_key),
    e.entry_key
);
