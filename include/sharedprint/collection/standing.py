"""Evidence that a copy is of another title, or that a promise is not what it seems."""

from collections.abc import Iterator, Sequence
from datetime import date

from sharedprint.collection.evidence import Evidence
from sharedprint.collection.identity import Identity
from sharedprint.collection.wording import GIVES_A_TERM
from sharedprint.config import Config
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.actions import COMMITTED, action_notes
from sharedprint.holdings.fields.promises import Promise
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
    """From the first volume that may be the later title's, with a year's grace."""
    fixed = (bib.control("008") or "").ljust(15)
    if fixed[6] != "d" or not fixed[11:15].isdecimal():
        return None
    last_year, later = int(fixed[11:15]), []
    for series in stated.section("main"):
        if (series.last_year or 0) > last_year + 1:
            first = series.spans[0][0][0]
            # At one volume a year; more would only bring the change later.
            start = first + max(0, last_year + 1 - (series.first_year or last_year + 1))
            later.append(series.listing([((min(start, series.spans[-1][1][0] - 1),), OPEN)]))
    return stated & Coverage(later)


def evidence_against_promises(
    record: Record, promises: Sequence[Promise], config: Config, today: date
) -> Iterator[Evidence]:
    """`promises` are the record's own, in the order of its 583s."""
    if len(promises) > 1:
        yield from _of_shortened(promises, today)
    if not promises or (
        all(promise.retain_until for promise in promises) and not record.subfields("583", "5")
    ):
        return
    notes = [note for note in action_notes(record) if note.action == COMMITTED]
    doubted: list[tuple[str, Promise]] = []
    sound = Coverage()
    for note, promise in zip(notes, promises, strict=True):
        remarks = (
            *note.field.get_subfields("z", "x", "e", "i"),
            *record.subfields("852", "z"),
            *record.subfields("852", "x"),
        )
        if not promise.retain_until and any(map(GIVES_A_TERM.search, remarks)):
            doubted.append(("its commitment has no 583 $d, but a note sets a term", promise))
        elif _is_anothers(note.field.get("5") or "", record, config):
            doubted.append(("its 583 $5 gives the commitment to another institution", promise))
        elif promise.is_in_force(today):
            sound |= promise.volumes
    yield from (Evidence(reason, promise.volumes - sound) for reason, promise in doubted)


def _of_shortened(promises: Sequence[Promise], today: date) -> Iterator[Evidence]:
    """The last word to a program may have replaced an older and longer promise to it."""
    live = [each for each in promises if each.is_in_force(today)]
    for ended in (promise for promise in promises if promise.last_day < today):
        older = [
            each
            for each in live
            if date.min < each.first_day < ended.first_day and each.programs == ended.programs
        ]
        left = ended.volumes & _volumes_of(older)
        if left := left - _volumes_of([each for each in live if each not in older]):
            yield Evidence("a later commitment to the same program has expired", left)


def _volumes_of(promises: Sequence[Promise]) -> Coverage:
    return Coverage(series for promise in promises for series in promise.volumes)


def _is_anothers(code: str, record: Record, config: Config) -> bool:
    """A library has many codes, so this needs a record whose 003 and 852 $a agree on its own."""
    if not code or record.org_code not in record.subfields("852", "a"):
        return False
    ours = {record.org_code, *config.symbols}
    for source in config.sources.values():
        ours |= {source.campus_symbol, *source.org_codes, *source.org_codes.values()}
    return _institution(code) not in map(_institution, ours)


def _institution(code: str) -> str:
    """CLU-M is a branch of CLU."""
    return code.strip(" .").upper().removeprefix("US-").partition("-")[0]
