"""Fetch each source's files, split and stage them, and check each load. `disclosure` follows.

- A red **fetch** is a source that is overdue or out of reach.
- A red **check** is a load that the gate has held. Answer its question under **Required
  Actions**, or have the file sent again.
- A backfill discloses once, after its last week. Its dates are the **starts** of its weeks. Tick
  **Override parameters on existing runs**, or Airflow drops all its params, `dry_run` too.
"""

from datetime import UTC, date, datetime
from typing import Any

from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG, CronDataIntervalTimetable, Param, TaskGroup, get_current_context
from sharedprint_backfills import note_run_type, week_to_come
from sharedprint_defaults import DAG_DEFAULTS, WAREHOUSE, announce, connect, log, read_config
from sharedprint_questions import start_questions
from sharedprint_steps import (
    OVERRIDE,
    link_to,
    look_again_in,
    run_week,
    skip,
    step,
    task_workspace,
)

from sharedprint.config.loading import find_home
from sharedprint.errors import UsageError
from sharedprint.pipeline import loading, questions, weekly
from sharedprint.pipeline.workspace import warehouse_url

PARAMS = {
    "sources": Param(
        [],
        type=["array", "null"],
        items={"type": "string"},
        description=f"The sources to run, one to a line. Empty: all of them. {OVERRIDE}",
    ),
    "reprocess": Param(
        False,
        type="boolean",
        description=f"Stage loaded files once more, under today's rules. {OVERRIDE}",
    ),
    "dry_run": Param(
        False,
        type="boolean",
        description=f"Fetch, stage and check, but accept and disclose nothing. {OVERRIDE}",
    ),
    "force": Param(
        False,
        type="boolean",
        description=(
            f"Accept loads that fail the gate. A mass withdrawal still needs approval. {OVERRIDE}"
        ),
    ),
}


def days_to_load() -> weekly.Days:
    """A backfill loads its own week. Other runs also take files that came late."""
    first, last, _ = run_week()
    return first if get_current_context()["dag_run"].run_type == "backfill" else date.min, last


def load_options() -> dict[str, bool]:
    params = get_current_context()["params"]
    return {"reprocess": params["reprocess"], "force": params["force"]}


def is_dry_run() -> bool:
    return bool(get_current_context()["params"]["dry_run"])


def chosen_sources() -> list[str]:
    """Empty if `choose_sources` failed."""
    return get_current_context()["ti"].xcom_pull(task_ids="choose_sources") or []


@step()
def choose_sources() -> list[str]:
    """Read the configuration, and choose the sources that this run takes."""
    note_run_type()
    known = list(read_config().sources)
    asked = {name.strip() for name in get_current_context()["params"]["sources"] or []} - {""}
    if unknown := sorted(asked - set(known)):
        raise UsageError(f"{unknown[0]} is not one of the sources ({', '.join(known)}).")
    chosen = [name for name in known if name in asked or not asked]
    log.info("This run takes %s of %s sources: %s.", len(chosen), len(known), ", ".join(chosen))
    return chosen


@step()
def fetch(source: str) -> None:
    """Archive the source's finished files from its SFTP folder. A scheduled run waits for them."""
    if source not in chosen_sources():
        skip(f"The param `sources` leaves {source} out.")
    run, week = get_current_context()["dag_run"], run_week()[:2]
    with task_workspace(restartable=False) as workspace:
        if run.run_type == "backfill":
            weekly.fetch_past_week(workspace, source, connect, week)
        elif run.run_type != "scheduled":
            weekly.fetch_up_to(workspace, source, connect, week[1])
        elif not weekly.await_week(workspace, source, connect, week, due=run.run_after):
            look_again_in(600, "The week's files are not all there.")


# It runs after a failed fetch too: the archive may hold files that are not loaded yet.
@step(trigger_rule="none_skipped")
def split(source: str) -> list[dict[str, Any]]:
    """Read the new files, and part each load into pieces of bibs and of holdings."""
    if source not in chosen_sources():
        skip("This run has no sources, as `choose_sources` failed.")
    splits = []
    if is_dry_run():
        log.info("A dry run stores nothing, so `check` splits and stages by itself.")
    else:
        with task_workspace() as workspace:
            splits = weekly.split_source(workspace, source, days_to_load(), **load_options())
    get_current_context()["ti"].xcom_push("load_ids", [each.load_id for each in splits])
    return [
        {"load_id": piece.load_id, "number": piece.number, "label": piece.label}
        for each in splits
        for piece in each.pieces
    ]


