"""`demo` and `up`: the real DAGs on sample weeks."""

import os
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from sharedprint.errors import UsageError

app = typer.Typer()

DemoHomeOption = Annotated[
    Path, typer.Option("--home", metavar="DIR", help="The demo's own folder.")
]
PolicyOption = Annotated[
    Path | None,
    typer.Option(
        "--config",
        metavar="FILE",
        help="Start afresh under this file's rules. Its sources, symbols and servers are not used.",
    ),
]
PortOption = Annotated[
    int | None,
    typer.Option(min=1, max=65535, help="The port of the UI. Default: 8080, or else a free one."),
]
DEFAULT_HOME = Path("sharedprint-demo")


@app.command()
def demo(home: DemoHomeOption = DEFAULT_HOME, config: PolicyOption = None) -> None:
    """Run the real DAGs on four sample weeks, over SFTP on loopback."""
    _prepare()
    from sharedprint.demo.tour import run_demo

    run_demo(home, config)


@app.command()
def up(
    home: DemoHomeOption = DEFAULT_HOME, config: PolicyOption = None, port: PortOption = None
) -> None:
    """Start Airflow and its UI on loopback, with the DAGs and the samples. Ctrl-C stops it."""
    _prepare()
    from sharedprint.demo.tour import run_ui

    run_ui(home, config, port)


def _prepare() -> None:
    """Check for Airflow, and forget the variables that name a library's real data."""
    if not all(map(find_spec, ("airflow", "asyncssh", "psutil"))):
        raise UsageError(
            "This command needs Airflow: install sharedprint with its airflow extra,"
            " as in `pip install '.[airflow]'` in a checkout."
        )
    for name in ("SHAREDPRINT_CONFIG", "SHAREDPRINT_WAREHOUSE_URL"):
        os.environ.pop(name, None)
    # asyncssh names key types that it never uses here, and cryptography warns of each.
    warnings.filterwarnings("ignore", module="asyncssh")
