"""The cataloguer's workbook: what to fix in Voyager, a sheet for each rule."""

from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import Connection, bindparam, text

from sharedprint import spreadsheets
from sharedprint.pipeline.workspace import Workspace
from sharedprint.spreadsheets import Sheet
from sharedprint.warehouse import changes
from sharedprint.warehouse.bulk import key_pages, key_table, run
from sharedprint.warehouse.loads import newest_date

READER = "workbook"

_COLUMNS = {
    "source": "Source",
    "bib_id": "Bib id",
    "holdings_id": "Holdings id",
    "location_code": "Location",
    "title": "Title",
    "excerpt": "Offending text",
    "message": "What to do",
}
# Notes are harmless repairs, which need nobody's time.
_TO_FIX = f"SELECT code, {', '.join(_COLUMNS)} FROM findings WHERE severity <> 'note'"

_RULES = """
SELECT code, severity, COUNT(*), summary FROM to_fix JOIN policy_rule USING (code)
GROUP BY code, severity, summary ORDER BY severity, COUNT(*) DESC, code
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
        _write(connection, changes.Unseen(0, everything=True), path)


def _write(connection: Connection, unseen: changes.Unseen, path: Path) -> None:
    # Gathered once, as each sheet would otherwise search all the findings again.
    run(connection, f"CREATE TEMP TABLE to_fix AS {_TO_FIX} AND {unseen.everything}")
    if not unseen.everything:
        on_page = text(f"INSERT INTO to_fix {_TO_FIX} AND bib_key IN :keys")
        with key_table(connection, "touched", [unseen.query("bib_key")]):
            for page in key_pages(connection, "touched"):
                connection.execute(on_page.bindparams(bindparam("keys", page, expanding=True)))
    spreadsheets.write_workbook(path, _sheets(connection, unseen.after))
    run(connection, "DROP TABLE to_fix")


def _sheets(connection: Connection, after: int) -> Iterator[Sheet]:
    rules = [tuple(row) for row in run(connection, _RULES)]
    rejects = [tuple(row) for row in run(connection, _REJECTS, after=after)]
    summary = [("rejects", "blocking", len(rejects), "A record could not be staged.")] * bool(
        rejects
    )
    summary = [*summary, *rules] or [("", "", 0, "Nothing needs fixing.")]
    yield Sheet("Summary", ("Rule", "Severity", "Count", "Meaning"), summary)
    if rejects:
        yield Sheet("rejects", ("Source", "File", "Position", "Id", "Reason"), rejects)
    for code, *_ in rules:
        query = (
            f"SELECT {', '.join(_COLUMNS)} FROM to_fix WHERE code = :code ORDER BY 1, 4, 2, 3, 6, 7"
        )
        yield Sheet(code, list(_COLUMNS.values()), run(connection, query, code=code))
