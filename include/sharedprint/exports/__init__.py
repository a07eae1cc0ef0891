"""Read a source's export, whether it is MARC or a spreadsheet of holdings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from sharedprint.config.model import Source
from sharedprint.exports.sheet import is_holdings_sheet, read_sheet
from sharedprint.marc.reading import Chunk, Entry, is_marc, read_chunks

__all__ = ["is_holdings_sheet", "is_table", "read_export"]

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")
_ENTRIES_PER_CHUNK = 2_000


@dataclass
class _SheetChunk(Chunk):
    made: list[Entry] = field(default_factory=list)

    def entries(self) -> Iterator[Entry]:
        return iter(self.made)


def read_export(path: Path, source: Source) -> Iterator[Chunk]:
    if not is_table(path):
        yield from read_chunks(path, source.tags)
        return
    entries = read_sheet(path, source)
    while made := list(islice(entries, _ENTRIES_PER_CHUNK)):
        yield _SheetChunk(made[0].position, made=made)


def is_table(path: Path) -> bool:
    """By its content, or by its name, so that a table without our columns is told what it lacks."""
    return not is_marc(path) and (path.suffix.lower() in _TABLE_SUFFIXES or is_holdings_sheet(path))
