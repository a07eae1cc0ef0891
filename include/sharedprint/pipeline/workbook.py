"""The cataloguer's workbook: what to fix in the catalogue, a sheet for each rule, worst first."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, bindparam, text

from sharedprint import spreadsheets
from sharedprint.findings import Finding
from sharedprint.marc.packing import unpack
from sharedprint.pipeline.checked_rows import CHECKED, FINDING_ID, NOTE, finding_id
from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality.commitment_tally import CommitmentTally, tally_of_bibs
from sharedprint.quality.harm import HARM_IN_WORDS, Harm, compared_tags, field_lines, harm_of
from sharedprint.spreadsheets import Sheet
from sharedprint.warehouse import changes
from sharedprint.warehouse.bulk import key_pages, key_table, run
from sharedprint.warehouse.database import join_as_written
from sharedprint.warehouse.loads import newest_date

READER = "workbook"

_HEADER = (
    CHECKED, "Harm", "Title", "Offending text", "What to do", "Fields compared", "OCLC number",
    "Location", "Call number", "Source", "Bib id", "Holdings id", NOTE, FINDING_ID,
)  # fmt: skip
_HOW_TO_CHECK = (
    f"If a record is right as it is, write yes under {CHECKED}, and hand this file back with"
    " `sharedprint checked FILE`."
)

# Notes are harmless repairs, which need nobody's time.
_TO_FIX = "SELECT * FROM findings WHERE severity <> 'note'"
# A bib's finding concerns a commitment if any of its copies has one.
_IS_COMMITTED = """EXISTS (
  SELECT 1 FROM live_holdings AS copy WHERE copy.bib_key = f.bib_key AND copy.is_committed
    AND copy.holdings_key = COALESCE(f.holdings_key, copy.holdings_key))"""
_RULES = f"""
SELECT f.code, f.severity, r.summary, {_IS_COMMITTED}, COUNT(*)
FROM to_fix AS f JOIN policy_rule AS r ON r.code = f.code GROUP BY 1, 2, 3, 4
"""
# In shelf order, after the commitments.
_ROWS = f"""
SELECT f.*, {_IS_COMMITTED} AS is_committed, s.call_number, live.version_id,
  COALESCE(h.oclc_number, t.oclc_number) AS oclc_number, t.version_id AS bib_version_id
FROM to_fix AS f
LEFT JOIN live_record AS live ON live.record_key = COALESCE(f.holdings_key, f.bib_key)
LEFT JOIN live_title AS t ON t.bib_key = f.bib_key
LEFT JOIN live_holdings AS h ON h.bib_key = f.bib_key AND h.holdings_key = f.holdings_key
LEFT JOIN stage_holdings AS s ON s.version_id = h.version_id
WHERE f.code = :code
ORDER BY is_committed DESC, f.source, f.location_code NULLS FIRST, s.call_number NULLS FIRST,
  f.bib_key, f.holdings_key, f.excerpt, f.message
