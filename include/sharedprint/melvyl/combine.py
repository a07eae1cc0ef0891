"""Join a bib and its holdings into the one record that conversion reads."""

from collections.abc import Sequence

from sharedprint.marc.record import Record
from sharedprint.melvyl.trimming import needs_trimming, trimmed

NO_BIB = "no bib record"
NO_HOLDINGS = "no holdings record"
TWO_BIBS = "more than one bib record"

# Each holdings segment starts with this field, which holds the holdings record's leader.
SEGMENT_TAG = "009"


def combine_group(bib: Record, holdings: Sequence[Record]) -> Record:
    combined = _join(bib, holdings)
    # Most groups need no tidying, which one look at the whole shows.
    if combined.tags.count(SEGMENT_TAG) == len(holdings) and not needs_trimming(combined):
        return combined
    return _join(_as_segment(bib), [_as_segment(record) for record in holdings])


def _join(bib: Record, holdings: Sequence[Record]) -> Record:
    tags, values = bib.tags.copy(), bib.values.copy()
    for record in holdings:
        tags.append(SEGMENT_TAG)
        tags += record.tags
        values.append(record.leader.encode())
        values += record.values
    return Record(bib.leader, tags, values)


def _as_segment(record: Record) -> Record:
    # A local 009 would be taken for the start of the next segment.
    return trimmed(record.without({SEGMENT_TAG}) if SEGMENT_TAG in record.tags else record)
