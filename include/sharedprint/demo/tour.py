"""What `sharedprint demo` and `sharedprint up` do, and what they print on the way."""

import math
from contextlib import suppress
from datetime import UTC, datetime, time
from pathlib import Path

from sharedprint.config import load_config
from sharedprint.demo.home import claim_home
from sharedprint.demo.processes import free_port, interruptible
from sharedprint.demo.rehearsal import Rehearsal, rehearse
from sharedprint.demo.sample_site import lay_out_download
from sharedprint.demo.summary import print_summary
from sharedprint.errors import SharedPrintError, UsageError

_USUAL_PORT = 8080
# Just off the schedule, as Airflow would not make a run whose logical date is taken.
_RUN_TIME = time(5, 55, tzinfo=UTC)


def run_demo(path: Path, config_path: Path | None) -> None:
    policy = load_config(config_path) if config_path else None
    with interruptible(), claim_home(path) as home:
        home.start_afresh(policy)
        _say(f"Running the DAGs on {len(home.weeks)} sample weeks, over SFTP on loopback.")
        with home.airflow() as airflow, rehearse(airflow) as rehearsal:
            for week in home.weeks:
                _run(rehearsal, "voyager_weekly", datetime.combine(week, _RUN_TIME))
                if week == home.weeks[-1]:
                    lay_out_download(home.sftp_root)
                _run(rehearsal, "disclosure", None)
                _say(f"  {week}: fetched, staged, checked and disclosed")
        print_summary(home)


def run_ui(path: Path, config_path: Path | None, port: int | None) -> None:
    policy = load_config(config_path) if config_path else None
    chosen_port = free_port(port or _USUAL_PORT)
    if port and chosen_port != port:
        raise UsageError(f"Port {port} is not free.")
    with suppress(KeyboardInterrupt), interruptible(), claim_home(path) as home:
        if policy or not home.weeks:
            home.start_afresh(policy)
        _say("Starting Airflow, which takes about half a minute.")
        with home.airflow() as airflow, airflow.running(chosen_port) as running:
            running.start_triggerer()
            running.api.unpause("voyager_weekly")
            _say(
                f"\n  Airflow   {running.api.url}\n"
                f"  Username  {running.api.username}\n"
                f"  Password  {running.api.password}\n\n"
                "voyager_weekly takes the sample weeks by itself, and disclosure follows.\n"
                f"Files dropped in {home.sftp_root / 'ucla'} reach its next run.\n"
                "Ctrl-C stops it all."
            )
            running.wait_for("Ctrl-C", lambda: False, math.inf)
    _say("Airflow has stopped.")


def _run(rehearsal: Rehearsal, dag_id: str, when: datetime | None) -> None:
    run = rehearsal.run(dag_id, when)
    if run.state != "success":
        failed = ", ".join(task for task, state in run.task_states.items() if state == "failed")
        raise SharedPrintError(f"{dag_id} failed at {failed}; see {rehearsal.log_path}.")


def _say(text: str) -> None:
    print(text, flush=True)
