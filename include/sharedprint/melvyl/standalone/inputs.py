"""Read the files named on the command line, a chunk at a time."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.marc.entry import NOT_MARC
from sharedprint.marc.layouts import unfold, with_layout_findings
from sharedprint.marc.reading import Chunk, Entry, read_chunks
from sharedprint.marc.record import Record
from sharedprint.melvyl.sources import Sources
from sharedprint.melvyl.standalone.results import FilePlace, Results


class Portion(NamedTuple):
    """A chunk, and which of the input files it is from."""

    file_index: int
    file: str
    chunk: Chunk

    def place(self, entry: Entry) -> FilePlace:
        return FilePlace(self.file, entry.member, entry.position)

    def records(
        self, results: Results, sources: Sources | None = None
    ) -> Iterator[tuple[Entry, Record]]:
        """The readable records. All are counted, and the others rejected."""
        are_deletes = sources and sources.holds_deletes(self.file)
        count = 0
        for entry in _unfolded(self.chunk.entries(), sources):
            count += 1
            record = entry.record
            if record is None:
                reason = f"unreadable: {entry.reason}"
                results.reject(self.place(entry), reason, None, entry.raw, entry.record_id)
                continue
            for finding in entry.findings:
                results.note(self.place(entry), entry.record_id, finding)
            if are_deletes or (entry.member and sources and sources.holds_deletes(entry.member)):
                record.mark_deleted()
            yield entry, record
        results.read[self.file] = count


def _unfolded(entries: Iterator[Entry], sources: Sources | None) -> Iterator[Entry]:
    """Without sources, the records are not an export, and have no layout."""
    if sources is None:
        return entries
    if sources.unfolding is None:
        return with_layout_findings(entries)
    sets = unfold(entries, sources.unfolding)
    return (entry for each in sets for entry in (each.entry, *each.holdings))


def portions(paths: Sequence[Path], sources: Sources | None = None) -> Iterator[Portion]:
    tags = sources.unfolding.tags if sources and sources.unfolding else {}
    for index, path in enumerate(paths):
        for chunk in _marc_chunks(path, tags):
            yield Portion(index, str(path), chunk)


def _marc_chunks(path: Path, tags: dict[str, str]) -> Iterator[Chunk]:
    """A wrong file is a mistake to put right, not a batch of bad records."""
    has_marc = has_content = False
    for chunk in read_chunks(path, tags):
        has_content = True
        has_marc = has_marc or any(NOT_MARC not in entry.reason for entry in chunk.entries())
        yield chunk
    if has_content and not has_marc:
        raise SharedPrintError(f"{path} is {NOT_MARC}.")