@step(map_index_template="{{ task.op_kwargs.label }}")
def stage(load_id: int, number: int, label: str) -> None:
    """Parse one piece into the warehouse. No view or receiver sees it before `check` accepts it."""
    link_to(f"/loads/{load_id}")
    with task_workspace() as workspace:
        log.info("Staging %s.", label)
        log.info("%s", loading.stage_piece(workspace, load_id, number))


# `stage` is skipped when there are no pieces, and a load that is held must still turn this red.
@step(trigger_rule="none_failed_min_one_success")
def check(source: str, load_ids: list[int]) -> None:
    """Judge each load with the expectations, and accept it or hold it. Red while one is held."""
    days, options = days_to_load(), load_options()
    link_to(f"/loads/{load_ids[0]}" if len(load_ids) == 1 else f"/loads?source={source}")
    with task_workspace() as workspace:
        if is_dry_run():
            weekly.rehearse_source(workspace, source, days, **options)
            return
        weekly.check_loads(workspace, load_ids, force=options["force"])
        if held := weekly.held_loads(workspace, source, days):
            link_to(f"/loads/{held[0].load_id}")
            raise weekly.still_held(held)


@step(trigger_rule="one_failed")
def list_held(source: str) -> list[dict[str, Any]]:
    """List the source's held loads, for a question about each."""
    if is_dry_run():
        skip("A dry run holds nothing.")
    with task_workspace() as workspace:
        held = weekly.held_loads(workspace, source, days_to_load())
    log.info("Loads that are held: %s.", ", ".join(str(load.load_id) for load in held) or "none")
    return [
        {
            "trigger_run_id": questions.load_run_id(load),
            "conf": {"load_id": load.load_id, "decision": "ask"},
        }
        for load in held
    ]


# One at a time, so that of a backfill's runs exactly one finds itself the last.
@step(trigger_rule="all_done", outlets=[WAREHOUSE], max_active_tis_per_dag=1)
def publish() -> None:
    """Start `disclosure`, even if a source failed. In a backfill only the last week does."""
    if not chosen_sources():
        skip("Nothing is disclosed, as this run has no sources.")
    if is_dry_run():
        skip("Nothing is disclosed, as this is a dry run.")
    if get_current_context()["dag_run"].run_type == "backfill" and (other := week_to_come()):
        skip(f"The backfill is disclosed once, after its last week. {other} has not ended yet.")
    # Even with nothing new, a changed configuration or an unsent batch has to reach the receivers.
    with task_workspace() as workspace:
        announce(workspace, week=str(run_week().last_day), sources=chosen_sources())


try:
    config = read_config()
    timetable = CronDataIntervalTimetable(config.schedule.cron, config.schedule.timezone)
    sources, notice = list(config.sources), ""
    is_sqlite = str(warehouse_url(find_home(None), config)).startswith("sqlite")
except UsageError as error:
    # The DAG stays visible, and its first task fails with the same sentence.
    timetable = CronDataIntervalTimetable("0 6 * * 1", "UTC")
    sources, notice = [], f"**The configuration needs mending.**\n\n    {error}\n\n"

with DAG(
    "voyager_weekly",
    description="Fetch, split, stage and check the week's files",
    doc_md=notice + __doc__,
    schedule=timetable,
    start_date=datetime(1990, 1, 1, tzinfo=UTC),
    params=PARAMS,
    **DAG_DEFAULTS,
) as dag:
    chosen, published = choose_sources(), publish()
    # Airflow judges a run by its last tasks. Without this one, trouble at a source would be green.
    all_through = EmptyOperator(
        task_id="all_through", trigger_rule="none_failed", doc_md="Red if any source is."
    )
    if not sources:
        chosen >> [published, all_through]
    for name in sources:
        with TaskGroup(f"source_{name}", group_display_name=name):
            fetched, pieces = fetch(name), split(name)
            # SQLite has one writer, so its pieces would only queue for the lock.
            turns = 1 if is_sqlite else None
            staged = stage.override(max_active_tis_per_dag=turns).expand_kwargs(pieces)
            checked, held = check(name, pieces["load_ids"]), list_held(name)
            start_questions("ask_release", "review_load", held)
        chosen >> fetched >> pieces
        staged >> checked >> [held, published]
        [fetched, checked] >> all_through
