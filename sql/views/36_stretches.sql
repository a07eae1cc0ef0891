-- What we keep today: a row per stretch of a title that has a commitment, with its committed
-- records taken together. What other copies hold is in `holdings_runs` and `gap_fillers`.
--
-- Columns:
-- state: `kept`, `doubtful`, `lacking`, or `unpromised` for what is held under no promise in force
-- reason: Why it is in doubt or lacking
-- section, level: As in `holdings_runs`
CREATE VIEW stretches AS
SELECT
    t.title,
    a.issn,
    a.oclc_number,
    a.state,
    a.reason,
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
    a.bib_key,
    a.title_key
FROM answer_stretch AS a
LEFT JOIN live_title AS t ON t.bib_key = a.bib_key
WHERE a.valid_from <= CURRENT_DATE AND CURRENT_DATE < a.valid_until;
