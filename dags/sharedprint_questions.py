"""Required Actions: starting a question, asking it, and closing it when it no longer applies."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from airflow.providers.standard.operators.hitl import HITLOperator
from airflow.providers.standard.operators.trigger_dagrun import TriggerDagRunOperator
from airflow.sdk import Context, SkipMixin, get_current_context
from sharedprint_defaults import airflow_url, log, mail, page_url
from sharedprint_steps import (
    RETRY_POLICY,
    PageLink,
    link_to,
    look_again_in,
    narrated,
    skip,
    step,
    task_workspace,
)

from sharedprint.pipeline.questions import Question, action_path
from sharedprint.pipeline.workspace import Workspace

# Gives the run's question, or None if there is nothing to decide.
Finder = Callable[[Workspace], Question | None]


class StartQuestion(TriggerDagRunOperator):
    def execute(self, context: Context) -> Any:
        with narrated(context):
            place = airflow_url(action_path(self.trigger_dag_id, str(self.trigger_run_id)))
            log.info("One question is started, unless it has been asked already: %s", place)
            return super().execute(context)


def start_questions(task_id: str, dag_id: str, requests: Any) -> None:
    """Each question waits in a run of its own, which keeps the asking DAG free for later runs."""
    StartQuestion.partial(
        task_id=task_id,
        doc_md=f"Start a run of `{dag_id}` for each question that has not been asked yet.",
        trigger_dag_id=dag_id,
        logical_date=None,
        skip_when_already_exists=True,
    ).expand_kwargs(requests)


class Ask(HITLOperator):
    """The wording comes from the warehouse and is never rendered, so titles stay text."""

    operator_extra_links = (PageLink(),)

    def __init__(self, *, find: Finder, **options: Any) -> None:
        super().__init__(**options)
        self.find = find

    def execute(self, context: Context) -> Any:
        with narrated(context), task_workspace() as workspace:
            question = self.find(workspace)
        if not question:
            skip("There is nothing to ask: no decision is awaited.")
        link_to(question.page)
        self.subject, self.body = question.subject, question.markdown(page_url())
        log.info("%s %s", question.subject, question.reason)
        place = airflow_url(action_path(self.dag_id, context["run_id"]))
        try:
            mail(context, question.subject, question.reason, place)
        except Exception as error:  # a notice that cannot be sent must not cost the question
            log.warning("The question could not be mailed: %s", error)
        return super().execute(context)

    def execute_complete(self, context: Context, event: dict[str, Any]) -> str:
        [answer] = super().execute_complete(context, event)["chosen_options"]
        person = event["responded_by_user"] or {}
        log.info("%s answered: %s.", person.get("name", "Somebody"), answer)
        return str(answer)


def ask(find: Finder, options: list[str]) -> Any:
    """Add the tasks `ask` and `close` to the DAG, and give the answer."""

    @step()
    def close() -> None:
        """Close the question if it is settled elsewhere, or what it is about has changed."""
        context = get_current_context()
        ti, run = context["ti"], context["dag_run"]
        states = ti.get_task_states(ti.dag_id, task_ids=["ask"], run_ids=[run.run_id])
        if states[run.run_id]["ask"] in ("success", "skipped", "failed"):
            skip("No question is open.")
        with task_workspace() as workspace:
            is_open = find(workspace)
        if is_open:
            # Less and less often, as a question may wait for days.
            age = (datetime.now(UTC) - (run.start_date or run.run_after)).total_seconds()
            look_again_in(min(max(age / 10, 20), 900), "The question still applies.")
        if states[run.run_id]["ask"] != "awaiting_input":
            look_again_in(5, "The task `ask` is at work.")
        log.info("The question no longer applies, and is closed.")
        SkipMixin().skip(ti, [asking])  # type: ignore[no-untyped-call]

    asking = Ask(
        task_id="ask",
        doc_md="Wait under Required Actions for a person's answer. Clear it to be asked again.",
        find=find,
        subject="A decision is needed",
        options=options,
        execution_timeout=None,
        retry_policy=RETRY_POLICY,
    )
    close()
    return asking.output
