"""Part bibs from holdings."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sharedprint.config import Config
from sharedprint.marc import iso2709
from sharedprint.melvyl.sources import Sources
from sharedprint.melvyl.standalone.folder import Outputs, Summary, output_folder
from sharedprint.melvyl.standalone.inputs import Portion, portions
from sharedprint.melvyl.standalone.results import Results
from sharedprint.parallel import Progress, ordered_map

OUTPUTS = Outputs("split", files=("bibs.mrc", "holdings.mrc"), outcomes=("bibs", "holdings"))


def split_files(
    paths: Sequence[Path],
    out: Path,
    config: Config,
    advance: Progress,
    source: str | None = None,
) -> Summary:
    sources = Sources.of(config, source)
    with output_folder(out, OUTPUTS, paths, config.rules, advance) as folder:
        for results in ordered_map(partial(_split, sources), portions(paths, sources)):
            folder.add(results)
    return folder.summary


def _split(sources: Sources, portion: Portion) -> Results:
    results = Results()
    for entry, record in portion.records(results, sources):
        try:
            marc = iso2709.write(record)
        except iso2709.TooLong as error:
            results.reject(portion.place(entry), f"too long to write: {error}", record, entry.raw)
            continue
        kind = "holdings" if record.is_holdings else "bibs"
        results.outputs[f"{kind}.mrc"] += marc
        results.counts[kind] += 1
    return results
