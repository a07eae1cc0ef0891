"""docker-compose.yaml's topology without Docker: its settings and scripts, on local servers."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest
import yaml

from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.processes import Processes, free_port
from tests.stack.scenario import WAITING, assert_uploaded, backfill_four_weeks
from tests.support.airflow import redis_server
from tests.support.postgres import postgres_server
from tests.support.programs import require_program

pytestmark = [pytest.mark.airflow, pytest.mark.stack]

PROJECT = Path(__file__).parents[2]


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
        config.write_text(config.read_text().replace("wait_hours = 0", WAITING))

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
            variables=settings,
        )
        yield servers.enter_context(airflow.running(api_port)), postgres, folder


def test_a_backfill_is_loaded_and_disclosed_by_two_workers(stack):
    airflow, postgres, folder = stack
    sources = ["ema", "ucla"]
    weeks = backfill_four_weeks(airflow, folder / "sftp", sources)
    with psycopg.connect(postgres.url("warehouse", "analyst")) as analyst:
        loads = analyst.execute("SELECT source, file_date, status FROM loads").fetchall()
    assert sorted(loads) == [(source, week, "accepted") for source in sources for week in weeks]
    assert_uploaded(folder / "home", folder / "sftp")
    for worker in ("worker-1", "worker-2"):
        assert "succeeded" in airflow.processes.log_path(worker).read_text()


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
