"""Notice silence: a week that is not disclosed by its deadline, or a question that nobody answers.

The run is red for as long as that lasts. It is mailed when it changes, and once a day. If Airflow
itself stops, so does this: have a monitor outside it run `sharedprint doctor`.
"""

import hashlib
from datetime import UTC, datetime

from airflow.sdk import DAG, Context, Variable
from sharedprint_defaults import DAG_DEFAULTS, cause_of_failure, log, mail
from sharedprint_steps import step, task_workspace

from sharedprint.pipeline.silence import find_silence
from sharedprint.pipeline.weekly import NeedsAttention

LAST_ALERT = "sharedprint_last_alert"


def alert(context: Context) -> None:
    cause = cause_of_failure(context)
    stamp = f"{datetime.now(UTC).date()} {hashlib.sha256(cause.encode()).hexdigest()[:12]}"
    if Variable.get(LAST_ALERT, default=None) != stamp:
        mail(context, "Something is overdue", cause, context["ti"].log_url)
        Variable.set(LAST_ALERT, stamp, description="What `watch_deadlines` mailed last.")


@step(on_failure_callback=alert)
def watch() -> None:
    """Fail if a week is not disclosed by its deadline, or a question has waited for days."""
    with task_workspace() as workspace:
        if overdue := find_silence(workspace):
            raise NeedsAttention("\n".join(overdue))
    log.info("No week and no question is overdue.")


with DAG(
    "watch_deadlines",
    description="Alert when a week is not disclosed, or a question is not answered",
    doc_md=__doc__,
    schedule="5 * * * *",
    max_active_runs=1,
    is_paused_upon_creation=False,
    **DAG_DEFAULTS,
) as dag:
    watch()
