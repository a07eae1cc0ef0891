"""Check a file of LHRs from anywhere."""

import json
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from sharedprint.cli.options import ConfigOption, HomeOption, JsonOption
from sharedprint.cli.paths import check_inputs
from sharedprint.findings import RULES

if TYPE_CHECKING:
    from sharedprint.quality.lhr_rules.validation import FileFinding, Validation

app = typer.Typer()

# Warnings often repeat on every record, and would bury what blocks.
EXAMPLES_PER_RULE = 5
EXCERPT_LENGTH = 160
_NO_CONFIGURATION = "the default configuration, UCLA's; give your own with --home or --config"


@app.command()
def validate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="LHRs, in any MARC form.")],
    receiver: Annotated[
        Literal["oclc", "papr"] | None,
        typer.Option(
            "--receiver",
            case_sensitive=False,
            help="Who is to get the file. Default: whoever its name shows, else both.",
        ),
    ] = None,
    show_all: Annotated[
        bool, typer.Option("--all", help="List every warning and note, not just the first few.")
    ] = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
    config: ConfigOption = None,
) -> None:
    """Check LHRs against the rules of OCLC and PAPR. Exits with 1 if any would be refused."""
    from sharedprint.config import load_config
    from sharedprint.config.loading import find_config
    from sharedprint.quality.lhr_rules.validation import Validation

    check_inputs([file])
    settings = load_config(config, home)
    # The whole catalogue is slow to import, and needed only for a code that is not an LHR rule's.
    if settings.rules.keys() - RULES.keys():
        from sharedprint.quality.rule_list import check_rule_codes

        check_rule_codes(settings)
    validation = Validation(file, settings, date.today(), receiver)
    used = find_config(config, home) or _NO_CONFIGURATION
    print(f"Symbols and programs are those of {used}.", file=sys.stderr if as_json else sys.stdout)
    if as_json:
        _print_json(validation)
    else:
        _print_findings(validation.findings(), show_all)
        print(_verdict(validation))
    if not validation.is_valid:
        raise typer.Exit(1)


def _print_json(validation: "Validation") -> None:
    # The findings wait on disk: memory stays flat, and a failure prints no half document.
    with tempfile.TemporaryFile("w+", encoding="ascii") as findings:
        for number, finding in enumerate(validation.findings()):
            findings.write(f"{',' if number else ''}\n{json.dumps(finding._asdict())}")
        summary = {
            "file": str(validation.path),
            "receiver": validation.receiver,
            "is_valid": validation.is_valid,
            "records": validation.records,
            "blocked_records": validation.blocked_records,
            "counts": validation.severities,
        }
        sys.stdout.write(f'{json.dumps(summary).removesuffix("}")}, "findings": [')
        findings.seek(0)
        shutil.copyfileobj(findings, sys.stdout)
        sys.stdout.write("\n]}\n")


def _print_findings(findings: "Iterable[FileFinding]", show_all: bool) -> None:
    counts: Counter[tuple[str, str]] = Counter()
    position, unlisted = None, 0
    for finding in findings:
        kind = (finding.severity, finding.code)
        counts[kind] += 1
        if not show_all and finding.severity != "blocking" and counts[kind] > EXAMPLES_PER_RULE:
            unlisted += 1
            continue
        if finding.position != position:
            position = finding.position
            _print_safely(f"Record {position} ({finding.record_id or 'no id'})")
        refusers = f" [blocks {', '.join(finding.blocks).upper()}]" if finding.blocks else ""
        _print_safely(f"  {finding.severity} {finding.code}{refusers}: {finding.message}")
        if finding.excerpt:
            _print_safely(f"    > {finding.excerpt[:EXCERPT_LENGTH]}")
    if counts:
        print()
    for (severity, code), count in sorted(counts.items(), key=lambda each: _rank(*each)):
        print(f"{count:>8,}  {severity:<8}  {code}")
    if unlisted:
        print(f"{unlisted:,} of these are not listed above; --all lists them.")


def _rank(kind: tuple[str, str], count: int) -> tuple[int, int]:
    return ("blocking", "warning", "note").index(kind[0]), -count


def _print_safely(line: str) -> None:
    """A record's text must not steer the terminal, nor fail on one that lacks its letters."""
    printable = "".join(each if each.isprintable() else " " for each in line)
    encoding = sys.stdout.encoding or "utf-8"
    print(printable.encode(encoding, "backslashreplace").decode(encoding))


def _verdict(validation: "Validation") -> str:
    receivers = validation.receiver.upper() if validation.receiver else "OCLC and PAPR"
    return (
        f"{'Passed' if validation.is_valid else 'Failed'}, checked for {receivers}. "
        f"Records: {validation.records:,} read, {validation.blocked_records:,} blocked."
    )
