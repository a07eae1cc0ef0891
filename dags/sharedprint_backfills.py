"""Whether a backfill of `voyager_weekly` has weeks still to come, as far as a task can see."""

from airflow.sdk import get_current_context

WEEKLY = "voyager_weekly"
_FINISHED = ("success", "failed", "skipped", "upstream_failed", "removed")


def note_run_type() -> None:
    """For other runs to read: Airflow does not tell a task the type of another run."""
    context = get_current_context()
    context["ti"].xcom_push("is_backfill", context["dag_run"].run_type == "backfill")


def week_to_come() -> str | None:
    """The id of a backfill's run, other than this one, that has yet to pass its `publish`."""
    ti = get_current_context()["ti"]
    runs = ti.get_task_states(WEEKLY, task_ids=["choose_sources", "publish"])
    for run_id, states in sorted(runs.items(), reverse=True):
        if (
            run_id != ti.run_id
            and states.get("publish") not in _FINISHED
            and _may_be_backfill(run_id, has_begun=states.get("choose_sources") in _FINISHED)
            # A cancelled backfill leaves tasks that will never run.
            and ti.get_dagrun_state(WEEKLY, run_id) in ("queued", "running")
        ):
            return run_id
    return None


def _may_be_backfill(run_id: str, has_begun: bool) -> bool:
    """A backfill that takes a scheduled run again keeps that run's id."""
    if not run_id.startswith("scheduled__"):
        return run_id.startswith("backfill__")
    ti = get_current_context()["ti"]
    noted = ti.xcom_pull("choose_sources", dag_id=WEEKLY, key="is_backfill", run_id=run_id)
    return not has_begun or bool(noted)
