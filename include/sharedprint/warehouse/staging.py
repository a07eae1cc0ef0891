"""Stage a load's files. Nothing staged is seen until the load is accepted."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from pathlib import Path

from sqlalchemy import Connection, insert

from sharedprint.config import Config
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.marc.reading import read_chunks
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import analyze, run
from sharedprint.warehouse.files import SourceFile
from sharedprint.warehouse.items import stage_items
from sharedprint.warehouse.loads import Counts, Load, create_load
from sharedprint.warehouse.tables import metadata, raw
from sharedprint.warehouse.versions import FileStager, Staged

Progress = Callable[[int], None]

# A delete is dated by its 005, a change by its file. So a record exported early in the week
# and deleted later in it would outlive its delete, unless that too takes the file date.
_DATE_THIS_WEEKS_DELETES = """
UPDATE raw_record SET effective_date = (SELECT file_date FROM raw_load WHERE load_id = :load_id)
WHERE version_id BETWEEN :first AND :last AND is_deleted
  AND changed >= :week_start AND changed < :file_date
  AND EXISTS (
    SELECT 1 FROM raw_record AS export
    WHERE export.record_key = raw_record.record_key AND export.load_id = :load_id
      AND NOT export.is_deleted AND export.changed <> '' AND export.changed < raw_record.changed)
"""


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
    if any(file.role == "deletes" for file in files):
        _date_this_weeks_deletes(connection, load)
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


def _date_this_weeks_deletes(connection: Connection, load: Load) -> None:
    run(
        connection,
        _DATE_THIS_WEEKS_DELETES,
        load_id=load.load_id,
        week_start=f"{load.file_date - timedelta(days=6):%Y%m%d}",
        file_date=f"{load.file_date:%Y%m%d}",
        **keys.version_range(load.load_id),
    )
