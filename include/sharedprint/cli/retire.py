"""`retire`: take a source out, once another has replaced it."""

from typing import Annotated

import typer

from sharedprint.cli.options import ConfigOption, ForceOption, HomeOption
from sharedprint.cli.outcome import report

app = typer.Typer()


@app.command()
def retire(
    source: Annotated[str, typer.Argument(help="The old system's source.")],
    force: ForceOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Take out all the loads of a source that another has replaced."""
    from sharedprint.pipeline import local, retiring
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        count = retiring.retire(workspace, source, force)
        print(
            f"Retired {source} (loads withdrawn: {count:,}). Now remove it from the configuration."
        )
        report(local.deliver(workspace, local.Outcome(), force=force))
