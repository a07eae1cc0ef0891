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
