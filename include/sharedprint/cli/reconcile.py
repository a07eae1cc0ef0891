"""`reconcile`: compare a registry's own copy with what we keep."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sharedprint.cli.options import ConfigOption, HomeOption

app = typer.Typer()

_HEADER = ("symbol", "oclc_number", "difference", "detail", "issn")


@app.command()
def reconcile(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="LHRs from OCLC, or PAPR's list.")
    ],
    receiver: Annotated[str, typer.Option(metavar="NAME", help="oclc or papr.")],
    symbols: Annotated[
        list[str] | None,
        typer.Option("--symbol", help="Compare this symbol. Default: those in the files."),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    repair: Annotated[
        bool, typer.Option("--repair", help="Build a batch of what is missing or different.")
    ] = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """List what is missing, extra or different at OCLC or PAPR."""
    from sharedprint.analysis.output import print_csv, table_lines
    from sharedprint.analysis.query import Table
    from sharedprint.pipeline import reconciling
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        result = reconciling.reconcile(workspace, receiver.lower(), files, symbols or ())
        batches = reconciling.repair(workspace, result) if repair else []
    table = Table(list(_HEADER), ([*row[: len(_HEADER)]] for row in result.differences))
    if as_csv:
        print_csv(sys.stdout.buffer, table)
    elif result.differences:
        print("\n".join(table_lines(table)))
    for sentence in [result.summary, *(batch.summary for batch in batches)]:
        typer.echo(sentence, err=as_csv)
    if any(batch.status == "held" for batch in batches):
        raise typer.Exit(1)
