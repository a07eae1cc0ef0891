"""SQL for which version of a record is the newest, and for when a full load deletes a record.

In each fragment, `r` is a version, `l` its load and `f` its file.
"""

# A delete from a cumulative file is dated by its 005, unless it beats an export of its file's date.
DAY = "COALESCE(r.week_date, r.effective_date)"

# File names and arrival only settle a tie between two files of one date.
NEWEST_FIRST = f"""
{DAY} DESC, r.changed DESC, r.is_cumulative DESC, f.name DESC, f.file_id DESC, r.version_id DESC"""

# A delete with no 005 comes again each week in a cumulative file, and counts only from its first.
COUNTS = """
l.load_id = r.load_id AND f.file_id = r.file_id AND l.status = 'accepted'
AND NOT (r.is_cumulative AND r.changed = '' AND EXISTS (
  SELECT 1 FROM raw_record AS earlier CROSS JOIN raw_load AS its
  WHERE earlier.record_key = r.record_key AND its.load_id = earlier.load_id
    AND its.status = 'accepted' AND its.file_date < l.file_date AND earlier.marc = r.marc))"""

FULL_LOADS = """
full_load AS MATERIALIZED (
  SELECT load_id, file_date FROM raw_load
  WHERE source = :source AND is_full AND NOT is_cut_short AND status = 'accepted')"""

# A later full load deletes a record that it lacks, but not one that it has and rejects.
LATER_FULL_LOADS = """
full_load WHERE full_load.file_date > r.effective_date AND NOT EXISTS (
  SELECT 1 FROM raw_reject
  WHERE raw_reject.record_id = r.record_id AND raw_reject.load_id = full_load.load_id
    AND COALESCE(raw_reject.kind, r.kind) = r.kind)"""
