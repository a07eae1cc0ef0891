"""The demo's last words: what came in, what went out, where it is, and what to try next."""

import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from sharedprint.demo.home import DemoHome
from sharedprint.pipeline.workspace import open_workspace

_CAME_IN = """
SELECT source, COUNT(*), SUM(read_count), SUM(bib_count), SUM(holdings_count), SUM(delete_count),
       SUM(item_count), SUM(reject_count)
FROM loads WHERE status = 'accepted' GROUP BY source ORDER BY SUM(read_count) DESC, source
"""
_WENT_OUT = """
SELECT receiver, COUNT(DISTINCT batch_id), COUNT(*), COUNT(sent_at) FROM delivery_files
WHERE status = 'delivered' AND path NOT LIKE 'outbox/manifests/%'
GROUP BY receiver ORDER BY receiver
"""
# Each gives sentences from the views that analysts use, the most telling first.
_WORTH_A_LOOK = {
    "Rejected": "SELECT record_id || ' in ' || file_name || ': ' || reason FROM rejects ORDER BY 1",
    "Gap": """
        SELECT title || ' at ' || location_code || ' lacks ' || text FROM gaps
        WHERE is_committed ORDER BY needs_review, level, 1
    """,
    "At risk": """
        SELECT title || ' at ' || location_code || ': ' || detail FROM at_risk
        ORDER BY reason DESC, 1
    """,
    "Gap filler": """
        SELECT title || ': ' || symbol || ' lacks ' || fills || ', held at ' || location_code
        FROM gap_fillers ORDER BY needs_review, 1
    """,
    "Last copy": """
        SELECT title || ': no partner keeps ' || last_copy FROM partner_comparisons
        WHERE last_copy <> '' ORDER BY title DESC
    """,
    "At OCLC": """
        SELECT 'no:' || oclc_number || ' under ' || symbol || ' is ' || difference || '. ' || detail
        FROM registry_differences ORDER BY difference, 1
    """,
}


def print_summary(home: DemoHome) -> None:
    with open_workspace(home.path) as workspace, workspace.reading() as connection:
        came_in = ("Came in", "loads", "read", "bibs", "holdings", "deletes", "items", "rejected")
        _print_table(came_in, connection.execute(text(_CAME_IN)).all())
        went_out = ("Went out", "batches", "files", "uploaded")
        _print_table(went_out, connection.execute(text(_WENT_OUT)).all())
        _print_pairs("Worth a look", _highlights(connection))
    places = {
        f"{home.path}/outbox/": "the files for Melvyl, OCLC, PAPR and JRNL",
        f"{home.path}/reports/": "each load's quality report, and the cataloguer's workbooks",
        f"{home.path}/sftp/": "the SFTP server: Voyager's exports, and the uploads",
    }
    _print_pairs("Where it is", places)
    command, option = _command(), f"--home {shlex.quote(str(home.path))}"
    print(
        "\nTry next\n"
        f'  {command} query "SELECT * FROM at_risk" {option}\n'
        f'  {command} holdings "v.1(1950)-v.15(1964), v.16:no.1, v.16:no.3-v.20(1969)"\n'
        f"  {command} up {option}    # Airflow's UI, with these runs and the pages"
    )


def _command() -> str:
    """After `make demo` the command is in .venv, and not on the PATH."""
    script = Path(sys.executable).with_name("sharedprint")
    if shutil.which("sharedprint") or not script.exists():
        return "sharedprint"
    here = Path.cwd()
    return shlex.quote(str(script.relative_to(here) if script.is_relative_to(here) else script))


def _highlights(connection: Connection) -> dict[str, str]:
    return {
        label: connection.scalar(text(query)) or "none" for label, query in _WORTH_A_LOOK.items()
    }


def _print_table(headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print()
    for first, *counts in [headers, *((f"  {name}", *counts) for name, *counts in rows)]:
        cells = zip(counts, headers[1:], strict=True)
        print(f"{first:<16}" + "".join(f"{count:>{len(header) + 2}}" for count, header in cells))


def _print_pairs(heading: str, pairs: dict[str, str]) -> None:
    print(f"\n{heading}")
    width = max(map(len, pairs))
    for name, value in pairs.items():
        print(f"  {name:<{width}}  {value}")
