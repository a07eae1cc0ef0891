"""Options that several commands share."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config", metavar="FILE", help="The configuration file (or SHAREDPRINT_CONFIG)."
    ),
]
HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home",
        metavar="DIR",
        help="The folder of stored data (or SHAREDPRINT_HOME). Default: ./sharedprint-home.",
    ),
]
OutOption = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date of the form YYYY-MM-DD.") from None


DateOption = Annotated[
    date, typer.Option("--date", parser=parse_date, metavar="YYYY-MM-DD", help="The file date.")
]
ForceOption = Annotated[bool, typer.Option("--force", help="Pass every gate and guard.")]
DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Say what would happen, and keep nothing.")
]
