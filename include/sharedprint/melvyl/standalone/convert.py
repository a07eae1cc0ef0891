"""Convert a file of combined records into load, error and reject files."""

from functools import partial
from pathlib import Path

from sharedprint.config import Config
from sharedprint.melvyl.convert import Converter
from sharedprint.melvyl.standalone.folder import OVERSIZE_SUFFIX, Outputs, Summary, output_folder
from sharedprint.melvyl.standalone.inputs import Portion, portions
from sharedprint.melvyl.standalone.results import Results
from sharedprint.parallel import Progress, ordered_map

OUTPUTS = Outputs(
    "convert",
    files=("load.mrc", "errors.mrc"),
    outcomes=("loaded",),
    other_counts=("loaded_with_errors", "loaded_as_deletes"),
)


def convert_file(
    path: Path, out: Path, config: Config, converter: Converter, advance: Progress
) -> Summary:
    """What `combine` set aside beside the file is converted after it."""
    oversize = path.with_name(path.stem + OVERSIZE_SUFFIX)
    paths = [path, oversize] if oversize.is_file() else [path]
    with output_folder(out, OUTPUTS, paths, config.rules, advance) as folder:
        for results in ordered_map(partial(_convert, converter), portions(paths)):
            folder.add(results)
    return folder.summary


def _convert(converter: Converter, portion: Portion) -> Results:
    results = Results()
    for entry, record in portion.records(results):
        conversion = converter.convert(record)
        if not (conversion.marc and conversion.output):
            results.reject(portion.place(entry), conversion.reason, record, entry.raw)
            continue
        results.outputs["load.mrc"] += conversion.marc
        results.counts["loaded"] += 1
        if conversion.output.is_deleted:
            results.counts["loaded_as_deletes"] += 1
        if conversion.errors:
            results.outputs["errors.mrc"] += conversion.marc
            results.counts["loaded_with_errors"] += 1
            for error in conversion.errors:
                results.note(portion.place(entry), entry.record_id, error)
    return results
