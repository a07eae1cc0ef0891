"""`deliver`, `approve`, `reject` and `send`: build and upload batches without Airflow."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated

import typer

from sharedprint.cli.options import ConfigOption, DryRunOption, ForceOption, HomeOption, JsonOption
from sharedprint.cli.outcome import report
from sharedprint.errors import SharedPrintError, UsageError

if TYPE_CHECKING:
    from sharedprint.pipeline.delivery import BatchResult
    from sharedprint.pipeline.workspace import Workspace

app = typer.Typer()

_NAMES = "melvyl, oclc, substitution, papr, papr-analysis or jrnl"

GuardedReceiver = Annotated[str, typer.Argument(help="oclc, papr or jrnl.")]
BatchArgument = Annotated[
    str | None, typer.Argument(metavar="[BATCH]", help="One held batch, by its name or symbol.")
]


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
    receiver: GuardedReceiver,
    batch: BatchArgument = None,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Let one held batch go, or all of a receiver's that were not rejected."""
    from sharedprint.pipeline import delivery, local
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        tokens = [held.token for held in _held(workspace, receiver, batch)]
        results = delivery.approve(workspace, receiver, tokens if batch else None)
        report(local.Outcome(batches=results))


@app.command()
def reject(
    receiver: GuardedReceiver,
    batch: BatchArgument = None,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Keep held batches from going, until their records are mended or they are approved by name."""
    from sharedprint.pipeline import delivery
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        for held in _held(workspace, receiver, batch):
            if delivery.reject(workspace, receiver, held.token):
                print(f"Rejected {receiver} batch {held.batch.label}; it stays held.")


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


def _held(workspace: "Workspace", receiver: str, name: str | None) -> list["BatchResult"]:
    from sharedprint.pipeline import delivery

    held = delivery.held_batches(workspace, receiver)
    if not held:
        raise UsageError(f"No batch for {receiver!r} is held.")
    named = [each for each in held if name in (None, each.batch.label, each.batch.symbol or None)]
    if not named:
        labels = ", ".join(each.batch.label for each in held)
        raise UsageError(f"No batch {name!r} is held for {receiver}; these are: {labels}.")
    return named
