"""`loads`, `release`, `withdraw` and `workbook`: see loads, and mend the warehouse's state."""

from pathlib import Path
from typing import Annotated

import typer

from sharedprint.cli.options import ConfigOption, ForceOption, HomeOption
from sharedprint.cli.outcome import report

app = typer.Typer()

LoadArgument = Annotated[int, typer.Argument(metavar="LOAD", help="An id from `loads`.")]


@app.command()
def loads(home: HomeOption = None, config: ConfigOption = None) -> None:
    """List the loads, oldest first."""
    from sharedprint.pipeline.loading import all_loads
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        lines = [result.summary for result in all_loads(workspace)]
    print("\n".join(lines) or "There are no loads yet; `sharedprint run` makes one.")


@app.command()
def release(
    load_id: LoadArgument,
    force: ForceOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Accept a held or withdrawn load, and build the batches that follow."""
    from sharedprint.pipeline import loading, local
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        outcome = local.Outcome(loading.release(workspace, load_id))
        report(local.deliver(workspace, outcome, force=force))


@app.command()
def withdraw(
    load_id: LoadArgument,
    force: ForceOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Take a load out of the warehouse's state, and build the batches that undo it."""
    from sharedprint.pipeline import loading, local
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        outcome = local.Outcome(loading.withdraw(workspace, load_id))
        report(local.deliver(workspace, outcome, force=force), expected="withdrawn")


@app.command()
def adopt(home: HomeOption = None, config: ConfigOption = None) -> None:
    """Make this folder the warehouse's home, in place of the one that it had."""
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        missing = workspace.adopt_home()
    print(f"{workspace.home} is now the warehouse's home.")
    if missing:
        print(
            f"Archived files that it lacks: {len(missing):,}, such as {missing[0]}."
            " Copy archive/ and outbox/ from the former home if you have it."
        )


@app.command()
def workbook(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The xlsx file to write.")],
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Write a cataloguer's workbook of everything that still needs fixing."""
    from sharedprint.pipeline.workbook import write_whole_workbook
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        write_whole_workbook(workspace, out)
    print(f"Wrote {out}.")
