"""Stage a load's files. Nothing staged is seen until the load is accepted."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sqlalchemy import Connection, insert

from sharedprint.config import Config
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.marc.reading import read_chunks
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import analyze
from sharedprint.warehouse.files import SourceFile
from sharedprint.warehouse.items import stage_items
from sharedprint.warehouse.loads import Counts, Load, create_load
from sharedprint.warehouse.repeats import note_repeats
from sharedprint.warehouse.tables import metadata, raw
from sharedprint.warehouse.versions import FileStager, Staged

Progress = Callable[[int], None]


def stage_load(
    connection: Connection,
    config: Config,
    home: Path,
    files: Sequence[SourceFile],
    progress: Progress,
) -> Load:
    if len(files) > keys.MAX_FILES_PER_LOAD:
        raise UsageError(f"A load can have at most {keys.MAX_FILES_PER_LOAD:,} files.")
    load = create_load(connection, files)
    for ordinal, file in enumerate(files):
        first_version_id = keys.first_version_id(load.load_id, ordinal)
        stager = FileStager(config, file, load.load_id, first_version_id)
        _stage_file(connection, stager, home / file.path, progress)
    analyze(connection, *(name for name in metadata.tables if name.startswith(("raw", "stage"))))
    note_repeats(connection, load)
    return load


def _stage_file(connection: Connection, stager: FileStager, path: Path, progress: Progress) -> None:
    tally: Counter[str] = Counter()
    is_truncated = False
    for staged in _read(stager, path):
        staged.rows.insert(connection)
        tally += staged.tally
        is_truncated |= staged.is_truncated
        progress(staged.tally["read_count"])
    place = {"load_id": stager.load_id, "file_id": stager.file.file_id}
    counts = Counts(**tally)._asdict()
    connection.execute(insert(raw.load_file).values(**place, **counts, is_truncated=is_truncated))


def _read(stager: FileStager, path: Path) -> Iterator[Staged]:
    """A file that cannot be read on ends in a reject, and the gate holds its load."""
    last_position = 0
    try:
        if stager.file.role == "items":
            parts = stage_items(stager, path)
        else:
            parts = ordered_map(stager.stage_chunk, read_chunks(path))
        for staged in parts:
            last_position = max(last_position, staged.last_position)
            yield staged
    except SharedPrintError as error:
        rest = Staged(tally=Counter(read_count=1, unreadable_count=1), is_truncated=True)
        stager.reject(rest, last_position + 1, "", str(error), b"")
        yield rest
