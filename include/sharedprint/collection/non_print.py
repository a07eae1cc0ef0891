"""Whether a copy is in print, by the codes and shelf marks of its holdings record and its bib."""

import re
from collections.abc import Iterator
from functools import lru_cache

from sharedprint.collection.evidence import NOT_PRINT, Evidence, placed
from sharedprint.collection.note_words import FORMS, NAMES_A_FORM, SAYS_DAMAGED
from sharedprint.config import Config
from sharedprint.config.model import matches
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.linked import subfields_of
from sharedprint.holdings.fields.mentions import volumes_in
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
_CALL_NUMBER_CODES = frozenset("hijkm")
# 007/00: electronic, tactile, projected, microform, motion picture, sound, video; and braille.
_OTHER_CARRIERS = ("c", "f", "g", "h", "m", "s", "v", "tc")
_OTHER_MEDIA = re.compile(rf"{FORMS}|projected|^[chgsv][a-z]?$", re.IGNORECASE)
_PRINT_VERSION = re.compile(r"\W*(?:print|paper|original)\b", re.IGNORECASE)
_FORM_TAGS = frozenset(["337", "338", "340", "842", "843", "856"])


def is_print(record: Record, bib: Record | None, location_code: str, config: Config) -> bool:
    """False only if the whole copy is surely in another form."""
    found = evidence_of_form(record, bib, location_code, Coverage(), config)
    return not any(each.is_sure and each.volumes is None for each in found)


def evidence_of_form(
    record: Record, bib: Record | None, location_code: str, stated: Coverage, config: Config
) -> Iterator[Evidence]:
    carriers = [each.lower() for each in record.controls("007")]
    others = [each for each in carriers if each.startswith(_OTHER_CARRIERS)]
    if matches(location_code, config.collection.non_print_locations):
        yield _not_print(f"its location, {location_code}, is not for print", is_sure=True)
    if others:
        yield _not_print("its 007 gives a form other than print", is_sure=others == carriers)
    if bib and not describes_print(bib):
        yield _not_print("its bib describes a form other than print", is_sure=True)
    # Where the record also says that it is text, its two halves contradict each other.
    is_text = len(others) < len(carriers)
    call_number = _call_number(record)
    for clause in _signs(call_number, bib):
        yield _not_print(clause, is_sure=not is_text and record.tags.count("852") < 2)
    if any(map(_suggests_form, [location_code, *record.subfields("852", "c")])):
        yield _not_print("the name of its location suggests a form other than print")
    if _is_shelved_as_other_form(record, call_number) or any(
        each.startswith(("o", "zm")) for each in carriers
    ):
        yield _not_print("its 007 or 852 suggests a form other than print")
    if bib and _hints_at_form(bib, is_text=is_text):
        yield _not_print("its bib's 007, 130, 250 or 300 suggests a form other than print")
    if bib and not is_text and _links_to_print(bib):
        yield _not_print("its bib's 776 says that the print version is another record")
    if not _FORM_TAGS.isdisjoint(record.tags):
        yield from _in_fields(record, stated, is_text=is_text)


@lru_cache(maxsize=4096)
def _suggests_form(location: str) -> bool:
    return bool(_PLACE.search(location))


def _not_print(reason: str, *, is_sure: bool = False) -> Evidence:
    return Evidence(reason, None, NOT_PRINT, is_sure)


def _signs(call_number: str, bib: Record | None) -> Iterator[str]:
    if _MAY_NAME_A_FORM.search(call_number) and _SHELF_MARK.search(call_number):
        yield "its call number is that of a form other than print"
    if bib is None:
        return
    if (media := _media(bib)) and all(media):
        yield "its bib's 337 or 338 gives a form other than print"
    if any(map(NAMES_A_FORM.search, bib.subfields("245", "h") + bib.subfields("533", "a"))):
        yield "its bib's 245 $h or 533 gives a form other than print"


def _is_shelved_as_other_form(record: Record, call_number: str) -> bool:
    """As "Film Per 12" may be, or a shelving title with "[microform]", or an address in $u."""
    is_marked = NAMES_A_FORM.match(call_number) and not call_number.upper().startswith("CD")
    qualifiers = [
        re.split(r"[(\[]|$", text, maxsplit=1)[1] for text in record.subfields("852", "l")
    ]
    return bool(
        (is_marked and any(map(str.isdigit, call_number)))
        or any(map(NAMES_A_FORM.search, qualifiers))
        or (record.subfields("852", "u") and not call_number)
    )


def _hints_at_form(bib: Record, *, is_text: bool) -> bool:
    """A print bib often has the 007 of its online version too, so only a microform's counts."""
    qualifiers = [text.partition("(")[2] for text in bib.subfields("130", "a")]
    texts = [*qualifiers, *bib.subfields("250", "a"), *bib.subfields("300", "a")]
    is_film = not is_text and {each[:1] for each in bib.controls("007")} == {"h"}
    return is_film or any(NAMES_A_FORM.search(text.partition("+")[0]) for text in texts)


def _links_to_print(bib: Record) -> bool:
    relations = bib.subfields("776", "i") + bib.subfields("776", "c") if "776" in bib.tags else []
    return any(map(_PRINT_VERSION.match, relations))


def _in_fields(record: Record, stated: Coverage, *, is_text: bool) -> Iterator[Evidence]:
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
        is_sure = not (is_text or _call_number(record))
        yield _not_print("its 856 links to the copy itself, as if online", is_sure=is_sure)


def _media(record: Record) -> list[bool]:
    """For each term in 337 and 338, whether it is of a form other than print."""
    terms = (record.subfields(tag, "a") or record.subfields(tag, "b") for tag in ("337", "338"))
    return [bool(_OTHER_MEDIA.search(term.strip())) for each in terms for term in each]


def _call_number(record: Record) -> str:
    parts = (part for value in record.values_of("852") for part in subfields_of(value.decode()))
    return " | ".join([text for code, text in parts if code in _CALL_NUMBER_CODES])
