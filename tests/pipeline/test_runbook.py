"""The backup and restore commands are taken from the runbook, and run as they stand there."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from sharedprint.pipeline.doctor import examine
from tests.support.postgres import program_folder
from tests.support.programs import require_program
from tests.support.records import bib, holdings

RUNBOOK = Path(__file__).parents[2] / "docs" / "operations.md"
VIEWS = ("loads", "holdings", "findings", "deliveries", "delivery_history")


def follow(library, step):
    environment = os.environ | {"SHAREDPRINT_HOME": str(library.home)}
    if library.url:
        environment["SHAREDPRINT_WAREHOUSE_URL"] = library.url
        environment["PATH"] = f"{program_folder()}{os.pathsep}{environment['PATH']}"
    else:
        require_program("sqlite3")
    heading = f"# {step}, with {'PostgreSQL' if library.url else 'SQLite'}"
    [commands] = re.findall(f"```sh\n{heading}\n(.*?)```", RUNBOOK.read_text(), re.DOTALL)
    subprocess.run(["sh", "-ec", commands], env=environment, cwd=library.folder, check=True)


def state(library):
    return {view: sorted(library.query(f"SELECT * FROM {view}"), key=repr) for view in VIEWS}


@pytest.mark.parametrize("is_home_lost", [False, True])
def test_a_restored_installation_is_as_it_was_and_goes_on(library, is_home_lost):
    second_week = bib(2), holdings(20, 2, committed=True)
    library.run(1, bib(1), holdings(10, 1, committed=True))
    before = state(library)
    follow(library, "Back up")
    library.run(2, *second_week)
    library.new_files("oclc")
    if is_home_lost:
        shutil.rmtree(library.home)

    follow(library, "Restore")

    assert state(library) == before
    with library.open() as workspace:
        assert [each for each in examine(workspace, None) if "belong" in each.sentence] == []
    assert library.run(2, *second_week).failures == []
    assert library.column("SELECT holdings_id FROM commitments ORDER BY 1") == ["10", "20"]
    # With its newer manifests, a home uses no file name twice.
    assert is_home_lost or [each.record_id for each in library.new_records("oclc")] == ["20"]
