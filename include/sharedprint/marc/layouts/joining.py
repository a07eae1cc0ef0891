"""Tell which of a bib's fields belong to which holdings record. One function for each layout."""

import hashlib
import re
from collections.abc import Callable, Container

from sharedprint.config.model import Layout
from sharedprint.marc.record import Record, is_control_tag, subfield_values

STATEMENT_TAGS = frozenset({"863", "864", "865", "866", "867", "868"})
ITEM_TAGS = frozenset({"876", "877", "878"})
# Any one of these shows that there is a holdings record.
HOLDINGS_TAGS = STATEMENT_TAGS | {"583", "852", "853", "854", "855"}
# After an 852 these are its own too. An 856, an 880 or a local field there is the bib's.
_FOLLOWING_TAGS = HOLDINGS_TAGS | ITEM_TAGS | {"506", "541", "561", "562", "563"}
_FOLLOWING_TAGS |= {"842", "843", "844", "845"}

# MARC's own links, such as 1.2, are in $8 too.
_ALMA_ID = re.compile(rb"\x1f8 *(22[0-9]+) *(?=\x1f|\Z)")
_SHELVING_CODES = "bchijklmt"

# For each of the bib's fields, the id of its holdings record, or "" if it is the bib's own.
Owners = list[str]


def alma_id(value: bytes) -> str:
    ids = _ALMA_ID.findall(value)
    return str(max(ids, key=len).decode()) if ids else ""


def scsb_id(value: bytes) -> str:
    return next(iter(subfield_values(value, "0")), "")


def without_links(value: bytes, holdings_id: str) -> bytes:
    """The field less the subfields that joined it. MARC's own $8 stays."""
    links = {f"8{alma_id(value) or holdings_id}".encode(), f"0{holdings_id}".encode()}
    indicators, *subfields = value.split(b"\x1f")
    kept = [each for each in subfields if each[:1] + each[1:].strip() not in links]
    return b"\x1f".join([indicators, *kept])


def made_up_id(bib_id: str, location: bytes, taken: Container[str]) -> str:
    """An id that stays the same while the 852 has the same location, call number and copy."""
    shelving = "\x1f".join(" ".join(subfield_values(location, code)) for code in _SHELVING_CODES)
    first = made_up = f"{bib_id}-{hashlib.sha256(shelving.encode()).hexdigest()[:8]}"
    number = 1
    while made_up in taken:
        number += 1
        made_up = f"{first}-{number}"
    return made_up


def linked_layout(bib: Record) -> Layout | None:
    """The layout whose ids join the bib's 852s to their fields, if they have such ids."""
    locations = bib.values_of("852")
    scsb_ids = set(filter(None, map(scsb_id, locations)))
    joinable = (value for tag, value in bib.pairs() if tag != "852" and tag in _FOLLOWING_TAGS)
    if scsb_ids and any(scsb_id(value) in scsb_ids for value in joinable):
        return "scsb"
    if any(alma_id(value) for tag, value in bib.pairs() if tag in HOLDINGS_TAGS):
        return "scsb" if scsb_ids else "alma"
    return None


def _join_alma(bib: Record) -> Owners:
    ids = [alma_id(value) for value in bib.values]
    known = {each for tag, each in zip(bib.tags, ids, strict=True) if tag in HOLDINGS_TAGS}
    return [each if each in known else "" for each in ids]


def _join_scsb(bib: Record) -> Owners:
    locations = [value for value in bib.values_of("852") if scsb_id(value)]
    known = set(map(scsb_id, locations))
    by_alma_id = {alma_id(value): scsb_id(value) for value in locations if alma_id(value)}
    # Harvard's 583s and 866s have only Alma's id, which its 852 may lack. One of each must match.
    unmatched = [scsb_id(value) for value in locations if not alma_id(value)]
    unclaimed = {alma_id(value) for tag, value in bib.pairs() if tag in HOLDINGS_TAGS}
    unclaimed -= {"", *by_alma_id}
    if len(unmatched) == len(unclaimed) == 1:
        by_alma_id[unclaimed.pop()] = unmatched[0]
    return [
        ""
        if is_control_tag(tag)
        else own
        if (own := scsb_id(value)) in known
        else by_alma_id.get(alma_id(value), "")
        for tag, value in bib.pairs()
    ]


def _join_sequence(bib: Record) -> Owners:
    # Fields that are joined by ids may come in any order, so their places would mislead.
    if linked_layout(bib):
        return [""] * len(bib.tags)
    owners: Owners = []
    current = ""
    for tag, value in bib.pairs():
        if tag == "852":
            current = made_up_id(bib.record_id, value, owners)
        owners.append(current if tag in _FOLLOWING_TAGS else "")
    return owners


JOINS: dict[Layout, Callable[[Record], Owners]] = {
    "alma": _join_alma,
    "scsb": _join_scsb,
    "sequence": _join_sequence,
}
