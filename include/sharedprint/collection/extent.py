"""Evidence that a copy may hold less than its statement seems to say."""

import re
from collections.abc import Iterator

from sharedprint.collection.bib_cache import once_per_bib
from sharedprint.collection.evidence import Evidence
from sharedprint.collection.losses import LOCAL_NOTES
from sharedprint.collection.note_words import OTHER_UNIT
from sharedprint.collection.remarks import ends_receipt
from sharedprint.collection.shelving import Shelving
from sharedprint.holdings import Coverage, RecordHoldings
from sharedprint.holdings.fields import rules
from sharedprint.holdings.notation.statement import parse_materials
from sharedprint.holdings.ranges.coverage import unite
from sharedprint.holdings.ranges.coverage_display import in_display_order
from sharedprint.holdings.ranges.dates import DECEMBER, MONTH_NAMES
from sharedprint.holdings.ranges.series import YEARS, Series
from sharedprint.holdings.ranges.spans import OPEN, cut_after
from sharedprint.holdings.retention import Policy
from sharedprint.marc.description import title_of, years_of
from sharedprint.marc.record import Record

_NOT_RECEIVED = ("not currently received", "received and complete or ceased")
_RECEIPT_NOTE_CODES = dict.fromkeys(("852", "863", "866"), "zx") | dict.fromkeys(LOCAL_NOTES, "a")
_UNSURE_PAIRS = (rules.TEXT_DISAGREES.code, rules.ENUMERATION_UNMATCHED.code)
_UNSURE_TEXT = (rules.STATEMENT_IN_DOUBT.code, rules.STATEMENT_REFUSED.code)
_CLOSED = re.compile(r"\bceased\b|-[^-;]*[0-9][^-;]*$", re.IGNORECASE)


def evidence_of_extent(
    record: Record, shelving: Shelving, bib: Record | None, held: RecordHoldings, policy: Policy
) -> Iterator[Evidence]:
    yield from _of_reading(held)
    if policy.completeness == "scattered":
        yield Evidence("its 008/16 says that the holdings are scattered")
    elif policy.completeness == "incomplete" and not _shows_what_it_lacks(held, bib):
        yield Evidence("its 008/16 says that the run is incomplete, but no gap is given")
    if policy.receipt_status == "on order":
        yield Evidence("its 008/06 says that it is on order")
    if any(map(OTHER_UNIT.search, record.subfields("844", "a"))):
        yield Evidence("its 844 says that it is a supplement or an index")
    if _is_shelved_as_other_unit(shelving, bib):
        reason = "its call number is that of a supplement or an index"
        yield Evidence(reason, held.coverage.section("main"))
    if "3" in shelving.by_code and (part := _beyond_852_materials(record, held.coverage)):
        yield Evidence("its 852 $3 does not include these volumes", part)
    for series in held.coverage:
        if series.is_open and (why := _why_ended(record, bib, policy)):
            yield Evidence(f"its run is open, but {why}", _open_end(series))
        if bib and series.spans[0][0] == (1,) and _begins_late(series, bib):
            first = Coverage([series.holding([((1,), (2,))])])
            yield Evidence("its run begins later in the year than the bib's 362", first)
    if partial := held.coverage.partial:
        yield Evidence("its run begins or ends in a month, so the volume may not be whole", partial)


def _is_shelved_as_other_unit(shelving: Shelving, bib: Record | None) -> bool:
    """A call number such as "QH1 .J6 Suppl." is right only under the supplement's own bib."""
    texts = shelving.by_code.get
    if not OTHER_UNIT.search(" ".join([*texts("i", ()), *texts("k", ()), *texts("m", ())])):
        return False
    return bib is None or not ("772" in bib.tags or OTHER_UNIT.search(title_of(bib) or ""))


def _begins_late(series: Series, bib: Record) -> bool:
    """Whether the copy's v.1 begins in a later month than the bib's 362 says that it did."""
    begun = series.dates.get((1,))
    if not (begun and begun.months) or begun.months[0] > DECEMBER:
        return False
    earlier = tuple(MONTH_NAMES[month][:3] for month in range(1, begun.months[0]))
    starts = (text.partition("-")[0] for text in bib.subfields("362", "a"))
    return any(word.startswith(earlier) for text in starts for word in re.split(r"\W+", text))


def _shows_what_it_lacks(held: RecordHoldings, bib: Record | None) -> bool:
    """Whether a gap, a note or a late start explains why 008/16 says "incomplete"."""
    if held.gaps or held.notes:
        return True
    first = next(iter(in_display_order([*held.coverage])), None)
    if first and first.scheme.unit != YEARS:
        return first.spans[0][0][0] > 1
    begun = years_of(bib)[0] if bib else None
    return bool(begun and (held.coverage.first_year or 0) > begun + 1)


def _of_reading(held: RecordHoldings) -> Iterator[Evidence]:
    stated = held.coverage
    codes = {finding.code for finding in held.findings}
    if not stated:
        yield Evidence("it has no statement that can be read")
    elif held.status in ("warned", "refused"):
        yield Evidence("its statement was read with a doubt; see its findings")
    elif not codes.isdisjoint(_UNSURE_PAIRS):
        yield Evidence("its coded holdings were read with a doubt; see its findings")
    elif not codes.isdisjoint(_UNSURE_TEXT) and (extras := stated - stated.section("main")):
        yield Evidence("its supplements or indexes were read with a doubt", extras)


def _beyond_852_materials(record: Record, stated: Coverage) -> Coverage | None:
    """If every 852 has a $3, the stated volumes that none of them names."""
    texts = record.subfields("852", "3")
    if len(texts) < record.tags.count("852"):
        return None
    named = [parse_materials(text).coverage for text in texts]
    return stated.section("main") - unite(named) if all(named) else None


def _why_ended(record: Record, bib: Record | None, policy: Policy) -> str:
    """Why an open run may have stopped, or nothing."""
    if policy.receipt_status in _NOT_RECEIVED or any(map(ends_receipt, _receipt_notes(record))):
        return "it is no longer received"
    return _why_bib_ended(bib) if bib else ""


def _receipt_notes(record: Record) -> Iterator[str]:
    for tag in _RECEIPT_NOTE_CODES.keys() & record.tags:
        for code in _RECEIPT_NOTE_CODES[tag]:
            yield from record.subfields(tag, code)


@once_per_bib
def _why_bib_ended(bib: Record) -> str:
    if any(ends_receipt(text) for tag in LOCAL_NOTES for text in bib.subfields(tag, "a")):
        return "it is no longer received"
    fixed = (bib.control("008") or "").ljust(15)
    has_end = fixed[6] == "d" or (fixed[11] in "12" and fixed[6] != "c")
    # A 785 with a second indicator of 1 or 5 says that only a part went on as another title.
    is_succeeded = any(value[1:2] not in b"135" for value in bib.values_of("785"))
    is_closed = any(map(_CLOSED.search, bib.subfields("362", "a")))
    return "the title has ceased" if has_end or is_succeeded or is_closed else ""


def _open_end(series: Series) -> Coverage:
    """All that follows the last volume that the statement names."""
    start = series.spans[-1][0]
    return Coverage([series.holding([(cut_after(max([start, *series.dates])), OPEN)])])
