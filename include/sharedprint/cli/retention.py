"""Translate legacy retention codes in a file of holdings, for loading back into the catalogue."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sharedprint.cli.options import ConfigOption, OutOption
from sharedprint.cli.paths import check_folder
from sharedprint.cli.progress import progress

if TYPE_CHECKING:
    from sharedprint.config.model import Retention
    from sharedprint.melvyl.standalone.inputs import Portion
    from sharedprint.melvyl.standalone.results import Results

app = typer.Typer()

TRANSLATED = "translated.mrc"
OUTCOMES = {
    "translated": "translated",
    "already_translated": "already translated",
    "untranslatable": "with a code that needs a cataloguer",
    "without_code": "without a code",
    "skipped": "bibs or deletes skipped",
}


@app.command()
def retention(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Holdings, in any MARC form.")],
    out: OutOption,
    config: ConfigOption = None,
) -> None:
    """Translate legacy r= codes in 852 into the 008, and write the changed records."""
    from sharedprint.config import load_config
    from sharedprint.melvyl.standalone.folder import Outputs, output_folder
    from sharedprint.melvyl.standalone.inputs import portions

    check_folder([file], out, TRANSLATED)
    settings = load_config(config)
    layout = Outputs("retention", files=(TRANSLATED,), outcomes=tuple(OUTCOMES))
    with (
        progress("Translating") as advance,
        output_folder(out, layout, [file], settings.rules, advance) as folder,
    ):
        for portion in portions([file]):
            folder.add(_translate(portion, settings.retention))

    summary = folder.summary
    outcomes = ", ".join(f"{summary[name]:,} {words}" for name, words in OUTCOMES.items())
    print(f"{summary['read']:,} records read: {outcomes}, {summary['rejected']:,} rejected.")
    if findings := summary["findings_by_code"]:
        print("Findings:", ", ".join(f"{count:,} {code}" for code, count in findings.items()))
    print(f"{TRANSLATED} and report.json are in {typer.format_filename(out)}.")


def _translate(portion: "Portion", settings: "Retention") -> "Results":
    from sharedprint.holdings.retention import read_policy, translate
    from sharedprint.marc import iso2709
    from sharedprint.melvyl.standalone.results import Results

    results = Results()
    for entry, record in portion.records(results):
        if record.is_deleted or not record.is_holdings:
            results.counts["skipped"] += 1
            continue
        policy = read_policy(record, settings)
        for finding in policy.findings:
            results.note(portion.place(entry), record.record_id, finding)
        if policy.legacy_code is None:
            results.counts["without_code"] += 1
        elif not (translation := translate(record, settings)).is_changed:
            results.counts["already_translated" if translation.is_known else "untranslatable"] += 1
        else:
            try:
                results.outputs[TRANSLATED] += iso2709.write(translation.record)
                results.counts["translated"] += 1
            except iso2709.TooLong as error:
                reason = f"too long to write: {error}"
                results.reject(portion.place(entry), reason, record, entry.raw)
    return results
