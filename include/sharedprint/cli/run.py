"""`run`: the whole job on local files, without Airflow."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from sharedprint.cli.options import (
    ConfigOption,
    DateOption,
    DryRunOption,
    ForceOption,
    HomeOption,
    JsonOption,
)
from sharedprint.cli.outcome import report
from sharedprint.cli.paths import check_inputs
from sharedprint.cli.progress import progress

app = typer.Typer()


@app.command()
def run(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="MARC files, and any table of items.")
    ],
    source: Annotated[str, typer.Option(metavar="NAME", help="A source in the configuration.")],
    file_date: DateOption,
    full: Annotated[bool, typer.Option("--full", help="What is absent is deleted.")] = False,
    force: ForceOption = False,
    reprocess: Annotated[
        bool, typer.Option("--reprocess", help="Load the files again under today's rules.")
    ] = False,
    dry_run: DryRunOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Archive, stage and check a week's files, then build every receiver's batch."""
    from sharedprint.pipeline import local, local_files
    from sharedprint.pipeline.workspace import open_workspace

    check_inputs(files)
    request = local_files.Request(files, source, file_date, full, force, reprocess)
    with (
        open_workspace(home, config) as opened,
        opened.rehearsing() if dry_run else nullcontext(opened) as workspace,
        progress("Loading") as advance,
    ):
        outcome = local.run_job(workspace, request, advance)
    report(outcome, as_json)
