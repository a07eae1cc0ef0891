"""`@step`: a `@task` whose log says what it works on, and how it ended, in plain sentences."""

import json
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any, NoReturn

from airflow.sdk import (
    BaseOperator,
    BaseOperatorLink,
    Context,
    ExceptionRetryPolicy,
    RetryAction,
    RetryRule,
    get_current_context,
)
from airflow.sdk.bases.decorator import DecoratedOperator, task_decorator_factory
from airflow.sdk.exceptions import AirflowRescheduleException, AirflowSkipException
from sharedprint_defaults import log, page_url, read_config

from sharedprint.errors import Busy, SharedPrintError, UsageError
from sharedprint.pipeline.weekly import NeedsAttention
from sharedprint.pipeline.weeks import Week, local_time, week_between, week_ended_by
from sharedprint.pipeline.workspace import Workspace, open_workspace

OVERRIDE = 'A backfill ignores this unless "Override parameters on existing runs" is ticked.'


class Failure(SystemExit):
    """Fails a task with its sentence. Airflow prints a traceback for any other exception."""


class FinalFailure(Failure):
    """Only a person can mend it, so the task is not tried again."""


RETRY_POLICY = ExceptionRetryPolicy([RetryRule(exception=FinalFailure, action=RetryAction.FAIL)])


class PageLink(BaseOperatorLink):
    """A button on the task, to the page that it has named with `link_to`."""

    name = "Shared print page"

    def get_link(self, operator: BaseOperator, *, ti_key: Any) -> str:
        return page_url(getattr(operator, "page", "/"))


class Step(DecoratedOperator):
    custom_operator_name = "@step"
    operator_extra_links = (PageLink(),)

    def execute(self, context: Context) -> Any:
        with narrated(context):
            return self.python_callable(*self.op_args, **self.op_kwargs)


def step(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """The function's docstring becomes the task's documentation."""

    def decorate(function: Callable[..., Any]) -> Any:
        return task_decorator_factory(
            function,
            multiple_outputs=False,
            decorated_operator_class=Step,
            doc_md=function.__doc__,
            retry_policy=RETRY_POLICY,
            **options,
        )

    return decorate


@contextmanager
def narrated(context: Context) -> Iterator[None]:
    """Begin the log with what the task works on, and end a failure with its next step."""
    _log_heading(context)
    try:
        yield
    except Busy as busy:
        # At differing times, so that tasks that met at a lock do not meet there again.
        look_again_in(random.randint(5, 20), str(busy))
    except NeedsAttention as error:
        _fail(FinalFailure, str(error))
    except UsageError as error:
        _fail(FinalFailure, f"{error}\nNext: mend that, and then clear this task.")
    except (SharedPrintError, OSError) as error:
        ti = context["ti"]
        is_last = ti.try_number > ti.max_tries
        advice = "when the cause has gone, clear this task" if is_last else "it is tried again"
        _fail(Failure, f"{error}\nNext: {advice}.")


@contextmanager
def task_workspace(*, restartable: bool = True) -> Iterator[Workspace]:
    """A task that finds a lock taken gives up its slot, and starts again later.

    One that would repeat a transfer or a batch by starting again does so only before it begins.
    After that it waits for locks, and its log says so.
    """
    if not restartable:
        with task_workspace() as workspace, workspace.writing():
            pass
    with open_workspace(create=False, wait=not restartable) as workspace:
        yield workspace


def link_to(page: str) -> None:
    get_current_context()["task"].page = page  # type: ignore[union-attr]


def skip(reason: str) -> NoReturn:
    log.info("%s", reason)
    raise AirflowSkipException


def look_again_in(seconds: float, reason: str) -> NoReturn:
    log.info("%s The task gives up its slot, and looks again in %.0f seconds.", reason, seconds)
    when = datetime.now(UTC) + timedelta(seconds=seconds)
    raise AirflowRescheduleException(when)  # type: ignore[no-untyped-call]


def run_week() -> Week:
    """The run's own week. A manual run of `voyager_weekly` takes all weeks up to its date."""
    run, schedule = get_current_context()["dag_run"], read_config().schedule
    if run.dag_id != "voyager_weekly":
        return week_ended_by(schedule, run.run_after)
    if run.run_type in ("scheduled", "backfill"):
        assert run.data_interval_start and run.data_interval_end
        return week_between(schedule, run.data_interval_start, run.data_interval_end)
    end = local_time(schedule, run.logical_date or run.run_after)
    return Week(date.min, end.date(), end)


def _log_heading(context: Context) -> None:
    run, group = context["dag_run"], context["ti"].task_id.rpartition(".")[0]
    week = "Week unknown"
    with suppress(UsageError):  # the task itself reports a wrong configuration
        first, last, _ = run_week()
        week = f"Weeks up to {last}" if first == date.min else f"Week {first} to {last}"
    if group.startswith("source_"):
        subject = f"source {group.removeprefix('source_')}"
    else:
        subject = f"receiver {group}, all sources" if group else "all sources"
    kind = getattr(run.run_type, "value", run.run_type).replace("_", "-")
    params = ", ".join(f"{name}={json.dumps(value)}" for name, value in context["params"].items())
    log.info("%s, %s, %s run. Params: %s.", week, subject, kind, params or "none")
    if kind == "backfill" and not run.conf:
        log.warning(
            "This backfill came with no params, so these are the defaults and it is no dry run."
            ' Airflow\'s form sends them only if "Override parameters on existing runs" is ticked.'
        )


def _fail(kind: type[Failure], message: str) -> NoReturn:
    for line in message.splitlines():
        log.error("%s", line)
    raise kind(message) from None
