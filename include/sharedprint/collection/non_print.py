"""Whether a copy is in print, by the codes and shelf marks of its holdings record and its bib."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sharedprint.collection.bib_cache import once_per_bib
from sharedprint.collection.evidence import NOT_PRINT, Evidence, placed
from sharedprint.collection.note_words import FORMS, NAMES_A_FORM, SAYS_DAMAGED
from sharedprint.collection.shelving import Shelving
from sharedprint.config import Config
from sharedprint.config.model import matches
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.mentions import volumes_in
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.marc.description import describes_print
from sharedprint.marc.record import Record

# "FILM .N57" is a shelf mark, but "Film quarterly" is a title and "CD 921" a class of LC's.
_SHELF_MARK = re.compile(
    rf"(?<![a-z])(?!cds?(?![-a-z])|computer)(?:{FORMS}|micro|mf)(?![a-z]| (?-i:[A-Za-z][a-z]{{2}}))"
    r"|\bmicro(?:film|fiche|form)|\b(?:electronic|online|internet) (?:resource|journal|access)",
    re.IGNORECASE,
)
# Few call numbers have a word in them, and this is much the quicker test.
_MAY_NAME_A_FORM = re.compile(r"[A-Za-z]{3}|[Mm][FfMm]")
_PLACE = re.compile(
    r"micro(?!b)|fiche|mfilm|on-?line|internet|electronic|^(?:film|mf|mic|www|web|e-?res|elec)$",
    re.IGNORECASE,
)
# 007/00: electronic, tactile, projected, microform, motion picture, sound, video; and braille.
_OTHER_CARRIERS = ("c", "f", "g", "h", "m", "s", "v", "tc")
_OTHER_MEDIA = re.compile(rf"{FORMS}|projected|^[chgsv][a-z]?$", re.IGNORECASE)
_PRINT_VERSION = re.compile(r"\W*(?:print|paper|original)\b", re.IGNORECASE)
_FORM_TAGS = frozenset(["337", "338", "340", "842", "843", "856"])


class _Carriers(NamedTuple):
    """What a holdings record's 007s give. Any carrier not in `_OTHER_CARRIERS` counts as text."""

    has_text: bool
    has_other_form: bool
    # A kit, or several forms together, of which one may be print.
    has_kit: bool


class _BibForm(NamedTuple):
    """What a bib says or suggests about the form of its copies."""

    is_print: bool = True
    # A clause for each field that names another form outright.
    other_forms: tuple[str, ...] = ()
    hints_at_form: bool = False
    is_coded_microform: bool = False
    links_to_print: bool = False


_NO_BIB = _BibForm()


def is_print(record: Record, bib: Record | None, location_code: str, config: Config) -> bool:
    """False only if the whole copy is surely in another form."""
    found = evidence_of_form(record, Shelving(record), bib, location_code, NOTHING, config)
    return not any(each.is_sure and each.volumes is None for each in found)


def evidence_of_form(
    record: Record,
    shelving: Shelving,
    bib: Record | None,
    location_code: str,
    stated: Coverage,
    config: Config,
) -> Iterator[Evidence]:
    title = _form_of(bib) if bib else _NO_BIB
    carriers = _carriers(*record.values_of("007"))
    # If an 007 says that the copy is text, a sign of another form is only a doubt.
    is_text, call_number = carriers.has_text, shelving.call_number
    if matches(location_code, config.collection.non_print_locations):
        yield _not_print(f"its location, {location_code}, is not for print", is_sure=True)
    if carriers.has_other_form:
        yield _not_print("its 007 gives a form other than print", is_sure=not is_text)
    if not title.is_print:
        yield _not_print("its bib describes a form other than print", is_sure=True)
    signs = title.other_forms
    if _MAY_NAME_A_FORM.search(call_number) and _SHELF_MARK.search(call_number):
        signs = ("its call number is that of a form other than print", *signs)
    for clause in signs:
        yield _not_print(clause, is_sure=not is_text and record.tags.count("852") < 2)
    if _suggests_form(location_code, *shelving.by_code.get("c", ())):
        yield _not_print("the name of its location suggests a form other than print")
    if carriers.has_kit or _is_shelved_as_other_form(shelving):
        yield _not_print("its 007 or 852 suggests a form other than print")
    if title.hints_at_form or (title.is_coded_microform and not is_text):
        yield _not_print("its bib's 007, 130, 250 or 300 suggests a form other than print")
    if title.links_to_print and not is_text:
        yield _not_print("its bib's 776 says that the print version is another record")
    if not _FORM_TAGS.isdisjoint(record.tags):
        yield from _in_fields(record, call_number, stated, is_text=is_text)


