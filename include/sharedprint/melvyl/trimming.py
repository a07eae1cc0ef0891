"""Trim subfields as CDL's programs do, which its stored results show and its spec does not say."""

from sharedprint.marc import iso2709
from sharedprint.marc.record import Record

# Blanks are part of a control field, and of the LCCN in 010.
LAST_UNTRIMMED_TAG = "010"


def trimmed(record: Record) -> Record:
    """Without blanks at the end of subfields. A record that has none is returned itself."""
    untrimmed = {
        value
        for tag, value in record.pairs()
        if tag > LAST_UNTRIMMED_TAG and (value[-1] == 0x20 or value.rfind(b" \x1f") > 1)
    }
    if not untrimmed:
        return record
    values = [
        _trim(value) if value in untrimmed and tag > LAST_UNTRIMMED_TAG else value
        for tag, value in record.pairs()
    ]
    result = Record(record.leader, record.tags.copy(), values)
    if (size := iso2709.size(result)) <= iso2709.MAX_RECORD:
        result.leader = f"{size:05}{record.leader[5:]}"
    return result


def _trim(field: bytes) -> bytes:
    indicators, *subfields = field.split(b"\x1f")
    # A subfield keeps its code, even a blank one.
    return b"\x1f".join([indicators, *[each.rstrip(b" ") or each[:1] for each in subfields]])
