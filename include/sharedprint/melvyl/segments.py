"""Take a combined record apart (conversion spec, section 2)."""

from sharedprint.marc.record import Record
from sharedprint.melvyl.combine import SEGMENT_TAG


def segments(combined: Record) -> tuple[Record, list[Record]]:
    """The bib segment, and each holdings segment with its 009 as its leader again."""
    tags, values = combined.tags, combined.values
    holdings = []
    count = tags.count(SEGMENT_TAG)
    first = end = tags.index(SEGMENT_TAG) if count else len(tags)
    for number in range(1, count + 1):
        leader, start = values[end].decode().ljust(24), end + 1
        end = tags.index(SEGMENT_TAG, start) if number < count else len(tags)
        holdings.append(Record(leader, tags[start:end], values[start:end]))
    return Record(combined.leader, tags[:first], values[:first]), holdings
