"""A bib's availability at one location: read from a Primo extract, or computed from items."""

from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from sharedprint.config.model import Primo
from sharedprint.findings import Finding, Rule
from sharedprint.marc.record import Record
from sharedprint.primo.items import Item, is_unavailable

AVAILABLE = "available"
UNAVAILABLE = "unavailable"
CHECK_HOLDINGS = "check_holdings"

FIELD_UNREADABLE = Rule(
    "availability-unreadable", "An availability field has no status, nor counts that give one."
)
VALUE_INVALID = Rule(
    "availability-value-invalid", "An availability field has a malformed status, count or flag."
)
STATUS_DISAGREES = Rule(
    "availability-disagrees", "An availability field's status or counts contradict each other."
)

_NUMBER_CODES = "fgip"
_FLAGS = {"Y": True, "N": False}


class Availability(NamedTuple):
    """The subfields of Voyager's 949, before Primo's look-up tables are applied."""

    institution: str  # $a
    library: str  # $b
    location_name: str  # $c
    call_number: str  # $d
    status: str  # $e
    item_count: int | None  # $f
    unavailable_count: int | None  # $g
    is_multi_volume: bool | None  # $h
    loan_count: int | None  # $i
    location_code: str  # $j
    priority: int | None  # $p
    call_number_type: str  # $l


def summarize(
    items: Sequence[Item],
    settings: Primo,
    *,
    location_code: str,
    call_number: str = "",
    institution: str = "",
    is_suppressed: bool = False,
    call_number_type: str = "",
) -> Availability:
    """The availability of all one bib's items at one location. Rows with one id are one item."""
    rows_by_item: dict[str, list[Item]] = {}
    for item in items:
        rows_by_item.setdefault(item.item_id, []).append(item)
    merged = rows_by_item.values()
    unavailable = sum(
        is_suppressed or any(is_unavailable(row, settings) for row in rows) for rows in merged
    )
    is_multi_volume = len({max(map(_volume, rows)) for rows in merged}) > 1
    return Availability(
        institution=institution,
        # With no 949 to name the library, `libraries` is looked up by the location's code.
        library=location_code if location_code in settings.libraries else "",
        location_name=settings.location_names.get(location_code, ""),
        call_number=call_number,
        status=_status(len(merged), unavailable, is_multi_volume),
        item_count=len(merged),
        unavailable_count=unavailable,
        is_multi_volume=is_multi_volume,
        loan_count=sum(max(row.loan_count for row in rows) for rows in merged),
        location_code=location_code,
        priority=None,
        call_number_type=call_number_type,
    )


def shelving_scheme(holdings: Record) -> str:
    """852's first indicator, which has the codes of 949 $l."""
    return b"".join(holdings.values_of("852"))[:1].decode().strip()


def _volume(item: Item) -> tuple[str, ...]:
    """Two copies of one volume are alike though one was typed "v.1" and the other "V. 1"."""
    parts = (item.enumeration, item.chronology, item.year)
    return tuple("".join(part.casefold().split()) for part in parts)


def _status(item_count: int, unavailable_count: int, is_multi_volume: bool) -> str:
    if not item_count:
        return CHECK_HOLDINGS
    if unavailable_count == item_count:
        return UNAVAILABLE
    return CHECK_HOLDINGS if unavailable_count and is_multi_volume else AVAILABLE


def read_availability(bib: Record, tag: str) -> tuple[list[Availability], list[Finding]]:
    """Voyager's own status stands; one that is missing or malformed comes from the counts."""
    locations, findings = [], []
    for field in bib.fields(tag) if tag in bib.tags else ():
        stated = _as_stated(field)
        counted = _counted_status(stated)
        excerpt = " ".join(f"${code} {value}" for code, value in field.subfields)
        if not (stated.status or counted):
            message = f"A {tag} has no availability status; check the source's availability_tag."
            findings.append(FIELD_UNREADABLE.finding(message, excerpt))
            continue
        if codes := _malformed_codes(field, stated):
            message = f"{tag} ${', $'.join(codes)} could not be read; check the Primo extract."
            findings.append(VALUE_INVALID.finding(message, excerpt))
        if _contradicts_itself(stated, counted):
            message = f"A {tag}'s status and item counts disagree; check the items in Voyager."
            findings.append(STATUS_DISAGREES.finding(message, excerpt))
        locations.append(stated._replace(status=stated.status or counted))
    return locations, findings


def _text(field: Field, code: str) -> str:
    return (field.get(code) or "").strip()


def _number(field: Field, code: str) -> int | None:
    text = _text(field, code)
    return int(text) if text.isdecimal() and len(text) <= 9 else None


def _as_stated(field: Field) -> Availability:
    status = "_".join(_text(field, "e").lower().replace("-", " ").split())
    return Availability(
        institution=_text(field, "a"),
        library=_text(field, "b"),
        location_name=_text(field, "c"),
        call_number=_text(field, "d"),
        status=status if status in (AVAILABLE, UNAVAILABLE, CHECK_HOLDINGS) else "",
        item_count=_number(field, "f"),
        unavailable_count=_number(field, "g"),
        is_multi_volume=_FLAGS.get(_text(field, "h").upper()),
        loan_count=_number(field, "i"),
        location_code=_text(field, "j"),
        priority=_number(field, "p"),
        call_number_type=_text(field, "l"),
    )


def _counted_status(stated: Availability) -> str:
    """The status that the counts and the flag settle, or ""."""
    items, unavailable = stated.item_count, stated.unavailable_count
    if not items or unavailable is None or unavailable > items:
        return ""
    if 0 < unavailable < items and stated.is_multi_volume is None:
        return ""
    return _status(items, unavailable, bool(stated.is_multi_volume))


def _malformed_codes(field: Field, stated: Availability) -> list[str]:
    codes = [code for code in _NUMBER_CODES if _text(field, code) and _number(field, code) is None]
    if not stated.status:
        codes.append("e")
    if _text(field, "h") and stated.is_multi_volume is None:
        codes.append("h")
    return sorted(codes)


def _contradicts_itself(stated: Availability, counted: str) -> bool:
    if stated.item_count is not None and (stated.unavailable_count or 0) > stated.item_count:
        return True
    return bool(stated.status and counted) and stated.status != counted
