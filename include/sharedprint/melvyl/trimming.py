"""Trim subfields as CDL's programs do, which its stored results show and its spec does not say."""

import re

from sharedprint.marc import iso2709
from sharedprint.marc.record import Record

# Blanks may be part of a number or code, so 0XX fields are left alone.
FIRST_TRIMMED_TAG = "100"

# In fields joined by their terminators. A blank second indicator is no end of a subfield.
_BLANK_AT_DELIMITER = re.compile(rb"\x1f(?:. |(?<= \x1f)(?<!\x1e. \x1f))", re.DOTALL)


def trimmed(record: Record) -> Record:
    """Without blanks at either end of subfields. A record that has none is returned itself."""
    texts = [value for tag, value in record.pairs() if tag >= FIRST_TRIMMED_TAG]
    joined = b"\x1e%b\x1e" % b"\x1e".join(texts)
    if b" \x1e" not in joined and not _BLANK_AT_DELIMITER.search(joined):
        return record
    values = [_trim(value) if tag >= FIRST_TRIMMED_TAG else value for tag, value in record.pairs()]
    result = Record(record.leader, record.tags.copy(), values)
    if (size := iso2709.size(result)) <= iso2709.MAX_RECORD:
        result.leader = f"{size:05}{record.leader[5:]}"
    return result


def trimmed_subfields(field: bytes) -> list[bytes]:
    """Each begins with its code, even a blank one."""
    return [each[:1] + each[1:].strip(b" ") for each in field.split(b"\x1f")[1:]]


def _trim(field: bytes) -> bytes:
    return b"\x1f".join([field.partition(b"\x1f")[0], *trimmed_subfields(field)])
