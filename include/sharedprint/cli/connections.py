"""`connections`: try the SFTP servers."""

import typer

from sharedprint.cli.options import ConfigOption, HomeOption

app = typer.Typer()


@app.command()
def connections(home: HomeOption = None, config: ConfigOption = None) -> None:
    """Log in to each SFTP server and look at its folder. Nothing is fetched or sent."""
    from sharedprint.config import load_config
    from sharedprint.pipeline.connections import try_connections
    from sharedprint.transfer import connect_from_environment

    levels = set()
    for level, sentence in try_connections(load_config(config, home), connect_from_environment):
        print(f"{level:5} {sentence}", flush=True)
        levels.add(level)
    if not levels:
        print("The configuration names no Connection.")
    if "mend" in levels:
        raise typer.Exit(1)
