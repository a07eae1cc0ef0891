"""`init`, `doctor` and `rules`: set an installation up, and check it."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from sharedprint.cli.options import ConfigOption, HomeOption
from sharedprint.errors import UsageError

app = typer.Typer()


@app.command()
def init(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Default: sharedprint.toml in the home folder."),
    ] = None,
    layout: Annotated[
        Literal["voyager", "alma", "scsb", "sequence", "sheet"] | None,
        typer.Option(case_sensitive=False, help="Where your export has its holdings."),
    ] = None,
    symbol: Annotated[str, typer.Option(help="Your shared print symbol at OCLC.")] = "",
    campus_symbol: Annotated[str, typer.Option(help="Your primary symbol at OCLC.")] = "",
    programs: Annotated[
        list[str] | None, typer.Option("--program", help="A program that 583 $f may name.")
    ] = None,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Write a configuration to edit: UCLA's in full, or with any option a short one for you."""
    from sharedprint.atomic import atomic_file
    from sharedprint.config.loading import CONFIG_NAME, default_config_text, find_home
    from sharedprint.config.starter import starter_text

    path = file or config or find_home(home) / CONFIG_NAME
    path = path / CONFIG_NAME if path.is_dir() else path
    if path.exists():
        raise UsageError(f"{path} exists already; edit it, or name another file.")
    text = default_config_text()
    if layout or symbol or campus_symbol or programs:
        text = starter_text(layout or "voyager", symbol, campus_symbol, programs or [])
    with atomic_file(path) as stream:
        stream.write(text.encode())
    print(f"Wrote {path}. Edit it, then check it with `sharedprint doctor`.")


@app.command()
def doctor(home: HomeOption = None, config: ConfigOption = None) -> None:
    """Check the configuration, the database and the folders, and say what to mend."""
    from sharedprint.pipeline.doctor import examine
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, config) as workspace:
        verdicts = list(examine(workspace, config))
    for level, sentence in verdicts:
        print(f"{level:5} {sentence}")
    if any(level == "mend" for level, _ in verdicts):
        raise typer.Exit(1)


@app.command()
def rules(config: ConfigOption = None) -> None:
    """List every rule with its severity under this configuration, as a Markdown table."""
    from sharedprint.config import load_config
    from sharedprint.quality.rule_list import rules_table

    print(rules_table(load_config(config)))
