"""Run DAGs on request in this one process, for `sharedprint demo` and the tests.

Each line of standard input asks for a run, and a line of standard output answers. Airflow and
Great Expectations are imported once, where a scheduler pays for them in every task.
"""

import json
import os
import runpy
import sys
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch


def run(request: dict[str, Any]) -> dict[str, Any]:
    when = datetime.fromisoformat(request["logical_date"])
    with patch.dict(os.environ, request["variables"]):
        # Read anew each time, as `test` leaves a run's params in the DAG.
        dag = runpy.run_path(str(Path(__file__).with_name(f"{request['dag_id']}.py")))["dag"]
        finished = dag.test(logical_date=when, run_conf=request["params"])
    states = {
        task.task_id + (f"[{task.rendered_map_index}]" if task.map_index >= 0 else ""): task.state
        for task in finished.get_task_instances()
    }
    return {"state": finished.state, "task_states": states}


def main() -> None:
    # Airflow logs to standard output; keep that for the answers alone.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        import_module("airflow.utils.db").upgradedb()
        for line in sys.stdin:
            print(json.dumps(run(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main()
