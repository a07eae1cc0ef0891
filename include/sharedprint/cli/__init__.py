"""The command line.

Each module here has a Typer `app`. A command imports its work when it runs, so that light
commands start without Airflow, pandas or Great Expectations.
"""

import gc
import io
import os
import sys
from importlib import import_module

import typer

from sharedprint.errors import SharedPrintError, UsageError

COMMAND_MODULES = (
    "demo", "setup", "connections", "run", "loads", "batches", "files", "holdings",
    "retention", "validate", "primo", "analysis",
)  # fmt: skip


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Disclose shared print commitments to OCLC, PAPR and JRNL from Voyager exports.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in COMMAND_MODULES:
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
