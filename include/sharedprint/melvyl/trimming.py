"""Trim subfields as CDL's programs do, which its stored results show and its spec does not say."""

import re

from sharedprint.marc import iso2709
from sharedprint.marc.record import Record

# Blanks may be part of a number or code, so 0XX fields are left alone.
FIRST_TRIMMED_TAG = "100"

# In fields joined by their terminators. A blank second indicator is no end of a subfield.
_BLANK_AT_DELIMITER = re.compile(rb"\x1f(?:. |(?<= \x1f)(?<!\x1e. \x1f))", re.DOTALL)


def needs_trimming(record: Record) -> bool:
    texts = [value for tag, value in record.pairs() if tag >= FIRST_TRIMMED_TAG]
    joined = b"\x1e".join([b"", *texts, b""])
    return b" \x1e" in joined or _BLANK_AT_DELIMITER.search(joined) is not None


def trimmed(record: Record) -> Record:
    """Without blanks at either end of subfields. A record that has none is returned itself."""
    if not needs_trimming(record):
        return record
    values = [_trim(value) if tag >= FIRST_TRIMMED_TAG else value for tag, value in record.pairs()]
    result = Record(record.leader, record.tags.copy(), values)
    if (size := iso2709.size(result)) <= iso2709.MAX_RECORD:
        result.leader = f"{size:05}{record.leader[5:]}"
    return result


def _trim(field: bytes) -> bytes:
    """A subfield keeps its code, even a blank one."""
    indicators, *subfields = field.split(b"\x1f")
    return b"\x1f".join([indicators, *[each[:1] + each[1:].strip(b" ") for each in subfields]])