def _not_print(reason: str, *, is_sure: bool = False) -> Evidence:
    return Evidence(reason, None, NOT_PRINT, is_sure)


@lru_cache(maxsize=1024)
def _carriers(*fields_007: bytes) -> _Carriers:
    codes = [field.decode().lower() for field in fields_007]
    are_other = [code.startswith(_OTHER_CARRIERS) for code in codes]
    has_kit = any(code.startswith(("o", "zm")) for code in codes)
    return _Carriers(not all(are_other), any(are_other), has_kit)


@lru_cache(maxsize=4096)
def _suggests_form(*locations: str) -> bool:
    return any(map(_PLACE.search, locations))


def _is_shelved_as_other_form(shelving: Shelving) -> bool:
    """By a call number like "Film Per 12", a shelving title with "[microform]", or only a URL."""
    call_number = shelving.call_number
    is_marked = NAMES_A_FORM.match(call_number) and not call_number.upper().startswith("CD")
    if is_marked and any(map(str.isdigit, call_number)):
        return True
    for title in shelving.by_code.get("l", ()):
        if NAMES_A_FORM.search(re.split(r"[(\[]|$", title, maxsplit=1)[1]):
            return True
    return "u" in shelving.by_code and not call_number


@once_per_bib
def _form_of(bib: Record) -> _BibForm:
    relations = bib.subfields("776", "i") + bib.subfields("776", "c")
    return _BibForm(
        is_print=describes_print(bib),
        other_forms=tuple(_other_forms(bib)),
        hints_at_form=_hints_at_form(bib),
        # A print bib often has the 007 of its online version too, so only a microform's counts.
        is_coded_microform={field[:1] for field in bib.values_of("007")} == {b"h"},
        links_to_print=any(map(_PRINT_VERSION.match, relations)),
    )


def _other_forms(bib: Record) -> Iterator[str]:
    if (media := _media(bib)) and all(media):
        yield "its bib's 337 or 338 gives a form other than print"
    if any(map(NAMES_A_FORM.search, bib.subfields("245", "h") + bib.subfields("533", "a"))):
        yield "its bib's 245 $h or 533 gives a form other than print"


def _hints_at_form(bib: Record) -> bool:
    """What follows a plus sign only accompanies the volumes."""
    qualifiers = [text.partition("(")[2] for text in bib.subfields("130", "a")]
    texts = [*qualifiers, *bib.subfields("250", "a"), *bib.subfields("300", "a")]
    return any(NAMES_A_FORM.search(text.partition("+")[0]) for text in texts)


def _in_fields(
    record: Record, call_number: str, stated: Coverage, *, is_text: bool
) -> Iterator[Evidence]:
    if any(media := _media(record)):
        is_sure = all(media) and not is_text
        yield _not_print("its 337 or 338 gives a form other than print", is_sure=is_sure)
    for field in record.fields("340", "842", "843"):
        if any(map(NAMES_A_FORM.search, field.get_subfields("a"))):
            reason = f"its {field.tag} gives a form other than print"
            if parts := field.get_subfields("3") or field.get_subfields("m"):
                yield from placed(_not_print(reason, is_sure=True), volumes_in(parts[0]), stated)
            else:
                yield _not_print(reason, is_sure=not is_text)
    if any(map(SAYS_DAMAGED.search, record.subfields("843", "a"))):
        yield Evidence("its 843 says that it is a photocopy, or a poor reproduction")
    # A second indicator of 1 or 2 says that the link is to another version, or another work.
    if any(field.indicator2 not in "12" for field in record.fields("856")):
        is_sure = not (is_text or call_number)
        yield _not_print("its 856 links to the copy itself, as if online", is_sure=is_sure)


def _media(record: Record) -> list[bool]:
    """For each term in 337 and 338, whether it is of a form other than print."""
    terms = (record.subfields(tag, "a") or record.subfields(tag, "b") for tag in ("337", "338"))
    return [bool(_OTHER_MEDIA.search(term.strip())) for each in terms for term in each]
