"""Read MARC files of any form, told by content. One bad record never costs its neighbours."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from sharedprint.findings import Finding
from sharedprint.marc.archives import Stream, members
from sharedprint.marc.entry import NOT_MARC, Entry, Unreadable, excerpt
from sharedprint.marc.formats import binary, marcjson, marcxml, mrk
from sharedprint.marc.formats.framing import Frame, is_padding, strip_padding
from sharedprint.marc.record import Record
from sharedprint.text import marked_encoding

__all__ = ["Chunk", "Entry", "read_chunks", "read_file"]

CHUNK_BYTES = 1 << 20
# Bounds a chunk of tiny frames, each of which still makes a whole entry.
CHUNK_FRAMES = 10_000
# How far a full chunk may grow to keep a bib with the holdings records that follow it.
MAX_FOLLOWERS = 500


class _Run(NamedTuple):
    """Frames of one member, and how to read them."""

    member: str
    frames: list[Frame]
    parse: Callable[[bytes, list[Finding]], Record] = binary.parse
    salvage_id: Callable[[bytes], str] = binary.salvage_id


@dataclass
class Chunk:
    """About a megabyte of records, cut apart but not yet parsed, to hand to another process."""

    first_position: int
    runs: list[_Run] = field(default_factory=list)

    def entries(self) -> Iterator[Entry]:
        position = self.first_position
        for run in self.runs:
            member, frames, parse, _ = run
            for frame in frames:
                if isinstance(frame, bytes):
                    findings: list[Finding] = []
                    try:
                        record = parse(frame, findings)
                    except Unreadable as problem:
                        yield _unreadable(position, run, problem, frame)
                    else:
                        yield Entry(position, record, frame, findings, member)
                else:
                    yield _unreadable(position, run, frame, frame.raw)
                position += 1


def read_file(path: Path) -> Iterator[Entry]:
    for chunk in read_chunks(path):
        yield from chunk.entries()


def read_chunks(path: Path, tags: Mapping[str, str] = MappingProxyType({})) -> Iterator[Chunk]:
    """`tags` gives MARC's tags for longer ones, which only MARCXML can have."""
    chunk, size, count, overflow = Chunk(1), 0, 0, 0
    for run, frames in _framed_members(path, tags):
        for frame in frames:
            if size >= CHUNK_BYTES or count >= CHUNK_FRAMES:
                overflow += 1
                if overflow > MAX_FOLLOWERS or not _is_follower(run, frame):
                    yield chunk
                    chunk, size, count, overflow = Chunk(chunk.first_position + count), 0, 0, 0
                    run = run._replace(frames=[])
            if not run.frames:
                chunk.runs.append(run)
            run.frames.append(frame)
            size += len(frame if isinstance(frame, bytes) else frame.raw)
            count += 1
    if count:
        yield chunk


def is_marc(path: Path) -> bool:
    """Whether the file, or its first member, begins as MARC does."""
    with closing(members(path)) as found:
        _, content = next(found, ("", None))
        head = strip_padding(content.peek(4096)) if isinstance(content, Stream) else b""
    return any(form.is_this_format(head) for form in (binary, marcxml, mrk, marcjson))


def _is_follower(run: _Run, frame: Frame) -> bool:
    """True for a holdings record with no bib id, which belongs to the bib before it."""
    try:
        return isinstance(frame, bytes) and run.parse(frame, []).lacks_bib_id
    except Unreadable:
        return False


def _unreadable(position: int, run: _Run, problem: Unreadable, raw: bytes) -> Entry:
    salvaged = excerpt(run.salvage_id(raw)).strip()
    return Entry(
        position,
        None,
        raw,
        member=run.member,
        reason=problem.reason,
        is_truncated=problem.is_truncated,
        salvaged_id=salvaged,
    )


def _framed_members(path: Path, tags: Mapping[str, str]) -> Iterator[tuple[_Run, Iterator[Frame]]]:
    for name, content in members(path):
        if isinstance(content, Unreadable):
            yield _Run(name, []), iter([content])
        else:
            yield _frame(name, content, tags)


def _frame(name: str, stream: Stream, tags: Mapping[str, str]) -> tuple[_Run, Iterator[Frame]]:
    blocks = _ascii_compatible(stream)
    first = next((block for block in blocks if not is_padding(block)), b"")
    head = strip_padding(first)
    blocks = chain([first], blocks)
    if not head or binary.is_this_format(head):
        return _Run(name, []), binary.frames(blocks)
    if marcxml.is_this_format(head):
        long_tags = {own: tag for own, tag in tags.items() if len(own) > 3}
        encoding = marcxml.declared_encoding(head)
        parse = partial(marcxml.parse, encoding=encoding, long_tags=long_tags)
        return _Run(name, [], parse, marcxml.salvage_id), marcxml.frames(blocks)
    for form in (mrk, marcjson):
        if form.is_this_format(head):
            return _Run(name, [], form.parse, form.salvage_id), form.frames(blocks)
    return _Run(name, []), iter([Unreadable(NOT_MARC, first)])


def _ascii_compatible(stream: Stream) -> Iterator[bytes]:
    """The blocks as they are, but for UTF-16 and UTF-32, which become UTF-8."""
    encoding = marked_encoding(stream.peek(16))
    if encoding is None or encoding == "utf-8-sig":
        return stream.blocks()
    return map(str.encode, codecs.iterdecode(stream.blocks(), encoding, "replace"))
