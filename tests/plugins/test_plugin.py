"""The entry file, as Airflow's own plugin loader and login check treat it."""

import json
import os
import subprocess
import sys

from sharedprint.bundled import bundled_folder
from tests.support.pages import route_paths

PROBE = """
import json, sys
from airflow import plugins_manager

[plugin], _ = plugins_manager.get_fastapi_plugins()
loaded = [name for name in sys.modules if name.startswith(("sharedprint", "fastapi"))]

from fastapi.testclient import TestClient

statuses = {path: TestClient(plugin["app"]).get(path).status_code for path in sys.argv[1:]}
errors = plugins_manager.get_import_errors()
print(json.dumps({"loaded": loaded, "statuses": statuses, "errors": errors}))
"""


def test_a_linked_folder_loads_lightly_and_refuses_anonymous_requests(app, tmp_path):
    (tmp_path / "plugins").mkdir()
    (tmp_path / "plugins" / "ours").symlink_to(bundled_folder("plugins"))
    paths = route_paths(app)

    finished = subprocess.run(
        [sys.executable, "-c", PROBE, *paths],
        env={**os.environ, "AIRFLOW_HOME": str(tmp_path)},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )

    assert finished.returncode == 0, finished.stderr
    assert json.loads(finished.stdout.splitlines()[-1]) == {
        "loaded": ["sharedprint_plugin"],
        "statuses": dict.fromkeys(paths, 401),
        "errors": {},
    }


# Airflow's simple manager has no permissions by DAG. Here a user's name lists the DAGs it may see.
BY_DAG = """
from airflow.api_fastapi.auth.managers.simple.simple_auth_manager import SimpleAuthManager

class ByDag(SimpleAuthManager):
    def is_authorized_dag(self, *, method, user, details=None, **_):
        return details.id in user.username.split()
"""
AS_USERS = """
import json, sys
from airflow import plugins_manager
from airflow.api_fastapi.app import init_auth_manager
from airflow.api_fastapi.auth.managers.simple.user import SimpleAuthManagerUser
from airflow.utils.db import initdb
from fastapi.testclient import TestClient

initdb()
[plugin], _ = plugins_manager.get_fastapi_plugins()
manager, statuses = init_auth_manager(), {}
for name in ("other", "voyager_weekly", "voyager_weekly disclosure"):
    token = manager.generate_jwt(SimpleAuthManagerUser(username=name, role="viewer"))
    client = TestClient(plugin["app"], headers={"Authorization": f"Bearer {token}"})
    statuses[name] = [client.get(f"{path}?dag_id=other").status_code for path in sys.argv[1:]]
print(json.dumps(statuses))
"""


def test_the_pages_are_for_those_who_may_see_the_dags(app, tmp_path):
    (tmp_path / "plugins").symlink_to(bundled_folder("plugins"))
    (tmp_path / "by_dag.py").write_text(BY_DAG)
    settings = {"AIRFLOW_HOME": str(tmp_path), "AIRFLOW__CORE__AUTH_MANAGER": "by_dag.ByDag"}

    finished = subprocess.run(
        [sys.executable, "-c", AS_USERS, *route_paths(app)],
        env={**os.environ, **settings},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )

    assert finished.returncode == 0, finished.stderr
    statuses = json.loads(finished.stdout.splitlines()[-1])
    assert set(statuses["other"] + statuses["voyager_weekly"]) == {403}
    assert 200 in statuses["voyager_weekly disclosure"]
    assert 403 not in statuses["voyager_weekly disclosure"]
