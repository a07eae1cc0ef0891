"""Frame records as ISO 2709."""

from itertools import accumulate
from operator import itemgetter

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
    lengths = [len(value) + 1 for value in record.values]
    offsets = list(accumulate(lengths, initial=0))
    base = 25 + 12 * len(lengths)
    size = base + offsets.pop() + 1
    entries = [""] * (3 * len(lengths))
    entries[0::3] = record.tags
    try:
        # With two spare indexes, itemgetter gives a tuple for any number of fields.
        entries[1::3] = itemgetter(0, 0, *lengths)(_FOUR_DIGITS)[2:]
        entries[2::3] = itemgetter(0, 0, *offsets)(_FIVE_DIGITS)[2:]
        leader = record.leader
        return (
            f"{_FIVE_DIGITS[size]}{leader[5:9]}a22{_FIVE_DIGITS[base]}{leader[17:20]}4500"
            f"{''.join(entries)}"
        )
    except IndexError:
        raise TooLong(_excess(record.tags, lengths, size)) from None


def _excess(tags: list[str], lengths: list[int], size: int) -> str:
    for tag, length in zip(tags, lengths, strict=True):
        if length > MAX_FIELD:
            return f"field {tag} has {length:,} bytes; the limit is {MAX_FIELD:,}"
    return f"the record has {size:,} bytes; the limit is {MAX_RECORD:,}"
