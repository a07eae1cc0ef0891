"""Run the real DAGs one run at a time, without a scheduler, through rehearsal/run_dags.py."""

import json
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from sharedprint.bundled import bundled_folder
from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.errors import SharedPrintError


class FinishedRun(NamedTuple):
    run_id: str
    state: str
    # By task id, or for a mapped task like "source_ema.stage[0]".
    task_states: dict[str, str]


@dataclass(frozen=True)
class Rehearsal:
    process: subprocess.Popen[str]
    log_path: Path

    def run(
        self,
        dag_id: str,
        logical_date: datetime | None = None,
        params: Mapping[str, Any] | None = None,
        variables: Mapping[str, str] | None = None,
    ) -> FinishedRun:
        """`variables` are added to the environment for this run."""
        assert self.process.stdin and self.process.stdout
        request = {
            "dag_id": dag_id,
            "logical_date": (logical_date or datetime.now(UTC)).isoformat(),
            "params": params or {},
            "variables": variables or {},
        }
        with suppress(BrokenPipeError):
            print(json.dumps(request), file=self.process.stdin, flush=True)
        if answer := self.process.stdout.readline():
            return FinishedRun(**json.loads(answer))
        raise SharedPrintError(f"Airflow stopped while running {dag_id}; see {self.log_path}.")


@contextmanager
def rehearse(airflow: LocalAirflow) -> Iterator[Rehearsal]:
    command = [sys.executable, str(bundled_folder("rehearsal") / "run_dags.py")]
    # Someone is watching, so a failure is told at once.
    with airflow.processes({"SHAREDPRINT_TASK_RETRIES": "0"}) as processes:
        process = processes.start("rehearsal", command, piped=True)
        try:
            yield Rehearsal(process, processes.log_path("rehearsal"))
        finally:
            # Airflow's task runner leaves it deaf to SIGTERM, and it has nothing to save.
            process.kill()
