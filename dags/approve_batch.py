"""Ask a person about a held batch. `disclosure` starts this, and sends the batch once approved.

**Reject** leaves the batch held: withdraw the load behind it with `review_load`, or mend the
records. To be asked again, clear the run. A batch that changes is asked about anew.
"""

from airflow.sdk import DAG, Param, get_current_context
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, announce, log
from sharedprint_questions import ask
from sharedprint_steps import link_to, skip, step, task_workspace

from sharedprint.pipeline import delivery, questions
from sharedprint.pipeline.workspace import Workspace


def find_question(workspace: Workspace) -> questions.Question | None:
    params = get_current_context()["params"]
    return questions.about_batch(workspace, params["receiver"], params["token"])


@step(outlets=[WAREHOUSE])
def build(answer: str) -> None:
    """Build the batch that was approved, for `disclosure` to send; or record the rejection."""
    params = get_current_context()["params"]
    receiver, token = params["receiver"], params["token"]
    link_to(f"/batches?receiver={receiver}")
    with task_workspace(restartable=False) as workspace:
        if answer != "Approve":
            delivery.reject(workspace, receiver, token)
            skip("The batch is rejected. It stays held, and nothing is sent.")
        # The token covers the batch that was shown. One that differs is asked about anew.
        for result in delivery.approve(workspace, receiver, [token]):
            log.info("%s", result.summary)
        announce(workspace, approved=receiver)


with DAG(
    "approve_batch",
    description="Ask before withdrawing unusually many commitments",
    doc_md=__doc__,
    schedule=None,
    # Questions that nobody answers must not keep new ones from being asked.
    max_active_runs=1000,
    is_paused_upon_creation=False,
    params={
        "receiver": Param(type="string", description="Set by `disclosure`."),
        "token": Param(type="string", description="Names the batch. Set by `disclosure`."),
        "summary": Param(type="string", description="What is asked. Set by `disclosure`."),
    },
    **DAG_DEFAULTS,
) as dag:
    build(ask(find_question, ["Approve", "Reject"]))
