"""`deliver`, `approve` and `send`: build and upload batches without Airflow."""

from contextlib import nullcontext
from typing import Annotated

import typer

from sharedprint.cli.options import ConfigOption, DryRunOption, ForceOption, HomeOption, JsonOption
from sharedprint.cli.outcome import report
from sharedprint.errors import SharedPrintError, UsageError

app = typer.Typer()

_NAMES = "melvyl, oclc, substitution, papr, papr-analysis or jrnl"


@app.command()
def deliver(
    receivers: Annotated[
        list[str] | None, typer.Argument(metavar="[RECEIVER]...", help=f"{_NAMES}. Default: all.")
    ] = None,
    resend: Annotated[bool, typer.Option("--resend", help="Include unchanged titles.")] = False,
    force: ForceOption = False,
    dry_run: DryRunOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Build the batches that the warehouse and today's configuration call for."""
    from sharedprint.pipeline import delivery, local
    from sharedprint.pipeline.workspace import open_workspace

    with (
        open_workspace(home, config) as opened,
        opened.rehearsing() if dry_run else nullcontext(opened) as workspace,
    ):
        chosen = receivers or delivery.RECEIVERS
        outcome = local.deliver(workspace, local.Outcome(), chosen, force=force, resend=resend)
    report(outcome, as_json)


@app.command()
def approve(
    receiver: Annotated[str, typer.Argument(help="oclc, papr or jrnl.")],
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Let a receiver's held batches go."""
    from sharedprint.pipeline import delivery, local
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        if not delivery.held_batches(workspace, receiver):
            raise UsageError(f"No batch for {receiver!r} is held.")
        report(local.Outcome(batches=delivery.approve(workspace, receiver)))


@app.command()
def send(home: HomeOption = None, config: ConfigOption = None) -> None:
    """Upload what is waiting, through Connections given as AIRFLOW_CONN_<ID> variables."""
    from sharedprint.pipeline import send as sending
    from sharedprint.pipeline.workspace import open_workspace
    from sharedprint.transfer import connect_from_environment

    sent, failures = [], []
    with open_workspace(home, config) as workspace:
        for receiver in sending.UPLOADED_RECEIVERS:
            try:
                sent += sending.send(workspace, receiver, connect_from_environment)
            except SharedPrintError as error:
                failures.append(error)
    if sent or not failures:
        print("\n".join(sent) or "Nothing is waiting to be uploaded.")
    if failures:
        raise type(failures[0])(" ".join(map(str, failures)))
