"""The backfill that each kind of scheduler has to complete."""

from datetime import date, timedelta

from sharedprint.demo.samples import write_samples
from tests.support.airflow import are_finished, dag_runs, is_disclosed, task_states

PATIENCE_SECONDS = 400
LAST_WEEK = date(2025, 3, 24)
# The scheduled run of the present week then waits for its files, and leaves the rest to a backfill.
WAITING = "wait_hours = 400"


def backfill_four_weeks(airflow, sftp_root, sources):
    api = airflow.api
    api.unpause("voyager_weekly")

    def is_waiting():
        runs = dag_runs(api, "voyager_weekly", "scheduled")
        return runs and set(task_states(api, runs[0], "source.fetch")) == {"up_for_reschedule"}

    airflow.wait_for("the scheduled run to wait", is_waiting, PATIENCE_SECONDS)
    weeks = write_samples(sftp_root, LAST_WEEK)
    # A run's logical date is the start of its week.
    first, last = (day - timedelta(weeks=1) for day in (weeks[0], weeks[-1]))
    request = {
        "dag_id": "voyager_weekly",
        "from_date": f"{first}T00:00:00Z",
        "to_date": f"{last}T23:00:00Z",
        "max_active_runs": 4,
        "dag_run_conf": {"sources": sources},
    }
    api.call("POST", "/backfills", request)
    airflow.wait_for(
        "the backfill",
        lambda: are_finished(dag_runs(api, "voyager_weekly", "backfill")),
        PATIENCE_SECONDS,
    )
    assert [run["state"] for run in dag_runs(api, "voyager_weekly", "backfill")] == ["success"] * 4
    wait_for_disclosure(airflow)
    return weeks


def wait_for_disclosure(airflow):
    airflow.wait_for("disclosure", lambda: is_disclosed(airflow.api), PATIENCE_SECONDS)
    runs = dag_runs(airflow.api, "disclosure")
    assert {(run["run_type"], run["state"]) for run in runs} == {("asset_triggered", "success")}


def assert_uploaded(home, sftp_root):
    built = {path.name: path.read_bytes() for path in home.glob("outbox/oclc*/*/*.mrc")}
    assert built
    arrived = (sftp_root / "xfer/metacoll/in/lhr").iterdir()
    assert {path.name: path.read_bytes() for path in arrived} == built
    assert list(sftp_root.glob("papr/*.archived.*.mrc"))
