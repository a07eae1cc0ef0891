"""Frame records as ISO 2709."""

from sharedprint.errors import SharedPrintError
from sharedprint.marc.record import Record

MAX_FIELD = 9_999
MAX_RECORD = 99_999

# Formatting numbers was most of the cost of reading and writing; these are looked up instead.
_FOUR_DIGITS = [f"{number:04}" for number in range(MAX_FIELD + 1)]
_FIVE_DIGITS = [first + rest for first in "0123456789" for rest in _FOUR_DIGITS]


class TooLong(SharedPrintError):
    """A record or field does not fit the lengths that ISO 2709 can state."""


def write(record: Record) -> bytes:
    """The record as UTF-8 ISO 2709. It is never cut: what does not fit raises `TooLong`."""
    return b"\x1e".join([head(record).encode("ascii"), *record.values, b"\x1d"])


def head(record: Record) -> str:
    """The leader, with true lengths, and the directory."""
    entries = []
    offset = 0
    leader = record.leader
    try:
        for tag, value in record.pairs():
            length = len(value) + 1
            entries.append(f"{tag}{_FOUR_DIGITS[length]}{_FIVE_DIGITS[offset]}")
            offset += length
        base = 25 + 12 * len(entries)
        return (
            f"{_FIVE_DIGITS[base + offset + 1]}{leader[5:9]}a22{_FIVE_DIGITS[base]}"
            f"{leader[17:20]}4500{''.join(entries)}"
        )
    except IndexError:
        raise TooLong(_excess(record)) from None


def size(record: Record) -> int:
    """The bytes that the record would take if there were no limit."""
    return 26 + 13 * len(record.values) + sum(map(len, record.values))


def _excess(record: Record) -> str:
    for tag, value in record.pairs():
        if len(value) >= MAX_FIELD:
            return f"field {tag} has {len(value) + 1:,} bytes; the limit is {MAX_FIELD:,}"
    return f"the record has {size(record):,} bytes; the limit is {MAX_RECORD:,}"
