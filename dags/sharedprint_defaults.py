"""What the DAGs share: the Asset, retries, timeouts, the failure notice and the way to SFTP."""

from __future__ import annotations

import html
import logging
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from airflow.sdk import Asset, Context
from airflow.sdk.exceptions import AirflowException, AirflowFailException, AirflowNotFoundException
from croniter import croniter

from sharedprint.config import Config, load_config
from sharedprint.config.loading import find_home
from sharedprint.errors import UsageError

if TYPE_CHECKING:
    from sharedprint.pipeline.workspace import Workspace
    from sharedprint.transfer import SFTPClient

log = logging.getLogger("airflow.task")

WAREHOUSE = Asset("sharedprint_warehouse", group="sharedprint")


def read_config() -> Config:
    config = load_config(home=find_home(None))
    if not croniter.is_valid(config.schedule.cron):
        raise UsageError(f"schedule.cron ({config.schedule.cron!r}) is not a cron expression.")
    return config


@contextmanager
def task_workspace() -> Iterator[Workspace]:
    """What only a person can mend fails the task at once, with no retry."""
    from sharedprint.pipeline.weekly import NeedsAttention
    from sharedprint.pipeline.workspace import open_workspace

    try:
        with open_workspace() as workspace:
            yield workspace
    except (UsageError, NeedsAttention) as error:
        raise AirflowFailException(str(error)) from None


def connect(connection_id: str) -> AbstractContextManager[SFTPClient]:
    from airflow.providers.sftp.hooks.sftp import SFTPHook

    try:
        # The host key is checked whatever the Connection says. Retries are the task's.
        hook = SFTPHook(connection_id, no_host_key_check=False, conn_retry_attempts=1)
    except AirflowNotFoundException:
        raise UsageError(f"Airflow has no Connection named {connection_id}.") from None
    except (AirflowException, ValueError) as error:
        raise UsageError(f"The Connection {connection_id} is not valid: {error}") from None
    hook.allow_host_key_change = False
    hook.conn_timeout = hook.conn_timeout or 30
    return hook.get_managed_conn()


def notify_failure(context: Context) -> None:
    failed = context["ti"]
    cause = str(context.get("exception") or "The task was stopped.")
    notify(context, f"{failed.dag_id}.{failed.task_id} failed", cause)


def notify(context: Context, subject: str, message: str) -> None:
    """Always to the task's log, and by mail when the configuration has addresses."""
    from airflow.providers.smtp.notifications.smtp import SmtpNotifier

    log.error("%s. %s", subject, message)
    try:
        schedule = load_config(home=find_home(None)).schedule
    except UsageError:
        return  # the addresses are in the file that cannot be read
    if schedule.notify:
        link = html.escape(context["ti"].log_url)
        # Calling a notifier would render the message as a template; `notify` keeps it text.
        SmtpNotifier(
            to=schedule.notify,
            subject=f"sharedprint: {subject}",
            html_content=f'<p>{html.escape(message)}</p><p><a href="{link}">Open the task</a></p>',
            smtp_conn_id=schedule.smtp_connection,
        ).notify(context)


DAG_DEFAULTS: dict[str, Any] = {
    "tags": ["sharedprint"],
    "catchup": False,
    "default_args": {
        "owner": "sharedprint",
        "retries": int(os.environ.get("SHAREDPRINT_TASK_RETRIES", "3")),
        "retry_delay": timedelta(seconds=30),
        "retry_exponential_backoff": 4,
        "execution_timeout": timedelta(hours=6),
        "on_failure_callback": notify_failure,
    },
}
