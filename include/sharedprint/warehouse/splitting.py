"""Read a load's files, store their records, and part the load into pieces for staging."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Connection, insert

from sharedprint.config import Config
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.exports import read_export
from sharedprint.findings import Finding
from sharedprint.parallel import Progress, ordered_map
from sharedprint.primo.items import Item, ItemReject, read_items
from sharedprint.warehouse import keys, loads, unchanged
from sharedprint.warehouse.bulk import analyze
from sharedprint.warehouse.deriving import fingerprint
from sharedprint.warehouse.foreign_symbols import note_foreign_symbols
from sharedprint.warehouse.loads import Counts, Load
from sharedprint.warehouse.pieces import cut_into_pieces
from sharedprint.warehouse.repeats import note_repeats
from sharedprint.warehouse.source_files import SourceFile
from sharedprint.warehouse.tables import raw
from sharedprint.warehouse.versions import FilePart, FileReader, add_findings

_ITEMS_PER_PART = 5_000

Read = TypeVar("Read")


def split_load(
    connection: Connection,
    config: Config,
    home: Path,
    files: Sequence[SourceFile],
    progress: Progress,
) -> Load:
    if len(files) > keys.MAX_FILES_PER_LOAD:
        raise UsageError(f"A load can have at most {keys.MAX_FILES_PER_LOAD:,} files.")
    load = loads.create_load(connection, files, fingerprint(config, files[0].source))
    symbols: dict[str, int] = {}
    is_cut_short = False
    for ordinal, file in enumerate(files):
        reader = FileReader(config, file, load.load_id)
        offset = keys.first_version_id(load.load_id, ordinal)
        whole = _store_file(connection, reader, home / file.path, offset, progress)
        symbols = whole.symbols | symbols
        is_cut_short |= load.is_full and _is_cut_short(file, whole)
    loads.update_load(connection, load.load_id, is_cut_short=is_cut_short)
    analyze(connection, "raw_record")
    note_repeats(connection, load, config.sources[load.source].layout != "voyager")
    note_foreign_symbols(connection, config, load, symbols)
    cut_into_pieces(connection, load)
    return load._replace(is_cut_short=is_cut_short)


def _store_file(
    connection: Connection, reader: FileReader, path: Path, offset: int, progress: Progress
) -> FilePart:
    """Gives the tally and symbols of the whole file, without its rows."""
    whole = FilePart()
    is_first_load = not unchanged.has_records(connection, reader.file.source)
    for part in _parts(reader, path):
        start = offset + whole.tally["read_count"]
        part.rows.renumber(start)
        if not is_first_load:
            unchanged.share_versions(connection, part.rows)
        part.rows.insert(connection)
        for symbol, version_id in part.symbols.items():
            whole.symbols.setdefault(symbol, start + version_id)
        whole.tally += part.tally
        whole.is_truncated |= part.is_truncated
        whole.may_be_truncated |= part.may_be_truncated
        progress(part.tally["read_count"])
    place = {"load_id": reader.load_id, "file_id": reader.file.file_id}
    counts = Counts(**whole.tally)._asdict() | {"is_truncated": whole.is_truncated}
    connection.execute(insert(raw.load_file).values(**place, **counts))
    return whole


def _is_cut_short(file: SourceFile, whole: FilePart) -> bool:
    """Whether this file may lack records that its full load should have had."""
    if file.role == "deletes":
        return False
    read = whole.tally["read_count"]
    if not read:
        return file.role == "full"
    return whole.is_truncated or whole.may_be_truncated or read == whole.tally["unreadable_count"]


def _parts(reader: FileReader, path: Path) -> Iterator[FilePart]:
    """A file that cannot be read to its end gets a last reject, and the gate holds its load.

    Only what the readers say of the file counts so. Any other error, such as a dead worker or a
    failing disk, is the machine's: it fails the step, and nothing is stored.
    """
    faults: list[SharedPrintError] = []

    def until_fault(read: Callable[[], Iterable[Read]]) -> Iterator[Read]:
        try:
            yield from read()
        except SharedPrintError as fault:
            faults.append(fault)

    if reader.file.role == "items":
        notes: list[Finding] = []
        parts = _item_parts(reader, until_fault(lambda: read_items(path, notes)), notes)
    else:
        chunks = until_fault(lambda: read_export(path, reader.source))
        parts = ordered_map(reader.read_chunk, chunks)
    last_position = 0
    for part in parts:
        last_position = max(last_position, part.last_position)
        yield part
    for fault in faults:
        rest = FilePart(tally=Counter(unreadable_count=1), is_truncated=True)
        kind = "item" if reader.file.role == "items" else None
        reader.reject(rest, last_position + 1, "", str(fault), kind)
        yield rest


def _item_parts(
    reader: FileReader, rows: Iterator[Item | ItemReject], notes: list[Finding]
) -> Iterator[FilePart]:
    """The notes say which sheets and columns were read. They go on the file's first item."""
    numbered = enumerate(rows, 1)
    while some := list(islice(numbered, _ITEMS_PER_PART)):
        part = FilePart(last_position=some[-1][0])
        for position, row in some:
            reader.add_item(part, position, row)
            if notes and part.tally["item_count"]:
                add_findings(part.rows, raw.finding, part.tally["read_count"], notes)
                notes.clear()
        yield part
