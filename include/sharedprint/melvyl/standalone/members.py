"""A record as a member of a bib's group: one string of bytes that sorts into its place.

It is the bib's id, the 003, where the record was read, and the record, parted by NULs, which no
record holds. So a plain sort gives CDL's order: groups by id as text, members as they were read.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from sharedprint.marc.packing import pack, unpack
from sharedprint.marc.reading import Entry
from sharedprint.marc.record import Record
from sharedprint.melvyl.standalone.results import FilePlace

# Small enough for a worker to reuse its memory, instead of asking the system for more each time.
BATCH_BYTES = 128 << 10
# Some thirty thousand holdings. Past it, memory would grow with the file.
MAX_GROUP_BYTES = 16 << 20

BIB, HOLDINGS, BOUND_WITH = b"b", b"h", b"w"


@dataclass(slots=True)
class GroupMember:
    bib_id: bytes
    org_code: bytes
    origin: bytes  # the file's number, the position and the archive member
    kind: bytes
    packed: bytes

    @property
    def record(self) -> Record:
        return unpack(self.packed)

    def place(self, files: Sequence[str]) -> FilePlace:
        file_index, position, archive_member = self.origin.decode().split(" ", 2)
        return FilePlace(files[int(file_index)], archive_member, int(position))


class GroupBatch(NamedTuple):
    """One worker's share: whole groups of records, or part of a group too large to combine."""

    members: list[bytes]
    is_overflow: bool = False


def memberships(
    file_index: int, entry: Entry, record: Record, org_code: str, kind: bytes, bib_ids: list[str]
) -> list[bytes]:
    rest = b"\0%b\0%06d %012d %b\0%b\0%b" % (
        org_code.encode(),
        file_index,
        entry.position,
        entry.member.encode(),
        kind,
        pack(record),
    )
    return [bib_id.encode() + rest for bib_id in bib_ids]


def groups(members: list[bytes]) -> Iterator[list[GroupMember]]:
    """Those of one 001, as at CDL. Where several bibs have it, or none, the 003 parts them."""
    parsed = [GroupMember(*data.split(b"\0", 4)) for data in members]
    for _, same_id in groupby(parsed, attrgetter("bib_id")):
        group = list(same_id)
        if group[0].org_code == group[-1].org_code:
            yield group
        elif sum(member.kind == BIB for member in group) == 1:
            yield sorted(group, key=attrgetter("origin"))
        else:
            yield from (list(same) for _, same in groupby(group, attrgetter("org_code")))


def batches(members: Iterable[bytes]) -> Iterator[GroupBatch]:
    """Cut sorted members into portions of work, between groups."""
    batch: list[bytes] = []
    size = 0
    open_key, is_overflow = b"", False
    for member in members:
        # Once a batch is full, it takes only the rest of its last group.
        if open_key and not member.startswith(open_key):
            yield GroupBatch(batch, is_overflow)
            batch, size, open_key, is_overflow = [], 0, b"", False
        batch.append(member)
        size += len(member)
        if size < BATCH_BYTES:
            continue
        open_key = open_key or member.partition(b"\0")[0] + b"\0"
        if is_overflow or size > BATCH_BYTES + MAX_GROUP_BYTES:
            yield GroupBatch([each for each in batch if not each.startswith(open_key)])
            yield GroupBatch(
                [each for each in batch if each.startswith(open_key)], is_overflow=True
            )
            batch, size, is_overflow = [], 0, True
    yield GroupBatch(batch, is_overflow)
