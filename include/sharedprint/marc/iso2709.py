"""Frame records as ISO 2709."""

from sharedprint.errors import SharedPrintError
from sharedprint.marc.record import Record

MAX_FIELD = 9_999
MAX_RECORD = 99_999


class TooLong(SharedPrintError):
    """A record or field does not fit the lengths that ISO 2709 can state."""


def write(record: Record) -> bytes:
    """The record as UTF-8 ISO 2709. It is never cut: what does not fit raises `TooLong`."""
    entries = []
    offset = 0
    for tag, value in zip(record.tags, record.values, strict=True):
        length = len(value) + 1
        if length > MAX_FIELD:
            raise TooLong(f"field {tag} has {length:,} bytes; the limit is {MAX_FIELD:,}")
        entries.append(f"{tag}{length:04}{offset:05}")
        offset += length
    base = 25 + 12 * len(entries)
    size = base + offset + 1
    if size > MAX_RECORD:
        raise TooLong(f"the record has {size:,} bytes; the limit is {MAX_RECORD:,}")
    leader = record.leader
    head = f"{size:05}{leader[5:9]}a22{base:05}{leader[17:20]}4500{''.join(entries)}"
    return b"\x1e".join([head.encode("ascii"), *record.values, b"\x1d"])
