"""Join a bib and its holdings into the one record that conversion reads."""

from collections.abc import Sequence

from sharedprint.marc.record import Record

NO_BIB = "no bib record"
NO_HOLDINGS = "no holdings record"
TWO_BIBS = "more than one bib record"

# Each holdings segment starts with this field, which holds the holdings record's leader.
SEGMENT_TAG = "009"


def combine_group(bib: Record, holdings: Sequence[Record]) -> Record:
    bib = _without_own_009(bib)
    tags, values = bib.tags.copy(), bib.values.copy()
    for record in holdings:
        record = _without_own_009(record)
        tags.append(SEGMENT_TAG)
        tags += record.tags
        values.append(record.leader.encode())
        values += record.values
    return Record(bib.leader, tags, values)


def _without_own_009(record: Record) -> Record:
    """A local 009 would be taken for the start of a segment."""
    if SEGMENT_TAG not in record.tags:
        return record
    kept = [index for index, tag in enumerate(record.tags) if tag != SEGMENT_TAG]
    return Record(record.leader, [record.tags[i] for i in kept], [record.values[i] for i in kept])