"""
_REJECTS = """
SELECT source, file_name, position, record_id, reason FROM rejects
WHERE load_id IN (SELECT load_id FROM raw_load WHERE status = 'accepted' AND change_number > :after)
ORDER BY load_id, file_name, position
"""


def write_workbook(workspace: Workspace) -> Path | None:
    """For the titles that have changed since the last workbook, if any have."""
    fingerprint = workspace.config.fingerprint("rules")
    with workspace.changing() as connection:
        unseen = changes.unseen(connection, READER, fingerprint)
        number, day = changes.latest_number(connection), newest_date(connection)
        if day is None or not (unseen.everything or unseen.after < number):
            return None
        path = workspace.home / "reports" / f"cataloguer.{day}.{number:04}.xlsx"
        _write(connection, unseen, path)
        changes.mark_seen(connection, READER, fingerprint)
    return path


def write_whole_workbook(workspace: Workspace, path: Path) -> None:
    with workspace.reading() as connection:
        join_as_written(connection)
        _write(connection, changes.Unseen(0, everything=True), path)


def _write(connection: Connection, unseen: changes.Unseen, path: Path) -> None:
    # Gathered once, as each sheet would otherwise search all the findings again.
    run(connection, f"CREATE TEMP TABLE to_fix AS {_TO_FIX} AND {unseen.everything}")
    if not unseen.everything:
        on_page = text(f"INSERT INTO to_fix {_TO_FIX} AND bib_key IN :keys")
        with key_table(connection, "touched", [unseen.query("bib_key")]):
            for page in key_pages(connection, "touched"):
                connection.execute(on_page.bindparams(bindparam("keys", page, expanding=True)))
    spreadsheets.write_workbook(path, _sheets(connection, unseen))
    run(connection, "DROP TABLE to_fix")


def _sheets(connection: Connection, unseen: changes.Unseen) -> Iterator[Sheet]:
    rules = _ranked_rules(connection)
    rejects = [tuple(row) for row in run(connection, _REJECTS, after=unseen.after)]
    tally = tally_of_bibs(connection, None if unseen.everything else unseen.query("bib_key"))
    header = ("Commitments", "State", "Count", "Why")
    yield Sheet("Summary", header, _summary(tally, rules, len(rejects)))
    if rejects:
        yield Sheet("rejects", ("Source", "File", "Position", "Id", "Reason"), rejects)
    for code, *_ in rules:
        query = text(_ROWS).execution_options(yield_per=2_000)
        rows = connection.execute(query, {"code": code})
        yield Sheet(code, _HEADER, (_row(connection, row) for row in rows))


def _summary(
    tally: CommitmentTally, rules: list[tuple[str, str, int, str, str]], reject_count: int
) -> Iterator[tuple[Any, ...]]:
    yield tally.headline, "read", tally.total
    for receiver in tally.receivers:
        for state, count, why in receiver.outcomes():
            yield receiver.name, state, count, why
    yield ()
    if not (rules or reject_count):
        yield ("Nothing needs fixing.",)
        return
    yield "Rule", "Severity", "Count", "Meaning", "Worst harm"
    if reject_count:
        yield "rejects", "blocking", reject_count, "A record could not be staged."
    yield from rules
    yield ()
    yield (_HOW_TO_CHECK,)


def _ranked_rules(connection: Connection) -> list[tuple[str, str, int, str, str]]:
    """By their worst harm; then those that block; then by how many findings do that harm."""
    harms: dict[tuple[str, str, str], Counter[Harm]] = defaultdict(Counter)
    for code, severity, meaning, is_committed, count in run(connection, _RULES):
        harms[code, severity, meaning][harm_of(code, severity, is_committed)] += count

    def rank(rule: tuple[str, str, str]) -> tuple[Harm, str, int, str]:
        worst = min(harms[rule])
        return worst, rule[1], -harms[rule][worst], rule[0]

    return [
        (*rule[:2], harms[rule].total(), rule[2], HARM_IN_WORDS[min(harms[rule])])
        for rule in sorted(harms, key=rank)
    ]


def _row(connection: Connection, row: Any) -> tuple[str | None, ...]:
    finding = Finding(row.code, row.message, row.excerpt)
    return (
        None,
        HARM_IN_WORDS[harm_of(row.code, row.severity, row.is_committed)],
        row.title,
        row.excerpt,
        row.message,
        _fields_compared(connection, row),
        row.oclc_number,
        row.location_code,
        row.call_number,
        row.source,
        row.bib_id,
        row.holdings_id,
        None,
        finding_id(row.version_id or 0, row.holdings_key or row.bib_key, finding),
    )


def _fields_compared(connection: Connection, row: Any) -> str | None:
    if not (compared := compared_tags(row.code)):
        return None
    lines = []
    versions = {"": row.holdings_key and row.version_id, "bib ": row.bib_version_id}
    for (label, version_id), tags in zip(versions.items(), compared, strict=True):
        if version_id and tags:
            query = "SELECT marc FROM raw_record WHERE version_id = :version_id"
            record = unpack(run(connection, query, version_id=version_id).scalar_one())
            lines += [label + line for line in field_lines(record, tags)]
    return " | ".join(lines)
