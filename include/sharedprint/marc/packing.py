"""Store a record of any size: its leader, tags and fields, with no directory to overflow.

The warehouse keeps records in this form, so it must never change.
"""

from sharedprint.marc.record import Record


def pack(record: Record) -> bytes:
    head = record.leader + "\x1f".join(record.tags)
    return b"\x1e".join([head.encode("ascii"), *record.values])


def unpack(data: bytes) -> Record:
    values = data.split(b"\x1e")
    head = values.pop(0).decode("ascii")
    return Record(head[:24], head[24:].split("\x1f") if values else [], values)
