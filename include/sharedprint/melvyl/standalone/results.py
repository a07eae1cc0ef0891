"""What a worker makes of one portion of the input."""

from collections import Counter, defaultdict
from typing import NamedTuple

from sharedprint.findings import Finding
from sharedprint.marc.formats import marcxml
from sharedprint.marc.record import Record
from sharedprint.melvyl.rejects import write_reject


class FilePlace(NamedTuple):
    file: str
    member: str
    position: int


class Reject(NamedTuple):
    place: FilePlace
    record_id: str
    reason: str
    marc: bytes
    # The record's own bytes, when `marc` is only a stand-in.
    kept: bytes | None


class Note(NamedTuple):
    place: FilePlace
    record_id: str
    finding: Finding


def make_reject(
    place: FilePlace, reason: str, record: Record | None, raw: bytes = b"", record_id: str = ""
) -> Reject:
    record_id = record.record_id if record else record_id
    file = f"{place.file}/{place.member}" if place.member else place.file
    marc, is_whole = write_reject(record, reason, file, place.position, record_id)
    kept = None if is_whole else raw or (marcxml.write(record) if record else b"")
    return Reject(place, record_id, reason, marc, kept)


class Results:
    def __init__(self) -> None:
        self.read: dict[str, int] = {}
        self.counts: Counter[str] = Counter()
        self.outputs: defaultdict[str, bytearray] = defaultdict(bytearray)
        self.rejects: list[Reject] = []
        self.notes: list[Note] = []

    def reject(
        self, place: FilePlace, reason: str, record: Record | None, raw: bytes, record_id: str = ""
    ) -> None:
        self.rejects.append(make_reject(place, reason, record, raw, record_id))

    def note(self, place: FilePlace, record_id: str, finding: Finding) -> None:
        self.notes.append(Note(place, record_id, finding))
