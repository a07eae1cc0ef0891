"""Release a load that the gate has held, or withdraw one that was accepted. `disclosure` follows.

Load ids are in the log of `voyager_weekly`'s load task, and in the `loads` view.
"""

from airflow.sdk import DAG, Param, get_current_context, task
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, log, task_workspace


@task(outlets=[WAREHOUSE])
def review() -> None:
    from sharedprint.pipeline import loading

    params = get_current_context()["params"]
    decide = loading.release if params["decision"] == "release" else loading.withdraw
    with task_workspace() as workspace:
        log.info("%s", decide(workspace, params["load_id"]).summary)


with DAG(
    "review_load",
    description="Release a held load, or withdraw an accepted one",
    doc_md=__doc__,
    schedule=None,
    is_paused_upon_creation=False,
    params={
        "load_id": Param(type="integer", minimum=1, description="The load's number."),
        "decision": Param(
            "release",
            enum=["release", "withdraw"],
            description="Release accepts a held load. Withdraw takes an accepted one back.",
        ),
    },
    **DAG_DEFAULTS,
) as dag:
    review()
