"""Ask a person about a held batch. `disclosure` starts this, and sends the batch once approved.

**Reject** leaves the batch held: withdraw the load behind it with `review_load`, or mend the
records. To be asked again, clear the **ask** task.
"""

from airflow.providers.standard.operators.hitl import ApprovalOperator
from airflow.sdk import DAG, BaseNotifier, Context, Param, get_current_context, task
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, log, notify, task_workspace


class ApprovalNotice(BaseNotifier):
    def notify(self, context: Context) -> None:
        # A notice that cannot be sent must not take the question down with it.
        try:
            notify(context, "A batch needs approval", context["params"]["summary"])
        except Exception:
            log.exception("The notice could not be mailed.")


@task(outlets=[WAREHOUSE])
def build() -> None:
    from sharedprint.pipeline import delivery

    params = get_current_context()["params"]
    with task_workspace() as workspace:
        # The token covers the withdrawals that were shown. Any others are asked about anew.
        for result in delivery.approve(workspace, params["receiver"], [params["token"]]):
            log.info("%s", result.summary)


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
        "token": Param(type="string", description="Names the withdrawals. Set by `disclosure`."),
        "summary": Param(type="string", description="What is asked. Set by `disclosure`."),
    },
    **DAG_DEFAULTS,
) as dag:
    ask = ApprovalOperator(
        task_id="ask",
        subject="Send this batch to {{ params.receiver }}?",
        body="{{ params.summary }}\n\nIts files are in the home folder, below `held/`.",
        execution_timeout=None,
        notifiers=ApprovalNotice(),
    )
    ask >> build()
