"""Fetch each source's Voyager files, then stage and check them. `disclosure` follows.

A red **fetch** is a source that is overdue or out of reach. A red **load** is a load that the
gate has held: read its report, then release it with `review_load`, or have the file sent again.
"""

from datetime import UTC, date, datetime, timedelta

from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG, Param, get_current_context, task, task_group
from airflow.sdk.definitions.timetables.interval import CronDataIntervalTimetable
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, connect, read_config, task_workspace

from sharedprint.errors import UsageError

try:
    CRON, NOTICE = read_config().schedule.cron, ""
except UsageError as error:
    # The DAG stays visible, and its first task fails with the same sentence.
    CRON, NOTICE = "0 6 * * 1", f"**The configuration needs mending.**\n\n    {error}\n\n"

PARAMS = {
    "sources": Param(
        [],
        type=["array", "null"],
        items={"type": "string"},
        description="The sources to run, one to a line. Empty: all of them.",
    ),
    "reprocess": Param(
        False,
        type="boolean",
        description="Stage files that are loaded already once more, under today's rules.",
    ),
    "dry_run": Param(
        False,
        type="boolean",
        description="Fetch, stage and check, but accept nothing and disclose nothing.",
    ),
    "force": Param(
        False,
        type="boolean",
        description="Accept loads that fail the gate. A mass withdrawal still needs approval.",
    ),
}


def week() -> tuple[date, date]:
    """The run's first and last file dates. A file dated on the day a week ends belongs to it."""
    run = get_current_context()["dag_run"]
    if run.run_type not in ("scheduled", "backfill"):
        return date.min, (run.logical_date or run.run_after).date()
    assert run.data_interval_start and run.data_interval_end
    last = run.data_interval_end.date()
    return min(run.data_interval_start.date() + timedelta(days=1), last), last


@task
def choose_sources() -> list[str]:
    try:
        known = list(read_config().sources)
    except UsageError as error:
        raise AirflowFailException(str(error)) from None
    asked = {name.strip() for name in get_current_context()["params"]["sources"] or []} - {""}
    if unknown := sorted(asked - set(known)):
        raise AirflowFailException(f"{unknown[0]} is not one of the sources ({', '.join(known)}).")
    return [name for name in known if name in asked or not asked]


@task.sensor(
    mode="reschedule",
    poke_interval=600,
    timeout=timedelta(days=365).total_seconds(),  # the real deadline is in the configuration
    map_index_template="{{ task.op_args[0] }}",
)
def fetch(source: str) -> bool:
    from sharedprint.pipeline import weekly

    run = get_current_context()["dag_run"]
    with task_workspace() as workspace:
        if run.run_type == "scheduled":
            return weekly.await_week(workspace, source, connect, week(), due=run.run_after)
        if run.run_type == "backfill":
            weekly.fetch_past_week(workspace, source, connect, week())
        else:
            weekly.fetch_up_to(workspace, source, connect, week()[1])
        return True


# It runs after a failed fetch too: the archive may hold files that are not loaded yet.
@task(trigger_rule="all_done", map_index_template="{{ task.op_args[0] }}")
def load(source: str) -> list[int]:
    from sharedprint.pipeline import weekly

    context = get_current_context()
    run, params = context["dag_run"], context["params"]
    first, last = week()
    with task_workspace() as workspace:
        return weekly.load_source(
            workspace,
            source,
            (first if run.run_type == "backfill" else date.min, last),
            run_start=max(run.start_date or run.run_after, run.run_after),
            reprocess=params["reprocess"],
            force=params["force"],
            dry_run=params["dry_run"],
        )


@task_group(group_id="source")
def each_source(source: str) -> None:
    fetch(source) >> load(source)


# Even with nothing new, a changed configuration or an unsent batch has to reach the receivers.
@task(trigger_rule="all_done", outlets=[WAREHOUSE])
def publish(sources: list[str] | None) -> None:
    if not sources or get_current_context()["params"]["dry_run"]:
        raise AirflowSkipException("Nothing is disclosed after a dry run or a run with no sources.")


with DAG(
    "voyager_weekly",
    description="Fetch, stage and check the week's Voyager files",
    doc_md=NOTICE + __doc__,
    schedule=CronDataIntervalTimetable(CRON, timezone="UTC"),
    start_date=datetime(1990, 1, 1, tzinfo=UTC),
    params=PARAMS,
    **DAG_DEFAULTS,
) as dag:
    sources = choose_sources()
    each = each_source.expand(source=sources)
    each >> publish(sources)  # type: ignore[arg-type]
    # Airflow judges a run by its last tasks. Without this one, trouble at a source would be green.
    steps = [dag.get_task("source.fetch"), dag.get_task("source.load")]
    steps >> EmptyOperator(task_id="all_through", trigger_rule="none_failed")
