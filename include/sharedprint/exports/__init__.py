"""Read a source's export, whether it is MARC or a spreadsheet of holdings."""

from collections.abc import Iterator
from pathlib import Path

from sharedprint.config.model import Source
from sharedprint.marc.reading import Chunk, read_chunks

__all__ = ["read_export"]


def read_export(path: Path, source: Source) -> Iterator[Chunk]:
    return read_chunks(path, source.tags)
