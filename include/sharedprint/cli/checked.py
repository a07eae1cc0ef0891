"""`checked`: take back a cataloguer's workbook."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from sharedprint.cli.options import ConfigOption, HomeOption
from sharedprint.cli.paths import check_inputs

app = typer.Typer()


@app.command()
def checked(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A workbook, or one of its sheets as CSV.")
    ],
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Quieten the findings that a cataloguer has marked as checked, until their records change."""
    from sharedprint.analysis.output import visible
    from sharedprint.pipeline.checked_rows import take_back
    from sharedprint.pipeline.workspace import open_workspace

    check_inputs([file])
    with open_workspace(home, config, create=False) as workspace:
        rows = take_back(workspace, file)
    counts = Counter(row.result for row in rows)
    told = ", ".join(f"{result} {count:,}" for result, count in counts.items())
    print(f"Findings: {told}." if rows else f"No row of {file} says yes under Checked.")
    for row in rows:
        if row.why_refused:
            typer.echo(visible(row.why_refused), err=True)
    if counts["refused"]:
        raise typer.Exit(1)
