"""Explain holdings statements."""

import json
import os
import sys
from collections.abc import Iterator
from functools import partial
from io import BufferedReader
from typing import TYPE_CHECKING, Annotated, cast

import typer

from sharedprint.cli.options import ConfigOption, JsonOption
from sharedprint.text import decode_text, marked_encoding

if TYPE_CHECKING:
    from sharedprint.holdings import Gap, Statement

app = typer.Typer()
_encode = json.JSONEncoder(check_circular=False).encode

STATUS_MEANINGS = {
    "clean": "every character was understood",
    "warned": "read, but check the warnings",
    "refused": "not read as holdings",
}


@app.command()
def holdings(
    statement: Annotated[
        str | None, typer.Argument(metavar="[STATEMENT]", help='Such as "v.1-5,8(1950-1957)".')
    ] = None,
    as_json: JsonOption = False,
    config: ConfigOption = None,
    semicolon_is_gap: Annotated[
        bool,
        typer.Option("--semicolon-is-gap", help='Read ";" as a gap, as some libraries write it.'),
    ] = False,
) -> None:
    """Explain a holdings statement: what is held, and the gaps.

    With no statement, read one from each line of standard input and print one JSON line for each.
    """
    from sharedprint.holdings import parse_statement

    read = partial(parse_statement, semicolon_is_gap=semicolon_is_gap)
    if config:
        from sharedprint.config import load_config

        load_config(config)  # Nothing in it applies, but a wrong file is still reported.
    if statement is None:
        for lines in _batches(cast(BufferedReader, sys.stdin.buffer)):
            print("\n".join([_json(read(line)) for line in lines]), flush=True)
        return
    result = read(decode_text(os.fsencode(statement)))
    typer.echo(_json(result) if as_json else _explanation(result))


def _batches(stream: BufferedReader) -> Iterator[list[str]]:
    """The lines that have arrived. UTF-16 and UTF-32 cannot be cut at a byte, so are read whole."""
    chunk = stream.readline()
    if marked_encoding(chunk) not in (None, "utf-8-sig"):
        chunk += stream.read()
    while chunk:
        if text := decode_text(chunk):
            # Files joined with cat keep their byte-order marks.
            yield text.replace("\n\ufeff", "\n").removesuffix("\n").split("\n")
        chunk = stream.read1()
        if chunk and not chunk.endswith(b"\n"):
            chunk += stream.readline()


def _json(statement: "Statement") -> str:
    gaps = [
        {"level": gap.level, "from": gap.start, "to": gap.end, "text": gap.text}
        for gap in statement.gaps
    ]
    notes = statement.notes
    return _encode(
        {
            "statement": statement.text,
            "status": statement.status,
            "normalized": statement.normalized,
            "first_year": statement.first_year,
            "last_year": statement.last_year,
            "is_open": statement.is_open,
            "warnings": statement.warnings,
            "gaps": gaps,
            **({"notes": notes} if notes else {}),
        }
    )


def _explanation(statement: "Statement") -> str:
    rows = {
        "Statement": [statement.text],
        "Status": [f"{statement.status}: {STATUS_MEANINGS[statement.status]}"],
    }
    if statement.coverage:
        rows["Held"] = [statement.normalized]
        rows["Years"] = [_years(statement)]
        rows["Gaps"] = [_gap_line(gap) for gap in statement.gaps] or ["none"]
        rows["Notes"] = statement.notes
    elif statement.missing:
        rows["Missing"] = [statement.missing.display()]
    rows["Warnings"] = statement.warnings
    return "\n".join(
        f"{'' if at else label:<11}{line}"
        for label, lines in rows.items()
        for at, line in enumerate(lines)
    )


def _years(statement: "Statement") -> str:
    first, last = statement.first_year, statement.last_year
    if statement.is_open:
        return f"{first or 'an unstated year'} onward"
    if first == last:
        return str(first or "not stated")
    return f"{first or 'an unstated year'} to {last or 'an unstated year'}"


def _gap_line(gap: "Gap") -> str:
    unit = gap.level if gap.start == gap.end else f"{gap.level}s"
    return f"{gap.dated_text}  ({unit}{', to be reviewed' if gap.needs_review else ''})"
