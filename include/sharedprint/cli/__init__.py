"""The command line.

Each module here has a Typer `app`. A command imports its work when it runs, so that light
commands start without Airflow, pandas or Great Expectations.
"""

import gc
import io
import os
import sys
from importlib import import_module
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from sharedprint import release
from sharedprint.errors import SharedPrintError, UsageError

# The modules whose commands `--help` lists under each heading.
COMMAND_MODULES = {
    "To try it": ("demo",),
    "For the engineer who sets it up": ("setup", "connections"),
    "For whoever runs the week": ("run", "loads", "batches", "reconcile", "retire"),
    "For librarians": ("commit", "holdings", "validate", "checked", "retention", "files",
    ),
    "For analysts": ("analysis", "primo"),
}  # fmt: skip


class _GroupedHelp(TyperGroup):
    """Typer groups commands only in its boxed help, which is slow to start and hard to copy."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for heading in COMMAND_MODULES:
            rows = [
                (name, command.get_short_help_str(limit=200))
                for name, command in self.commands.items()
                if _heading_of(command) == heading
            ]
            with formatter.section(heading):
                formatter.write_dl(rows)


def _heading_of(command: Any) -> str:
    module = command.callback.__module__.rpartition(".")[2]
    return next(heading for heading, modules in COMMAND_MODULES.items() if module in modules)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"sharedprint {release()}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Tell OCLC, PAPR and JRNL what a library has promised to keep, from its own exports."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=_GroupedHelp,
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in chain.from_iterable(COMMAND_MODULES.values()):
        app.add_typer(import_module(f"sharedprint.cli.{name}").app)
    return app


def main() -> None:
    # Records make millions of short-lived objects and no cycles, so collect seldom.
    gc.set_threshold(50_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A title must not stop a command on a terminal that lacks its letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app()(prog_name="sharedprint")
    except SharedPrintError as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants; keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"{place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(1)
    finally:
        # Spares the exit a last search through everything that was imported.
        gc.freeze()
