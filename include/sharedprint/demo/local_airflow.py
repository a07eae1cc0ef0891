"""An Airflow of our own in a folder, run as child processes that listen only on loopback."""

import base64
import json
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sharedprint.bundled import bundled_folder
from sharedprint.demo import airflow_sqlite
from sharedprint.demo.processes import Processes, free_port
from sharedprint.demo.rest import AirflowApi
from sharedprint.errors import SharedPrintError

DAG_IDS = ("voyager_weekly", "disclosure", "approve_batch", "review_load", "watch_deadlines")
USERNAME = "admin"

_AIRFLOW = (sys.executable, "-m", "airflow")
_START_SECONDS = 300


@dataclass(frozen=True)
class RunningAirflow:
    api: AirflowApi
    processes: Processes

    def start_triggerer(self) -> None:
        """No task here needs one, but without it the UI's home page shows a fault."""
        self.processes.start("triggerer", [*_AIRFLOW, "triggerer", "--skip-serve-logs"])

    def wait_for(self, what: str, is_done: Callable[[], object], seconds: float) -> None:
        """Fails early, naming the log, if a component ends meanwhile."""
        deadline = time.monotonic() + seconds
        while not is_done():
            for name in self.processes.ended():
                log = self.processes.log_path(name)
                raise SharedPrintError(f"Airflow's {name} has stopped; see {log}.")
            if time.monotonic() > deadline:
                raise SharedPrintError(f"Gave up waiting for {what} after {seconds:g} seconds.")
            time.sleep(1)


@dataclass(frozen=True)
class LocalAirflow:
    """On SQLite unless `database_url` is given; on Celery if `broker_url` is.

    Nothing of the user's own Airflow or sharedprint settings is inherited, so it cannot reach a
    real warehouse or receiver.
    """

    folder: Path
    home: Path
    connections: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    database_url: str = ""
    broker_url: str = ""
    variables: Mapping[str, str] = field(default_factory=dict)
    celery_workers: int = 2

    @contextmanager
    def running(self, port: int = 0) -> Iterator[RunningAirflow]:
        """Yields once the DAGs are known to the API. They are paused as they were left."""
        port = port or free_port()
        url = f"http://127.0.0.1:{port}"
        self.migrate()
        with self.processes(_server_settings(url, port)) as processes:
            api = AirflowApi(url, USERNAME, self._secrets("passwords")[USERNAME])
            airflow = RunningAirflow(api, processes)
            for name in ("api-server", "dag-processor"):
                processes.start(name, [*_AIRFLOW, name])
            airflow.wait_for("Airflow to start", lambda: _knows_dags(api), _START_SECONDS)
            # Only now: a task that is queued while the API server is starting would fail.
            for name, arguments in self._task_runners().items():
                processes.start(name, [*_AIRFLOW, *arguments])
            yield airflow

    def migrate(self) -> None:
        with self.processes() as processes:
            if processes.start("migrate", [*_AIRFLOW, "db", "migrate"]).wait():
                log = processes.log_path("migrate")
                raise SharedPrintError(f"Airflow's database could not be made; see {log}.")

    def processes(self, settings: Mapping[str, str] | None = None) -> Processes:
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("AIRFLOW", "SHAREDPRINT_", "CELERY_"))
        }
        environment = {**inherited, **self._settings(), **(settings or {}), **self.variables}
        return Processes(environment, self.folder / "logs")

    def _task_runners(self) -> dict[str, list[str]]:
        # Log servers listen on every interface; with one machine the API reads the files itself.
        components = {"scheduler": ["scheduler", "--skip-serve-logs"]}
        for number in range(self.celery_workers if self.broker_url else 0):
            name = f"worker-{number + 1}"
            (pid_file := self.folder / f"{name}.pid").unlink(missing_ok=True)
            components[name] = [
                "celery", "worker", "--skip-serve-logs", "--without-mingle", "--without-gossip",
                "--celery-hostname", name, "--pid", str(pid_file), "--concurrency", "1",
            ]  # fmt: skip
        return components

    def _settings(self) -> dict[str, str]:
        folder = self.folder.resolve()
        self._secrets("passwords")
        database_url = self.database_url or f"sqlite:///{folder}/airflow.db"
        settings = {
            "SHAREDPRINT_HOME": str(self.home.resolve()),
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
            "AIRFLOW_HOME": str(folder),
            "AIRFLOW__CORE__DAGS_FOLDER": str(bundled_folder("dags")),
            "AIRFLOW__CORE__PLUGINS_FOLDER": str(bundled_folder("plugins")),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW__CORE__EXECUTOR": "CeleryExecutor" if self.broker_url else "LocalExecutor",
            "AIRFLOW__CORE__PARALLELISM": "3",
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS": f"{USERNAME}:admin",
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(folder / "passwords.json"),
            "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN": database_url,
            "AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "120",
            "AIRFLOW__DAG_PROCESSOR__PARSING_PROCESSES": "1",
            # One small machine runs it all, and can be slower than Airflow expects.
            "AIRFLOW__CORE__DAGBAG_IMPORT_TIMEOUT": "120",
            "AIRFLOW__DAG_PROCESSOR__DAG_FILE_PROCESSOR_TIMEOUT": "180",
            "AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT": "60",
            "AIRFLOW__LOGGING__COLORED_CONSOLE_LOG": "false",
            **self._secrets("keys"),
        }
        if not self.database_url:
            connect_args = f"{airflow_sqlite.__name__}.CONNECT_ARGS"
            settings["AIRFLOW__DATABASE__SQL_ALCHEMY_CONNECT_ARGS"] = connect_args
        if self.broker_url:
            settings["AIRFLOW__CELERY__BROKER_URL"] = self.broker_url
            settings["AIRFLOW__CELERY__RESULT_BACKEND"] = f"db+{database_url}"
        for connection_id, connection in self.connections.items():
            settings[f"AIRFLOW_CONN_{connection_id.upper()}"] = json.dumps(connection)
        return settings

    def _secrets(self, kind: str) -> dict[str, str]:
        """Made on first use and kept, so that logins and stored Connections outlive a restart."""
        path = self.folder / f"{kind}.json"
        if not path.exists():
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            made = _new_keys() if kind == "keys" else {USERNAME: secrets.token_hex(10)}
            path.write_text(json.dumps(made))
        return dict(json.loads(path.read_text()))


def _new_keys() -> dict[str, str]:
    return {
        "AIRFLOW__API_AUTH__JWT_SECRET": secrets.token_hex(64),
        "AIRFLOW__API__SECRET_KEY": secrets.token_hex(32),
        "AIRFLOW__CORE__FERNET_KEY": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
    }


def _server_settings(url: str, port: int) -> dict[str, str]:
    return {
        "AIRFLOW__API__HOST": "127.0.0.1",
        "AIRFLOW__API__PORT": str(port),
        "AIRFLOW__API__BASE_URL": url,
        "AIRFLOW__API__WORKERS": "1",
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{url}/execution/",
    }


def _knows_dags(api: AirflowApi) -> bool:
    with suppress(OSError):  # not listening yet
        for error in api.call("GET", "/importErrors")["import_errors"]:
            cause = error["stack_trace"].strip().splitlines()[-1]
            raise SharedPrintError(f"Airflow cannot read {error['filename']}: {cause}")
        return {dag["dag_id"] for dag in api.call("GET", "/dags")["dags"]} >= set(DAG_IDS)
    return False
