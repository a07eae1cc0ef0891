"""Bring each receiver up to date with the warehouse. No receiver waits for another.

A batch that would withdraw unusually many commitments is held, and `approve_batch` asks about it
under **Required Actions**. A red **send** leaves its batches in order for the next run.
"""

from typing import Any

from airflow.providers.standard.operators.trigger_dagrun import TriggerDagRunOperator
from airflow.sdk import DAG, Param, TaskGroup, get_current_context, task
from airflow.sdk.exceptions import AirflowSkipException
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, connect, log, task_workspace

from sharedprint.pipeline import delivery
from sharedprint.pipeline.send import UPLOADED_RECEIVERS, fetch_reports, send
from sharedprint.pipeline.workbook import write_workbook

PARAMS = {
    "dry_run": Param(
        False, type="boolean", description="Log what would be built; write and send nothing."
    ),
    "force": Param(
        False, type="boolean", description="Build mass withdrawals without asking for approval."
    ),
    "resend": Param(
        [],
        type=["array", "null"],
        items={"type": "string", "enum": list(delivery.RECEIVERS)},
        examples=list(delivery.RECEIVERS),
        description="Receivers that get every title again, changed or not.",
    ),
}


def skip_in_dry_run() -> None:
    if get_current_context()["params"]["dry_run"]:
        raise AirflowSkipException("This is a dry run.")


@task
def build(receiver: str) -> list[dict[str, Any]]:
    """Gives a request for a run of `approve_batch` for each held batch."""
    params = get_current_context()["params"]
    with task_workspace() as workspace:
        results = delivery.build(
            workspace,
            receiver,
            force=params["force"],
            dry_run=params["dry_run"],
            resend=receiver in (params["resend"] or []),
        )
    for sentence in [result.summary for result in results] or [f"Nothing is new for {receiver}."]:
        log.info("%s", sentence)
    return [
        {
            # A batch that is held again unchanged has the same id, so nobody is asked twice.
            "trigger_run_id": f"{receiver}-{result.batch.label}-{result.token[:12]}",
            "conf": {"receiver": receiver, "token": result.token, "summary": result.summary},
        }
        for result in results
        if result.status == "held" and not params["dry_run"]
    ]


# Earlier batches go out even if today's could not be built.
@task(task_id="send", trigger_rule="all_done")
def upload(receiver: str) -> None:
    skip_in_dry_run()
    with task_workspace() as workspace:
        send(workspace, receiver, connect)


@task
def oclc_reports() -> None:
    skip_in_dry_run()
    with task_workspace() as workspace:
        fetch_reports(workspace, connect)


@task(trigger_rule="all_done")
def workbook() -> None:
    skip_in_dry_run()
    with task_workspace() as workspace:
        log.info("The cataloguer's workbook: %s.", write_workbook(workspace) or "nothing new")


with DAG(
    "disclosure",
    description="Build and send the Melvyl, OCLC, PAPR and JRNL batches",
    doc_md=__doc__,
    schedule=[WAREHOUSE],
    # Events that come during a run merge into the next, which is all that a difference needs.
    max_active_runs=1,
    is_paused_upon_creation=False,
    params=PARAMS,
    **DAG_DEFAULTS,
) as dag:
    builds = []
    for name in delivery.RECEIVERS:
        with TaskGroup(name):
            builds.append(held := build(name))
            # Waiting in a DAG of its own keeps this one free for later runs.
            TriggerDagRunOperator.partial(
                task_id="ask_approval",
                trigger_dag_id="approve_batch",
                logical_date=None,
                skip_when_already_exists=True,
            ).expand_kwargs(held)
            if name in UPLOADED_RECEIVERS:
                held >> upload(name)
    builds >> workbook()
    oclc_reports()
