"""`commit`: make commitments, and record reviews, from a sheet."""

from collections import defaultdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sharedprint.cli.options import ConfigOption, HomeOption, OutOption, parse_date
from sharedprint.cli.paths import check_folder
from sharedprint.errors import UsageError

if TYPE_CHECKING:
    from sharedprint.config import Config
    from sharedprint.disclosure.new_notes import Terms
    from sharedprint.pipeline.committing import Commitments

app = typer.Typer()

ROWS_SHOWN = 20


@app.command()
def commit(
    sheet: Annotated[Path, typer.Argument(metavar="SHEET", help="A CSV, TSV or xlsx file.")],
    program: Annotated[
        list[str], typer.Option(metavar="NAME", help="The program, for 583 $f. May be repeated.")
    ],
    until: Annotated[
        str, typer.Option(metavar="DATE", help="The last day, as YYYY-MM-DD; or permanent.")
    ],
    out: OutOption,
    made_on: Annotated[
        date | None,
        typer.Option(
            "--date", parser=parse_date, metavar="YYYY-MM-DD", help="For 583 $c. Default: today."
        ),
    ] = None,
    url: Annotated[str, typer.Option(help="The program's public page, for 583 $u.")] = "",
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Add commitments to chosen holdings records, to load into the catalogue.

    The sheet names each record by source and holdings_id. Its other columns are optional: volumes
    (part of the run), owner (for 561), and for a shelf review review_level, review_date, missing
    and condition.
    """
    from sharedprint.pipeline.committing import RECORDS, REPORT, commit_sheet
    from sharedprint.pipeline.workspace import open_workspace

    check_folder([sheet], out, RECORDS, REPORT)
    with open_workspace(home, config) as workspace:
        terms = _terms(workspace.config, program, until, made_on or date.today(), url)
        result = commit_sheet(workspace, sheet, terms, out)
    _print_result(result)
    if result.records:
        print(f"Load {out / RECORDS} into the catalogue. {REPORT} beside it has every row.")
    else:
        print(f"There is nothing to load. {out / REPORT} has every row.")


def _terms(config: "Config", programs: list[str], until: str, made_on: date, url: str) -> "Terms":
    from sharedprint.disclosure.new_notes import Terms
    from sharedprint.holdings.fields.actions import plain_term, read_retention

    end = read_retention(until)
    if end is None:
        raise UsageError(f'--until {until!r} is neither a date like 2035-12-31 nor "permanent".')
    if made_on > date.today():
        raise UsageError(f"--date {made_on} is in the future.")
    if isinstance(end, date) and end <= date.today():
        raise UsageError(f"--until {end} is not in the future.")
    if not all(map(plain_term, programs)):
        raise UsageError("--program needs the name of a program.")
    spellings = {plain_term(name): name for name in config.programs.known}
    names = [spellings.get(plain_term(name), name) for name in config.programs.required + programs]
    return Terms(list(dict.fromkeys(names)), end, made_on, url)


def _print_result(result: "Commitments") -> None:
    from sharedprint.spreadsheets.reading import place_of

    print(result.columns)
    refused = [row for row in result.rows if row["outcome"] == "refused"]
    for row in refused[:ROWS_SHOWN]:
        place = place_of(row["sheet"], row["line"])
        print(f"Refused {place}, holdings {row['holdings_id'] or '?'}: {row['reason']}.")
    if len(refused) > ROWS_SHOWN:
        print(f"Refused {len(refused) - ROWS_SHOWN:,} more.")
    warned = defaultdict(list)
    for row in result.rows:
        for warning in row.get("warnings", ()):
            warned[warning].append(place_of(row["sheet"], row["line"]))
    commonest = sorted(warned.items(), key=lambda each: -len(each[1]))
    for warning, (first, *others) in commonest[: ROWS_SHOWN // 2]:
        more = f" and {len(others):,} more" if others else ""
        print(f"Warning on {first}{more}: {warning}")
    summary = "Rows: {read:,} read, {committed:,} committed, {reviewed:,} only reviewed,"
    print(f"{summary} {{refused:,}} refused.".format(**result.counts()))
