-- A row per promise to retain (one 583) and title. Each has its own volumes, programs and dates.
--
-- Columns:
-- promise_number: Its place among the record's promises, from 1
-- materials: The part that it names in $3, as catalogued. NULL means the whole record
-- volumes, volume_count: What the record holds of that part, and how many volumes that is
-- programs, commitment_date, retain_until, is_perpetual: As in `commitments`, for this promise
-- is_in_force: Whether today lies between its two dates
-- level: The level of validation that it gives
-- doubt: Why it cannot be relied on, such as a part or a date that could not be read
CREATE VIEW promises AS
SELECT
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    p.ordinal + 1 AS promise_number,
    p.materials,
    p.volumes,
    p.volume_count,
    p.programs,
    p.commitment_date,
    p.retain_until,
    p.is_perpetual,
    (p.commitment_date > CURRENT_DATE OR p.retain_until < CURRENT_DATE) IS NOT TRUE AS is_in_force,
    p.level,
    p.doubt,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_promise AS p ON p.version_id = h.version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
