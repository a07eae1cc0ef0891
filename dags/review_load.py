"""Release a load that the gate has held, or withdraw a load. `disclosure` follows.

`voyager_weekly` starts this for each held load, and it then asks under **Required Actions**.
Start it yourself to decide at once. Load ids are on the page **Shared print → Loads**.
"""

from airflow.sdk import DAG, Param, get_current_context
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, announce, log
from sharedprint_questions import ask
from sharedprint_steps import link_to, skip, step, task_workspace

from sharedprint.pipeline import loading, questions
from sharedprint.pipeline.workspace import Workspace


def find_question(workspace: Workspace) -> questions.Question | None:
    params = get_current_context()["params"]
    is_asked = params["decision"] == "ask"
    return questions.about_load(workspace, params["load_id"]) if is_asked else None


@step(outlets=[WAREHOUSE], trigger_rule="none_failed")
def review(answer: str | None) -> None:
    """Release or withdraw the load, as the answer or the param `decision` says."""
    params = get_current_context()["params"]
    load_id, decision = params["load_id"], params["decision"]
    link_to(f"/loads/{load_id}")
    with task_workspace() as workspace:
        if decision == "ask":
            # A late answer must not undo what somebody has decided since.
            if not answer or not find_question(workspace):
                skip(f"Nothing is done, as load {load_id} is no longer held.")
            decision = answer.lower()
    with task_workspace(restartable=False) as workspace:
        decide = loading.release if decision == "release" else loading.withdraw
        log.info("%s", decide(workspace, load_id).summary)
        announce(workspace, load_id=load_id, decision=decision)


with DAG(
    "review_load",
    description="Release a held load, or withdraw a load",
    doc_md=__doc__,
    schedule=None,
    # Questions that nobody answers must not keep new ones from being asked.
    max_active_runs=1000,
    is_paused_upon_creation=False,
    params={
        "load_id": Param(type="integer", minimum=1, description="The load's number."),
        "decision": Param(
            "release",
            enum=["release", "withdraw", "ask"],
            description=(
                "Release accepts a held load. Withdraw takes a load back."
                " Ask puts a held load under Required Actions."
            ),
        ),
    },
    **DAG_DEFAULTS,
) as dag:
    review(ask(find_question, ["Release", "Withdraw"]))
