-- A row per longest stretch of a title that the same libraries keep, ours included. A library is
-- an OCLC symbol. A doubtful copy never counts. Titles that only partners keep have rows too.
--
-- Columns:
-- library_count, libraries: How many keep the stretch, and their symbols
-- is_ours: Whether we are among them
-- is_last_copy: Whether ours is the only one
-- is_kept_enough: Whether there are at least `wanted_copies` (three, unless configured)
-- section, level: As in `holdings_runs`
-- title_key: As in the other views; it begins with `partner:` for a title that we do not hold
CREATE VIEW copy_counts AS
SELECT
    a.title,
    a.issn,
    a.oclc_number,
    a.library_count,
    a.libraries,
    a.is_ours,
    a.is_last_copy,
    a.library_count >= a.wanted_count AS is_kept_enough,
    a.text,
    a.section,
    a.level,
    a.series,
    a.from_volume,
    a.from_issue,
    a.to_volume,
    a.to_issue,
    a.first_year,
    a.last_year,
    a.title_key
FROM answer_copy_count AS a
WHERE a.valid_from <= CURRENT_DATE AND CURRENT_DATE < a.valid_until;
