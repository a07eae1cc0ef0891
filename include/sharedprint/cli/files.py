"""`split`, `combine` and `convert`: the Melvyl steps on files alone, with no warehouse."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sharedprint.cli.options import ConfigOption, DateOption, OutOption
from sharedprint.cli.paths import check_folder
from sharedprint.cli.progress import progress

app = typer.Typer()

Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="MARC in any form, plain or in an archive."),
]
SourceOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Use this source's 003s and layout. Default: all sources'."),
]


@app.command()
def split(
    files: Files, out: OutOption, source: SourceOption = None, config: ConfigOption = None
) -> None:
    """Part MARC files into bibs.mrc and holdings.mrc."""
    from sharedprint.config import load_config
    from sharedprint.melvyl.standalone.split import split_files

    check_folder(files, out, "bibs.mrc", "holdings.mrc")
    with progress("Splitting") as advance:
        summary = split_files(files, out, load_config(config), advance, source)
    _tell(summary, out, "Bibs: {bibs:,}. Holdings: {holdings:,}.")


@app.command()
def combine(
    files: Files, out: OutOption, source: SourceOption = None, config: ConfigOption = None
) -> None:
    """Join each bib and its holdings into one record, in combined.mrc."""
    from sharedprint.config import load_config
    from sharedprint.melvyl.standalone.combine import OVERSIZE, combine_files

    check_folder(files, out, "combined.mrc")
    with progress("Combining") as advance:
        summary = combine_files(files, out, load_config(config), advance, source)
    _tell(summary, out, "Combined: {combined:,}, with {holdings_combined:,} holdings.")
    if count := summary["combined_oversize"]:
        print(f"Too long for ISO 2709: {count:,}, in {OVERSIZE}. Keep it beside combined.mrc.")


@app.command()
def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Combined records, in any form.")],
    file_date: DateOption,
    out: OutOption,
    locations: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Valid locations: the columns institution and location."),
    ] = None,
    source: SourceOption = None,
    config: ConfigOption = None,
) -> None:
    """Convert combined records for Melvyl, into load.mrc, errors.mrc and rejects.mrc."""
    from sharedprint.config import load_config
    from sharedprint.melvyl.convert import Converter
    from sharedprint.melvyl.locations import read_locations
    from sharedprint.melvyl.standalone.convert import convert_file

    check_folder([file], out, "load.mrc", "errors.mrc")
    settings = load_config(config)
    table = read_locations(locations) if locations else None
    converter = Converter(settings, file_date, table, source)
    with progress("Converting") as advance:
        summary = convert_file(file, out, settings, converter, advance)
    _tell(summary, out, "Loaded: {loaded:,} ({loaded_with_errors:,} with errors).")


def _tell(summary: dict[str, Any], out: Path, outcomes: str) -> None:
    """`outcomes` is a template, filled from the summary."""
    read, rejected = summary["read"], summary["rejected"]
    print(f"Read: {read:,}. {outcomes.format(**summary)} Rejected: {rejected:,}.")
    for file, count in summary["files"].items():
        if not count:
            print(f"{typer.format_filename(file)} holds no records.")
    if findings := summary["findings_by_code"]:
        print("Findings:", ", ".join(f"{count:,} {code}" for code, count in findings.items()))
    for advice in summary.get("layout_advice", ()):
        print(advice)
    print(f"The files and report.json are in {typer.format_filename(out)}.")
