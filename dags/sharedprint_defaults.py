"""What the DAGs share: the Asset, retries, timeouts, notices and the way to SFTP."""

import html
import logging
import os
from contextlib import AbstractContextManager
from datetime import UTC, datetime, timedelta
from typing import Any

from airflow.sdk import Asset, Connection, Context, conf, get_current_context
from airflow.sdk.exceptions import AirflowNotFoundException

from sharedprint.config import Config, load_config
from sharedprint.config.loading import find_home
from sharedprint.errors import UsageError
from sharedprint.pipeline import weekly
from sharedprint.pipeline.weeks import week_ended_by
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import SFTPClient
from sharedprint.transfer.login import log_in

log = logging.getLogger("sharedprint.dags")

WAREHOUSE = Asset("sharedprint_warehouse", group="sharedprint")


def read_config() -> Config:
    config = load_config(home=find_home(None))
    week_ended_by(config.schedule, datetime.now(UTC))  # refuses a wrong cron or time zone
    return config


def airflow_url(path: str = "") -> str:
    return (conf.get("api", "base_url", fallback="") or "").rstrip("/") + path


def page_url(path: str = "") -> str:
    return airflow_url(f"/sharedprint{path}")


def announce(workspace: Workspace, **extra: Any) -> None:
    """Give this task's Asset event the counts of what `disclosure` is about to take."""
    counts = weekly.undisclosed_counts(workspace)
    get_current_context()["outlet_events"][WAREHOUSE].extra = extra | counts
    listed = ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in counts.items())
    log.info("`disclosure` follows. New since it last ran: %s.", listed)


def connect(connection_id: str) -> AbstractContextManager[SFTPClient]:
    try:
        found = Connection.get(connection_id)
    except AirflowNotFoundException:
        raise UsageError(f"Airflow has no Connection named {connection_id}.") from None
    fields = {name: getattr(found, name) for name in ("host", "port", "login", "password", "extra")}
    return log_in(f"The Connection {connection_id}", fields)


def cause_of_failure(context: Context) -> str:
    return str(context.get("exception") or "The task was stopped.")


def notify_failure(context: Context) -> None:
    failed = context["ti"]
    subject = f"{failed.dag_id}.{failed.task_id} failed"
    mail(context, subject, cause_of_failure(context), failed.log_url)


def mail(context: Context, subject: str, message: str, link: str) -> None:
    """Does nothing unless the configuration has addresses."""
    from airflow.providers.smtp.notifications.smtp import SmtpNotifier

    try:
        schedule = load_config(home=find_home(None)).schedule
    except UsageError:
        return  # the addresses are in the file that cannot be read
    if schedule.notify:
        paragraphs = [*map(html.escape, message.splitlines())]
        paragraphs.append(f'<a href="{html.escape(link)}">Open it in Airflow</a>')
        # Calling a notifier would render the message as a template; `notify` keeps it text.
        SmtpNotifier(
            to=schedule.notify,
            subject=f"sharedprint: {subject}",
            html_content="".join(f"<p>{paragraph}</p>" for paragraph in paragraphs),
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
