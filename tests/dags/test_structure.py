"""What the DAG folder holds, as Airflow's own parser reads it."""

import json
import sys

import pytest

from sharedprint.demo.local_airflow import DAG_IDS, LocalAirflow

pytestmark = pytest.mark.airflow

RELEASED_PARAMS = {
    "voyager_weekly": {"sources": [], "reprocess": False, "dry_run": False, "force": False},
    "disclosure": {"dry_run": False, "force": False, "resend": []},
    "approve_batch": {"receiver": None, "token": None, "summary": None},
    "review_load": {"load_id": None, "decision": "release"},
}
DESCRIBE = """
import json
from airflow.dag_processing.dagbag import BundleDagBag
from sharedprint.bundled import bundled_folder

bag = BundleDagBag(dag_folder=bundled_folder("dags"), bundle_path=bundled_folder("dags"))
assert not bag.import_errors, bag.import_errors
print(json.dumps({
    dag.dag_id: {
        "params": dag.params.dump(),
        "help": [dag.params.get_param(name).description for name in dag.params],
        "docs": {task.task_id: task.doc_md for task in dag.tasks},
        "after": {task.task_id: list(task.upstream_task_ids) for task in dag.tasks},
        "outlets": [asset.name for task in dag.tasks for asset in task.outlets],
    }
    for dag in bag.dags.values()
}, default=lambda _unset: None))
"""


@pytest.fixture(scope="module")
def dags(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parse")
    with LocalAirflow(folder, folder / "home").processes() as processes:
        lines = processes.start("parse", [sys.executable, "-c", DESCRIBE], piped=True).stdout
        printed = lines.readlines()
        assert printed and printed[-1][0] == "{", processes.log_path("parse").read_text()
    return json.loads(printed[-1])


def test_the_released_dags_params_and_asset_are_there(dags):
    assert set(dags) == set(DAG_IDS)
    for dag_id, params in RELEASED_PARAMS.items():
        assert dags[dag_id]["params"].items() >= params.items()
    for dag_id in ("voyager_weekly", "approve_batch", "review_load"):
        assert dags[dag_id]["outlets"] == ["sharedprint_warehouse"]


def test_the_graph_is_the_job(dags):
    weekly = dags["voyager_weekly"]["after"]
    for earlier, later in [("fetch", "split"), ("split", "stage"), ("stage", "check")]:
        assert f"source_ucla.{earlier}" in weekly[f"source_ucla.{later}"]
    assert dags["disclosure"]["after"]["melvyl.convert"] == ["melvyl.combine"]
    assert [task for dag in dags.values() for task, doc in dag["docs"].items() if not doc] == []


def test_each_param_warns_of_the_backfill_form(dags):
    for description in dags["voyager_weekly"]["help"]:
        assert "Override parameters on existing runs" in description
