"""Time the weekly DAG's tasks on one Celery worker, and on two. Each worker gets one core."""

import argparse
import sys
from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from bench.catalogue import write_catalogue
from bench.processes import hardware
from bench.warehouses import scratch_warehouse
from sharedprint.config import load_config
from sharedprint.demo.local_airflow import LocalAirflow, RunningAirflow
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.pipeline.weeks import week_ended_by

STEPS = ("split", "stage", "check")
PATIENCE_SECONDS = 7200

CONFIG = """
[schedule]
settle_seconds = 0

[sources.ucla]
org_codes = { CLU = "LAGE" }
folder = "ucla"
"""
VARIABLES = {
    "SHAREDPRINT_WORKERS": "1",
    # Parsing the DAGs again would take processor time from the workers.
    "AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": str(PATIENCE_SECONDS),
}


def seconds_by_step(records: int, workers: int, server: str, broker: str) -> dict[str, float]:
    with TemporaryDirectory(prefix="sharedprint-bench-") as name:
        folder = Path(name)
        _lay_out(folder, records)
        with (
            scratch_warehouse(server, folder) as warehouse,
            scratch_warehouse(server, folder) as database,
            serve_sftp(folder / "sftp") as sftp,
            LocalAirflow(
                folder / "airflow",
                folder / "home",
                {"voyager_sftp": sftp.connection},
                database_url=database,
                broker_url=broker,
                variables=VARIABLES | {"SHAREDPRINT_WAREHOUSE_URL": warehouse},
                celery_workers=workers,
            ).running() as airflow,
        ):
            return _spans(_run_week(airflow))


def _lay_out(folder: Path, records: int) -> None:
    (folder / "sftp/ucla").mkdir(parents=True)
    (folder / "home").mkdir()
    config = folder / "home/sharedprint.toml"
    config.write_text(CONFIG)
    day = week_ended_by(load_config(config).schedule, datetime.now(UTC)).last_day
    write_catalogue(folder / f"sftp/ucla/marc.exp.{day:%Y%m%d}.mrc", records, 1, shuffled=True)


def _run_week(airflow: RunningAirflow) -> list[dict[str, Any]]:
    """The tasks of the first scheduled run."""
    runs = "/dags/voyager_weekly/dagRuns"

    def ended() -> Any:
        return airflow.api.call("GET", f"{runs}?state=success&state=failed")["dag_runs"]

    airflow.api.unpause("voyager_weekly")
    airflow.wait_for("the weekly run", ended, PATIENCE_SECONDS)
    [run] = ended()
    if run["state"] != "success":
        sys.exit("The weekly run failed, so its time would mean nothing.")
    tasks = airflow.api.call("GET", f"{runs}/{quote(run['dag_run_id'])}/taskInstances?limit=100")
    return list(tasks["task_instances"])


def _spans(tasks: list[dict[str, Any]]) -> dict[str, float]:
    """From the start of a step's first task to the end of its last."""
    times: dict[str, list[datetime]] = defaultdict(list)
    for task in tasks:
        if (step := task["task_id"].rpartition(".")[2]) in STEPS:
            times[step] += map(datetime.fromisoformat, (task["start_date"], task["end_date"]))
    return {step: (max(times[step]) - min(times[step])).total_seconds() for step in STEPS}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.airflow_workers", description=__doc__)
    parser.add_argument("server", help="the URL of a PostgreSQL server, for scratch databases")
    parser.add_argument("broker", help="the URL of a Redis database that nothing else uses")
    parser.add_argument("--records", type=int, default=400_000, help="(%(default)s)")
    chosen = parser.parse_args()
    print(f"{hardware()}; {chosen.records:,} records.\n")
    print(f"| Workers | {' | '.join(STEPS)} |\n|{'---|' * (len(STEPS) + 1)}")
    for workers in (1, 2):
        seconds = seconds_by_step(chosen.records, workers, chosen.server, chosen.broker)
        print(f"| {workers} | {' | '.join(f'{each:.0f} s' for each in seconds.values())} |")


if __name__ == "__main__":
    main()
