"""`query`, `show` and `offer`: ask the warehouse. None of them changes what it holds."""

import sys
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sharedprint.cli.options import ConfigOption, HomeOption
from sharedprint.cli.paths import check_inputs
from sharedprint.errors import SharedPrintError, UsageError

if TYPE_CHECKING:
    from sharedprint.analysis.query import Table

app = typer.Typer()

# More matches than this are listed, a line each.
MAX_CARDS = 5

CsvOption = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
TableFileOption = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Write a .csv, .xlsx or .parquet file.")
]


# SQL may begin with a comment, which looks like an option.
@app.command(context_settings={"ignore_unknown_options": True})
def query(
    sql: Annotated[
        str | None, typer.Argument(metavar="[SQL]", help="One SELECT, or - for standard input.")
    ] = None,
    file: Annotated[
        str | None, typer.Option(metavar="PATH", help="A file of SQL, or an example's name.")
    ] = None,
    as_csv: CsvOption = False,
    out: TableFileOption = None,
    views: Annotated[bool, typer.Option("--views", help="List the views.")] = False,
    examples: Annotated[bool, typer.Option("--examples", help="List the examples.")] = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Run read-only SQL on the warehouse."""
    from sharedprint.analysis import output
    from sharedprint.analysis.query import read_only
    from sharedprint.pipeline.workspace import open_workspace

    if views or examples:
        _print(_catalogue(of_views=views))
        return
    statement = _statement(sql, file)
    output.check_destination(out, as_csv)
    with (
        open_workspace(home, config) as workspace,
        workspace.reading() as connection,
        read_only(connection, statement) as table,
    ):
        _write(table, out, as_csv, "Query")


@app.command()
def show(
    term: Annotated[
        list[str],
        typer.Argument(metavar="TERM...", help="in:ISSN, no:OCLC, l4:SYMBOL or words of a title."),
    ],
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Look titles up as in Connexion."""
    from sharedprint.analysis.search import search
    from sharedprint.analysis.title_card import title_card, title_list
    from sharedprint.pipeline.workspace import open_workspace

    typed = " ".join(term)
    with open_workspace(home, config) as workspace, workspace.reading() as connection:
        matches = search(connection, typed, limit=sys.maxsize)
        if not matches:
            raise SharedPrintError(f"No title in the warehouse matches {typed!r}.")
        if len(matches) > MAX_CARDS:
            _write(title_list(matches))
            return
        for match in matches:
            _print([*title_card(connection, match), ""])


@app.command()
def offer(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A spreadsheet of ISSNs or OCLC numbers and holdings."),
    ],
    as_csv: CsvOption = False,
    out: TableFileOption = None,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Say which offered volumes we need, and which we already keep."""
    from sharedprint.analysis import offers, output
    from sharedprint.analysis.offer_report import answer_lines, answer_table
    from sharedprint.analysis.offer_sheet import read_offers
    from sharedprint.pipeline.workspace import open_workspace

    output.check_destination(out, as_csv)
    check_inputs([file], [out])
    offered = read_offers(file)
    with open_workspace(home, config) as workspace, workspace.reading() as connection:
        answers = offers.check_offers(connection, workspace.config, offered, date.today())
        if out or as_csv:
            _write(answer_table(answers), out, as_csv, "Offer")
        else:
            _print(answer_lines(answers))


def _statement(sql: str | None, file: str | None) -> str:
    from sharedprint.analysis.query import read_query
    from sharedprint.text import decode_text

    if sql is None and file is not None:
        return read_query(file)
    if sql is None or file is not None:
        raise UsageError("Give either SQL or --file; `query --examples` lists some to start from.")
    if sql.startswith("--") and "\n" not in sql:
        raise UsageError(f"`query` has no option {sql!r}.")
    return decode_text(sys.stdin.buffer.read()) if sql == "-" else sql


def _catalogue(*, of_views: bool) -> list[str]:
    from sharedprint.analysis.query import examples, read_query, summary_of
    from sharedprint.warehouse.schema import view_definitions

    texts = view_definitions() if of_views else {name: read_query(name) for name in examples()}
    width = max(map(len, texts))
    return [f"{name:{width}}  {summary_of(sql)}" for name, sql in texts.items()]


def _write(table: "Table", out: Path | None = None, as_csv: bool = False, sheet: str = "") -> None:
    from sharedprint.analysis import output

    if out:
        print(f"Wrote {output.row_count(output.save(out, table, sheet))} to {out}.")
    elif as_csv:
        output.print_csv(sys.stdout.buffer, table)
    else:
        _print(output.table_lines(table))


def _print(lines: Iterable[str]) -> None:
    from sharedprint.analysis.output import visible

    encoding = sys.stdout.encoding
    for line in lines:
        print(visible(line).encode(encoding, "backslashreplace").decode(encoding))
