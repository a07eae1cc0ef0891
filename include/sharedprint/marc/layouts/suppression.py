"""The mark by which a system says that a record is hidden from its public catalogue."""

from sharedprint.config.model import Source
from sharedprint.marc.record import Record, subfield_values


def is_marked_suppressed(record: Record, source: Source) -> bool:
    """A mark is a tag, optional indicators, a subfield and its value, as in `999ff$t=1`."""
    for mark in source.suppression_marks:
        tag = source.tags.get(mark[:3], mark[:3])
        if tag not in record.tags:
            continue
        indicators, _, subfield = mark[3:].partition("$")
        code, _, wanted = subfield.partition("=")
        start = indicators.replace("#", " ").encode()
        for value in record.values_of(tag):
            found = map(str.casefold, subfield_values(value, code))
            if value.startswith(start) and wanted.casefold() in found:
                return True
    return False
