"""Export the Voyager-specific sections of Primo's normalised record."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from sharedprint.atomic import atomic_file
from sharedprint.cli.options import ConfigOption, HomeOption
from sharedprint.cli.paths import check_inputs
from sharedprint.errors import SharedPrintError

if TYPE_CHECKING:
    from sharedprint.config import Config
    from sharedprint.marc.record import Record
    from sharedprint.primo.availability import Availability

app = typer.Typer()


@app.command()
def primo(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Primo extracts. Default: the warehouse's bibs."),
    ] = None,
    source: Annotated[
        str | None, typer.Option("--source", metavar="NAME", help="The source of the bibs.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="The file to write. Default: standard output."),
    ] = None,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Write Primo's normalised sections, as one line of JSON for each bib."""
    if files:
        _export_files(files, source, out, home, config)
    else:
        _export_warehouse(source, out, home, config)


def _export_files(
    files: list[Path], source: str | None, out: Path | None, home: Path | None, path: Path | None
) -> None:
    from sharedprint.config import load_config
    from sharedprint.primo.extracts import Extracts

    config = load_config(path, home)
    if source:
        config.source(source)
    check_inputs(files, [out])
    extracts = Extracts(config, source, _tell)
    with _output(out) as stream:
        written = _write(stream, extracts.bibs(files), config)
        if not written and list(extracts.skipped) == ["rejected"]:
            raise SharedPrintError("No record could be read.")
    skipped = "".join(f", {count:,} {outcome}" for outcome, count in extracts.skipped.items())
    _tell(f"Records: {written:,} written{skipped}.")


def _export_warehouse(
    source: str | None, out: Path | None, home: Path | None, path: Path | None
) -> None:
    from sharedprint.pipeline.availability import bibs_with_availability
    from sharedprint.pipeline.workspace import open_workspace

    with open_workspace(home, path) as workspace:
        if source:
            workspace.source(source)
        with _output(out) as stream:
            written = _write(stream, bibs_with_availability(workspace, source), workspace.config)
    _tell(f"Records: {written:,} written.")


def _write(
    stream: BinaryIO, bibs: "Iterable[tuple[str, Record, list[Availability]]]", config: "Config"
) -> int:
    from sharedprint.primo.normalized import normalize

    written = 0
    for source, bib, availability in bibs:
        sections = normalize(bib, availability, source, config.primo)
        stream.write(f"{json.dumps(sections, ensure_ascii=False)}\n".encode())
        written += 1
    return written


@contextmanager
def _output(out: Path | None) -> Iterator[BinaryIO]:
    """A file appears only when it is whole. A pipe or device is written in place."""
    if out is None:
        yield sys.stdout.buffer
    elif out.exists() and not out.is_file():
        with out.open("wb") as stream:
            yield stream
    else:
        with atomic_file(out.resolve()) as stream:
            yield stream


def _tell(message: str) -> None:
    print(message, file=sys.stderr)
