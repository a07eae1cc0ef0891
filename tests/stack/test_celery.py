"""docker-compose.yaml's topology without Docker: its settings and scripts, on local servers."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from pathlib import Path

import psutil
import psycopg
import pytest
import yaml

from sharedprint.config import load_config
from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.processes import Processes, free_port
from sharedprint.demo.sample_site import CONNECTION_IDS
from sharedprint.pipeline import local
from sharedprint.pipeline.local_files import Request
from sharedprint.pipeline.weeks import week_ended_by
from tests.support.airflow import (
    assert_uploaded,
    finished_runs,
    redis_server,
    run_path,
    wait_until,
)
from tests.support.library import Library
from tests.support.postgres import postgres_server
from tests.support.programs import require_program
from tests.support.records import bib, holdings, write_marc

pytestmark = [pytest.mark.airflow, pytest.mark.stack]

PROJECT = Path(__file__).parents[2]
ONE_SOURCE = """
[sources.ucla]
org_codes = { CLU = "LAGE" }
folder = "ucla"
"""
RECORDS = [
    *(bib(number) for number in range(1, 21)),
    *(holdings(100 + number, number, committed=True) for number in range(1, 21)),
]
BLOCKED = "SELECT COUNT(*) FROM pg_locks WHERE locktype = 'relation' AND NOT granted"
FOR_THE_TEST = {
    "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "true",
    "SHAREDPRINT_PIECE_RECORDS": "20",
    "AIRFLOW__SCHEDULER__TASK_INSTANCE_HEARTBEAT_TIMEOUT": "30",
}


def compose_services(secrets, replacements):
    """The Compose file with its variables filled in, and its hosts and folders made local."""
    text = (PROJECT / "docker-compose.yaml").read_text()
    text = re.sub(r"\$\{(\w+)(?::[-?]([^}]*))?\}", lambda m: secrets.get(m[1], m[2] or ""), text)
    places = re.compile("|".join(map(re.escape, replacements)))
    return yaml.safe_load(places.sub(lambda m: str(replacements[m[0]]), text))["services"]


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("celery")
    require_program("ssh-keygen")
    subprocess.run([sys.executable, PROJECT / "compose/make_env.py", folder / ".env"], check=True)
    secrets = dict(line.split("=", 1) for line in (folder / ".env").read_text().splitlines())
    with ExitStack() as servers:
        postgres = servers.enter_context(postgres_server())
        redis_port = servers.enter_context(redis_server("--requirepass", secrets["REDIS_PASSWORD"]))
        api_port, sftp_port = free_port(), free_port()
        services = compose_services(
            {**secrets, "AIRFLOW_PORT": str(api_port)},
            {
                "@postgres:5432": f"@127.0.0.1:{postgres.port}",
                "@redis:6379": f"@127.0.0.1:{redis_port}",
                "//api-server:8080": f"//127.0.0.1:{api_port}",
                '"sftp", "port": 2222': f'"127.0.0.1", "port": {sftp_port}',
                "0.0.0.0:2222": f"127.0.0.1:{sftp_port}",
                "[python,": f"[{sys.executable},",
                "/opt/sharedprint": PROJECT,
                "/srv/sftp": folder / "sftp",
                "/data/": f"{folder}/",
            },
        )
        psql = [require_program("psql"), "-q", "-v", "ON_ERROR_STOP=1", postgres.url("postgres")]
        environment = os.environ | services["postgres"]["environment"]
        subprocess.run(
            [*psql, "-f", PROJECT / "compose/databases.sql"], env=environment, check=True
        )
        environment = (
            os.environ | services["prepare"]["environment"] | {"AIRFLOW_HOME": str(folder)}
        )
        subprocess.run(services["prepare"]["command"], env=environment, check=True)

        for export in folder.glob("sftp/*/*.*"):
            export.unlink()
        config = folder / "home/sharedprint.toml"
        config.write_text(config.read_text().partition("[sources.")[0] + ONE_SOURCE)
        last_week = week_ended_by(load_config(config).schedule, datetime.now(UTC)).last_day
        write_marc(folder / f"sftp/ucla/marc.exp.{last_week:%Y%m%d}.mrc", *RECORDS)

        sftp = servers.enter_context(
            Processes(os.environ | services["sftp"]["environment"], folder)
        )
        sftp.start("sftp", services["sftp"]["command"])
        settings = services["worker"]["environment"]
        airflow = LocalAirflow(
            folder,
            folder / "home",
            database_url=settings["AIRFLOW__DATABASE__SQL_ALCHEMY_CONN"],
            broker_url=settings["AIRFLOW__CELERY__BROKER_URL"],
            variables=settings | FOR_THE_TEST,
        )
        yield servers.enter_context(airflow.running(api_port)), postgres, folder


def kill_worker(pid):
    """As a power cut would: the worker and its task, with no chance to report."""
    worker = psutil.Process(pid)
    for process in [worker, *worker.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def test_two_workers_stage_one_load_at_once_and_one_is_killed(stack, tmp_path):
    airflow, postgres, folder = stack
    api = airflow.api
    with psycopg.connect(postgres.url("warehouse")) as blocker:
        # Stops each piece in the middle of its transaction, at its first row.
        blocker.execute("LOCK TABLE stage_bib, stage_holdings IN SHARE MODE")
        api.unpause("voyager_weekly")
        wait_until("two pieces at once", lambda: blocker.execute(BLOCKED).fetchone() == (2,))
        kill_worker(airflow.processes.pid("worker-1"))

    [run] = finished_runs(api, "voyager_weekly", 1)
    assert run["state"] == "success"
    pieces = api.call("GET", f"{run_path(run)}/taskInstances/source_ucla.stage/listMapped")
    assert sorted(piece["try_number"] for piece in pieces["task_instances"]) == [1, 2]
    assert finished_runs(api, "disclosure", 1)[0]["state"] == "success"
    assert_uploaded(folder / "home", folder / "sftp")

    undisturbed = Library(tmp_path / "undisturbed", postgres.new_database())
    undisturbed.configure((folder / "home/sharedprint.toml").read_text())
    [export] = folder.glob("sftp/ucla/*")
    day = datetime.fromisoformat(run["data_interval_end"]).date()
    with undisturbed.open() as workspace:
        local.run_job(workspace, Request([export], "ucla", day), lambda _records: None)
    with psycopg.connect(postgres.url("warehouse", "analyst")) as analyst:
        for view in ("titles", "holdings", "commitments"):
            query = f"SELECT * FROM {view} AS row ORDER BY row::text"
            assert analyst.execute(query).fetchall() == undisturbed.query(query) != []
    for name, content in undisturbed.outbox_bytes().items():
        assert (
            name.startswith("manifests") or (folder / "home/outbox" / name).read_bytes() == content
        )


def test_the_sample_connections_can_be_changed_in_the_ui(stack):
    airflow, _, _ = stack
    listed = airflow.api.call("GET", "/connections")["connections"]
    assert {each["connection_id"] for each in listed} == set(CONNECTION_IDS)
    assert "AIRFLOW_CONN_" not in str(compose_services({}, {"@redis": "@redis"}))


def test_the_api_servers_health_check_passes(stack):
    airflow, _, _ = stack
    services = compose_services({}, {"http://127.0.0.1:8080/api": f"{airflow.api.url}/api"})
    _, _, *arguments = services["api-server"]["healthcheck"]["test"]
    assert subprocess.run([sys.executable, *arguments]).returncode == 0


@pytest.mark.parametrize(
    "statement",
    ["SELECT * FROM raw_record", "DELETE FROM deliveries", "CREATE TABLE notes (note text)"],
)
def test_the_analyst_can_only_read_the_views(stack, statement):
    _, postgres, _ = stack
    with psycopg.connect(postgres.url("warehouse", "analyst"), autocommit=True) as analyst:
        analyst.execute("SET default_transaction_read_only = off")
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            analyst.execute(statement)
