"""Take a combined record apart (conversion spec, section 2)."""

from sharedprint.marc.record import Record
from sharedprint.melvyl.combine import SEGMENT_TAG


def segments(combined: Record) -> tuple[Record, list[Record]]:
    """The bib segment, and each holdings segment with its 009 as its leader again."""
    tags, values = combined.tags, combined.values
    starts = []
    start = -1
    for _ in range(tags.count(SEGMENT_TAG)):
        start = tags.index(SEGMENT_TAG, start + 1)
        starts.append(start)
    starts.append(len(tags))
    holdings = [
        Record(values[start].decode().ljust(24), tags[start + 1 : end], values[start + 1 : end])
        for start, end in zip(starts, starts[1:])  # noqa: B905, RUF007
    ]
    return Record(combined.leader, tags[: starts[0]], values[: starts[0]]), holdings
