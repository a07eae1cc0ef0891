import re
import signal
import subprocess
import sys

import psutil
import pytest

from sharedprint.demo.keeper import is_alive
from sharedprint.demo.processes import free_port
from sharedprint.demo.rest import AirflowApi
from tests.support.airflow import dag_runs, wait_until

pytestmark = [pytest.mark.airflow, pytest.mark.stack]


def is_healthy(api):
    health = api.call("GET", "/monitor/health")
    return {component["status"] for component in health.values()} == {"healthy"}


def test_up_serves_on_loopback_takes_a_backfill_and_leaves_no_process_behind(tmp_path, cli):
    command = [sys.executable, "-m", "sharedprint", "up", "--port", str(free_port())]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as up:
        try:
            printed = ""
            while "Ctrl-C" not in printed and (line := up.stdout.readline()):
                printed += line
            login = re.search(r"Airflow +(http\S+)\s+Username +(\S+)\s+Password +(\S+)", printed)
            api = AirflowApi(*login.groups())
            wait_until("every component to be healthy", lambda: is_healthy(api))
            # So that it is stopped in the middle of its first run.
            wait_until("the first run", lambda: dag_runs(api, "voyager_weekly"))
            weeks = {"from_date": "2020-01-06T00:00:00Z", "to_date": "2020-03-31T00:00:00Z"}
            api.call("POST", "/backfills", {"dag_id": "voyager_weekly", **weeks})
            assert len(dag_runs(api, "voyager_weekly", "backfill")) == 13

            family = [psutil.Process(up.pid), *psutil.Process(up.pid).children(recursive=True)]
            ours = {process.pid for process in family}
            listening = [c for c in psutil.net_connections() if c.status == "LISTEN"]
            assert {c.laddr.ip for c in listening if c.pid in ours} == {"127.0.0.1"}
            assert "is using" in cli("demo").stderr
        finally:
            up.send_signal(signal.SIGINT)
        assert up.wait() == 0
    assert not any(map(is_alive, family))
