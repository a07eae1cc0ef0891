"""A real scheduler with LocalExecutor and a SQLite warehouse, reading from OpenSSH."""

import time

import pytest

from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.sample_site import CONNECTION_IDS, lay_out_samples
from tests.stack.scenario import (
    PATIENCE_SECONDS,
    WAITING,
    assert_uploaded,
    backfill_four_weeks,
    wait_for_disclosure,
)
from tests.support.airflow import are_finished, dag_runs, run_path, task_states
from tests.support.library import Library
from tests.support.records import bib, holdings
from tests.support.sftp import openssh_server

pytestmark = [pytest.mark.airflow, pytest.mark.stack]


@pytest.fixture(scope="module")
def stack(tmp_path_factory, postgres):
    folder = tmp_path_factory.mktemp("local")
    library, root = Library(folder / "library"), folder / "sftp"
    lay_out_samples(library.home, root)
    for export in root.glob("*/*.*"):
        export.unlink()
    config = library.home / "sharedprint.toml"
    folders = 'folder = "xfer/metacoll/in/lhr"\nreports_folder = "xfer/metacoll/reports"'
    settings = config.read_text().replace("wait_hours = 0", WAITING)
    config.write_text(settings.replace("[oclc]", f"[oclc]\n{folders}"))
    with openssh_server(root) as server:
        connections = dict.fromkeys(CONNECTION_IDS, server.connection)
        metadata = postgres.new_database().replace("postgresql:", "postgresql+psycopg:")
        local = LocalAirflow(folder / "airflow", library.home, connections, database_url=metadata)
        with local.running() as airflow:
            yield airflow, library, root


def test_a_backfill_is_loaded_and_disclosed(stack):
    airflow, library, root = stack
    weeks = backfill_four_weeks(airflow, root, ["ucla"])
    loads = library.query("SELECT source, file_date, status FROM loads ORDER BY file_date")
    assert loads == [("ucla", str(week), "accepted") for week in weeks]
    assert_uploaded(library.home, root)


def test_a_mass_withdrawal_waits_for_approval_and_blocks_nothing(stack):
    airflow, library, root = stack
    api, numbers = airflow.api, range(1, 16)
    library.run(1, *map(bib, numbers), *(holdings(100 + n, n, committed=True) for n in numbers))
    library.deliver()
    # The load is let through the gate, so that it is the guard that stops the batches.
    library.run(2, *(holdings(100 + n, n) for n in numbers))
    [load_id] = library.column("SELECT load_id FROM loads WHERE status = 'held'")
    request = {"logical_date": None, "conf": {"load_id": load_id, "decision": "release"}}
    api.call("POST", "/dags/review_load/dagRuns", request)

    def question():
        runs = [run for run in dag_runs(api, "approve_batch") if run["conf"]["receiver"] == "oclc"]
        return next(
            (run for run in runs if task_states(api, run, "ask") == ["awaiting_input"]), None
        )

    airflow.wait_for("the question", question, PATIENCE_SECONDS)
    wait_for_disclosure(airflow)
    held = "SELECT receiver FROM deliveries WHERE status = 'held' ORDER BY receiver"
    assert library.column(held) == ["jrnl", "oclc", "papr"]
    details = f"{run_path(question())}/taskInstances/ask/-1/hitlDetails"
    assert "It would withdraw 15 of" in api.call("GET", details)["body"]

    path = run_path(question())
    # An answer that comes before the scheduler has seen the task pause is lost, and Airflow asks
    # again. No person is that quick.
    time.sleep(5)

    def is_approved():
        if question() and not api.call("GET", details)["response_received"]:
            api.call("PATCH", details, {"chosen_options": ["Approve"]})
        return are_finished([api.call("GET", path)])

    airflow.wait_for("the approval", is_approved, PATIENCE_SECONDS)
    wait_for_disclosure(airflow)
    assert library.column(held) == ["jrnl", "papr"]
    assert_uploaded(library.home, root)
    assert list(root.glob("xfer/metacoll/in/lhr/*.20260112.*.deletes.mrc"))
