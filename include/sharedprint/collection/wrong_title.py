"""Evidence that a copy, or some of its volumes, belongs to another title than its bib's."""

from collections.abc import Iterator

from sharedprint.collection.evidence import Evidence
from sharedprint.collection.identity import Identity
from sharedprint.holdings import Coverage
from sharedprint.holdings.ranges.spans import OPEN
from sharedprint.marc.identifiers import (
    Scheme,
    identifiers_of,
    normalize_issn,
    normalize_oclc_number,
)
from sharedprint.marc.record import Record

_SCHEMES: dict[Scheme, str] = {"issn": "ISSN", "oclc": "OCLC number"}
# Series, translations, supplements, hosts, parts, editions, and earlier and later titles.
_OTHER_TITLES = frozenset(
    ["760", "762", "765", "767", "770", "772", "773", "774", "775", "777", "780", "785", "787"]
)


def link_to_other_title(bib: Record, number: str) -> str:
    """The tag in which a bib gives this ISSN or OCLC number to another title, if any."""
    for tag in sorted(_OTHER_TITLES.intersection(bib.tags)):
        issns = map(normalize_issn, bib.subfields(tag, "x"))
        links = (normalize_oclc_number(w, prefix_required=True) for w in bib.subfields(tag, "w"))
        if number in (*issns, *links):
            return tag
    return ""


def evidence_of_title(record: Record, bib: Record | None, stated: Coverage) -> Iterator[Evidence]:
    if bib is None:
        return
    if "022" in record.tags or "035" in record.tags:
        own, title = (Identity(frozenset(identifiers_of(each))) for each in (record, bib))
        for scheme, name in _SCHEMES.items():
            ours, theirs = own.numbers(scheme), title.numbers(scheme)
            if ours and theirs and not ours & theirs:
                yield Evidence(f"its own {name}, {min(ours)}, is not that of its bib")
    if "785" in bib.tags and (later := _after_last_year(bib, stated)):
        yield Evidence("its run goes on after the title changed, by the bib's 008 and 785", later)


def _after_last_year(bib: Record, stated: Coverage) -> Coverage | None:
    """The volumes that may be the later title's, if the run outlasts the bib by over a year."""
    fixed = (bib.control("008") or "").ljust(15)
    if fixed[6] != "d" or not fixed[11:15].isdecimal():
        return None
    last_year, later = int(fixed[11:15]), []
    for series in stated.section("main"):
        if (series.last_year or 0) > last_year + 1:
            first = series.spans[0][0][0]
            # Assume one volume a year, which puts the change at its earliest.
            start = first + max(0, last_year + 1 - (series.first_year or last_year + 1))
            later.append(series.listing([((min(start, series.spans[-1][1][0] - 1),), OPEN)]))
    return stated & Coverage(later)
