-- A row per promise and program that it names, for counting by program.
--
-- Columns:
-- program: As catalogued in 583 $f
-- promise_number, volumes, volume_count, commitment_date, retain_until, is_in_force: As in
--     `promises`
CREATE VIEW promise_programs AS
SELECT
    named.program,
    h.source,
    h.holdings_id,
    h.bib_id,
    t.title,
    h.issn,
    h.oclc_number,
    h.symbol,
    NULLIF(h.location_code, '') AS location_code,
    p.ordinal + 1 AS promise_number,
    p.volumes,
    p.volume_count,
    p.commitment_date,
    p.retain_until,
    (p.commitment_date > CURRENT_DATE OR p.retain_until < CURRENT_DATE) IS NOT TRUE AS is_in_force,
    h.holdings_key,
    h.bib_key,
    h.title_key
FROM live_holdings AS h
JOIN stage_promise AS p ON p.version_id = h.version_id
JOIN stage_promise_program AS named ON named.version_id = p.version_id AND named.ordinal = p.ordinal
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key;
