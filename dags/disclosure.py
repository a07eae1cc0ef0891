"""Bring each receiver up to date with the warehouse. A failure at one stops no other.

A batch that would withdraw unusually many commitments is held, and `approve_batch` asks about it
under **Required Actions**. A red **send** leaves its batches in order for the next run.
"""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG, Param, TaskGroup, get_current_context
from sharedprint_backfills import week_to_come
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, connect, log, read_config
from sharedprint_questions import start_questions
from sharedprint_steps import link_to, look_again_in, skip, step, task_workspace

from sharedprint.pipeline import delivery, questions
from sharedprint.pipeline.reconciling import reconcile_downloads
from sharedprint.pipeline.reports import refresh_reports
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


def param(name: str) -> Any:
    return get_current_context()["params"][name]


def is_resent(receiver: str) -> bool:
    return receiver in (param("resend") or [])


def skip_in_dry_run() -> None:
    if param("dry_run"):
        skip("Nothing is done, as this is a dry run.")


def log_each(sentences: list[str], otherwise: str) -> None:
    for sentence in sentences or [otherwise]:
        log.info("%s", sentence)


def tell(receiver: str, results: list[delivery.BatchResult]) -> None:
    log_each([result.summary for result in results], f"Nothing is new for {receiver}.")
    # A held batch gets a new number at each build, and that of a dry run is not kept.
    is_lasting = len(results) == 1 and results[0].files and results[0].status != "held"
    batch_page = f"/batches/{results[0].batch.batch_id}" if is_lasting else None
    link_to(batch_page or f"/batches?receiver={receiver}")


@step()
def await_backfill() -> None:
    """Wait while a backfill has weeks to come, so that no receiver is sent a half-way state."""
    run = get_current_context()["dag_run"]
    if run.run_type != "asset_triggered":
        log.info("A run that was started by hand does not wait.")
    elif not (other := week_to_come()):
        log.info("No backfill is under way.")
    elif datetime.now(UTC) < run.run_after + timedelta(hours=read_config().schedule.wait_hours):
        look_again_in(30, f"A backfill is under way: {other} has not ended yet.")
    else:
        log.warning("%s has not ended within schedule.wait_hours, so disclosure goes on.", other)


@step()
def combine() -> str | None:
    """Join each bib that accepted loads have touched with all its live holdings."""
    if param("dry_run"):
        log.info("A dry run stores nothing, so `convert` combines by itself.")
        return None
    with task_workspace() as workspace:
        combined = delivery.combine(workspace, resend=is_resent("melvyl"))
    log.info("Bibs combined with their holdings: %s.", f"{combined.record_count:,}")
    return str(combined.folder)


@step()
def convert(folder: str | None) -> None:
    """Convert the combined records into Melvyl's load, error and reject files."""
    options = {"resend": is_resent("melvyl"), "dry_run": param("dry_run")}
    with task_workspace(restartable=False) as workspace:
        tell("melvyl", delivery.convert(workspace, Path(folder) if folder else None, **options))


@step()
def build(receiver: str) -> list[dict[str, Any]]:
    """Build what the receiver lacks. A batch that withdraws unusually much is held."""
    options = {"force": param("force"), "dry_run": param("dry_run"), "resend": is_resent(receiver)}
    with task_workspace(restartable=False) as workspace:
        results = delivery.build(workspace, receiver, **options)
    tell(receiver, results)
    return [
        {
            "trigger_run_id": questions.batch_run_id(result.batch),
            "conf": {"receiver": receiver, "token": result.token, "summary": result.summary},
        }
        for result in results
        if result.needs_answer and not param("dry_run")
    ]


# Earlier batches go out even if today's could not be built.
@step(task_id="send", trigger_rule="all_done")
def upload(receiver: str) -> None:
    """Upload the receiver's unsent batches over SFTP, in order."""
    skip_in_dry_run()
    link_to(f"/batches?receiver={receiver}")
    with task_workspace(restartable=False) as workspace:
        sent = send(workspace, receiver, connect)
    log.info("%s", f"Files uploaded: {len(sent)}." if sent else "Nothing waits to be uploaded.")


@step()
def oclc_reports() -> None:
    """Copy OCLC's new processing reports to the home folder."""
    skip_in_dry_run()
    with task_workspace(restartable=False) as workspace:
        log.info("New reports from OCLC: %s.", len(fetch_reports(workspace, connect)))


@step(trigger_rule="all_done")
def reconcile() -> None:
    """Compare any new download of a registry's own copy with what we keep."""
    skip_in_dry_run()
    with task_workspace(restartable=False) as workspace:
        sentences = reconcile_downloads(workspace, connect)
    log_each(sentences, "No new download lies in a folder that [reconcile] names.")


@step(trigger_rule="all_done")
def workbook() -> None:
    """Add what was sent to the loads' reports, and write the cataloguer's workbook of findings."""
    skip_in_dry_run()
    link_to("/workbooks")
    with task_workspace(restartable=False) as workspace:
        log_each(refresh_reports(workspace), "No load's report has changed.")
        log.info("The cataloguer's workbook: %s.", write_workbook(workspace) or "nothing new")


with DAG(
    "disclosure",
    description="Build and send the Melvyl, OCLC, PAPR and JRNL batches",
    doc_md=__doc__,
    schedule=[WAREHOUSE],
    # Events that come during a run merge into the next, which is all that a difference needs.
    max_active_runs=1,
    # Builds take turns at the warehouse's lock. A second slot lets an upload go on beside them.
    max_active_tasks=2,
    is_paused_upon_creation=False,
    params=PARAMS,
    **DAG_DEFAULTS,
) as dag:
    ready, built = await_backfill(), {}
    uploads: dict[str, Any] = {}
    with TaskGroup("melvyl"):
        combined = combine()
        built["melvyl"] = convert(combined)
    ready >> combined
    for name in (name for name in delivery.RECEIVERS if name != "melvyl"):
        with TaskGroup(name):
            if name == "substitution":
                # Its list says to remove a campus LHR only once the new one has gone to OCLC.
                built[name] = uploads["oclc"] >> build.override(trigger_rule="all_done")(name)
            else:
                built[name] = ready >> build(name)
            start_questions("ask_approval", "approve_batch", built[name])
            if name in UPLOADED_RECEIVERS:
                uploads[name] = built[name] >> upload(name)
    list(built.values()) >> workbook()
    oclc_reports()
    # Airflow judges a run by its last tasks. Without this one, a failed upload would be green.
    all_through = EmptyOperator(
        task_id="all_through", trigger_rule="none_failed", doc_md="Red if any receiver is."
    )
    list(uploads.values()) >> reconcile()
    [*built.values(), *uploads.values()] >> all_through
