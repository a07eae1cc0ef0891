"""Run DAGs on request in this one process, for `sharedprint demo` and the tests.

Each line of standard input asks for a run, and a line of standard output answers. Airflow and
Great Expectations are imported once, where a scheduler pays for them in every task. This is a
script beside the package, because the package never imports Airflow.
"""

import json
import logging
import os
import runpy
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from airflow.models.dagrun import DagRun
from airflow.sdk import conf, get_current_context
from airflow.utils.db import upgradedb
from airflow.utils.session import create_session
from sqlalchemy import update


class TaskLogFiles(logging.Handler):
    """Write each task's lines where the UI looks for them, as `dag.test` only prints them."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            ti = get_current_context()["ti"]
        except RuntimeError:
            return  # no task is running
        path = Path(
            conf.get("logging", "base_log_folder") or "",
            f"dag_id={ti.dag_id}/run_id={ti.run_id}/task_id={ti.task_id}",
            "" if ti.map_index in (None, -1) else f"map_index={ti.map_index}",
            f"attempt={ti.try_number}.log",
        )
        line = {
            "timestamp": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            "logger": record.name,
        }
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a") as log:
            print(json.dumps(line), file=log)


@contextmanager
def environment_with(variables: Mapping[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def run(request: dict[str, Any]) -> dict[str, Any]:
    when = datetime.fromisoformat(request["logical_date"])
    path = Path(conf.get("core", "dags_folder") or "", f"{request['dag_id']}.py")
    with environment_with(request["variables"]):
        # Read anew each time, as `test` leaves a run's params in the DAG.
        dag = runpy.run_path(str(path))["dag"]
        finished = dag.test(logical_date=when, run_conf=request["params"])
    # `test` says that a run started at its logical date, which may be weeks ago.
    with create_session(scoped=False) as session:
        own = DagRun.id == finished.id
        session.execute(update(DagRun).where(own).values(start_date=DagRun.run_after))
    states = {
        task.task_id + (f"[{task.map_index}]" if task.map_index >= 0 else ""): task.state
        for task in finished.get_task_instances()
    }
    return {"run_id": finished.run_id, "state": finished.state, "task_states": states}


def main() -> None:
    # Airflow logs to standard output; keep that for the answers alone.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        upgradedb()
        sys.path.append(conf.get("core", "dags_folder") or "")
        logging.getLogger("sharedprint").addHandler(TaskLogFiles())
        for line in sys.stdin:
            print(json.dumps(run(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main()
