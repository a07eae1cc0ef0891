"""The ISSNs and OCLC numbers of a record, in one spelling each."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from stdnum import issn

from sharedprint.findings import Finding, Rule
from sharedprint.marc.record import Record

ISSN_INVALID = Rule(
    "issn-invalid", "An ISSN is malformed, fails its check digit or is a placeholder."
)
ISSNS_SEVERAL = Rule("issns-several", "A bib has more than one ISSN in 022 $a.")
OCLC_NUMBERS_SEVERAL = Rule(
    "oclc-numbers-several", "A bib has two OCLC numbers, and does not say which is current."
)

# Typed to fill the field. The first even passes the check digit.
PLACEHOLDER_ISSNS = frozenset({"0000-0000", "9999-9999", "1234-5678", "XXXX-XXXX"})

_ISSN = re.compile(r"(?<![0-9A-Z])([0-9]{4})\s*[-‐-―−]?\s*([0-9]{3}[0-9X])(?![0-9A-Z])")
_OCLC_NUMBER = re.compile(
    r"(?P<prefix>(?:\(ocolc\)\s*)?(?:ucoclc|ocl7|ocm|ocn|on)?)\s*(?P<digits>[0-9]{1,15})",
    re.IGNORECASE,
)
_NOT_PRINT = re.compile(r"online|electronic|internet|web|en ligne|cd-?rom|micro|\be-?issn", re.I)

Scheme = Literal["oclc", "issn"]
Role = Literal[
    "current",  # the number under which the title is disclosed
    "additional",  # a second number in 022 $a or 035 $a
    "former",
    "linking",  # ISSN-L
    "incorrect",
    "other form",
    "earlier title",
    "later title",
]

_ISSN_SUBFIELDS: dict[str, Role] = {"l": "linking", "m": "former", "z": "former", "y": "incorrect"}
_LINKING_ENTRIES: dict[str, Role] = {
    "776": "other form",
    "780": "earlier title",
    "785": "later title",
}
_NUMBER_TAGS = frozenset(["014", "019", "022", "023", "035", *_LINKING_ENTRIES])


class Identifier(NamedTuple):
    scheme: Scheme
    value: str
    role: Role


@lru_cache(maxsize=4096)
def normalize_issn(text: str) -> str | None:
    """`XXXX-XXXX`, or None for a wrong check digit, a placeholder or no ISSN at all."""
    match = _ISSN.search(text.upper().replace("ISSN", " "))
    if not match:
        return None
    number = "-".join(match.groups())
    if issn.calc_check_digit(match[1] + match[2][:3]) != number[-1]:
        return None
    return None if number in PLACEHOLDER_ISSNS else number


def normalize_oclc_number(text: str, *, prefix_required: bool = False) -> str | None:
    """The digits without leading zeros. In an 035, bare digits are some other system's number."""
    match = _OCLC_NUMBER.fullmatch(text.strip())
    if not match or (prefix_required and not match["prefix"]):
        return None
    return match["digits"].lstrip("0") or None


def issn_of(record: Record) -> str | None:
    """The first valid 022 $a that is not marked as that of an online or other edition."""
    for text in record.subfields("022", "a"):
        if (number := normalize_issn(text)) and not _NOT_PRINT.search(text):
            return number
    return None


def check_issn(record: Record) -> list[Finding]:
    texts = filter(None, map(str.strip, record.subfields("022", "a")))
    invalid = [text for text in texts if not normalize_issn(text)]
    return [ISSN_INVALID.finding(issn_remedy(text), text) for text in invalid[:1]]


def issn_remedy(text: str) -> str:
    if text.strip().upper() in PLACEHOLDER_ISSNS:
        return f"{text} is a placeholder, not an ISSN. Correct or remove 022 $a."
    return f'"{text}" is not a valid ISSN. Correct 022 $a, or move the number to $y.'


def oclc_number_of(record: Record) -> str | None:
    """From 035 $a; failing that from 014, or a prefixed 004 or 001, as LHRs and OCLC's bibs do."""
    if numbers := _numbers_in_035(record):
        return numbers[0]
    for field in record.fields("014") if "014" in record.tags else ():
        is_oclc = field.indicator1 != "0" and (field.get("b") or "").strip().lower() == "ocolc"
        if is_oclc and (number := normalize_oclc_number(field.get("a") or "")):
            return number
    return _own_oclc_number(record)


def _own_oclc_number(record: Record) -> str | None:
    own_link = record.control("004" if record.is_holdings else "001") or ""
    if own_link.strip().isdigit() and record.org_code != "OCoLC":
        return None
    return normalize_oclc_number(own_link)


def identifiers_of(record: Record) -> list[Identifier]:
    """Every number that names the title or its relatives, each once, in its strongest role."""
    if _NUMBER_TAGS.isdisjoint(record.tags):  # As most holdings records are.
        number = _own_oclc_number(record)
        return [Identifier("oclc", number, "current")] if number else []
    found: dict[str, Identifier] = {}
    for identifier in (*_oclc_numbers(record), *_issns(record), *_linked_numbers(record)):
        found.setdefault(identifier.value, identifier)
    return list(found.values())


def check_identifiers(identifiers: list[Identifier]) -> Iterator[Finding]:
    """Say so wherever the title's number had to be chosen from several."""
    current = {each.scheme: each.value for each in identifiers if each.role == "current"}
    for scheme, value, role in identifiers:
        if role == "additional" and scheme == "oclc":
            message = f"{current[scheme]} is used. Move the former number to 019 or 035 $z."
            yield OCLC_NUMBERS_SEVERAL.finding(message, value)
        elif role == "additional" and scheme in current:
            message = f"{current[scheme]} is used. Keep only the print ISSN in 022 $a."
            yield ISSNS_SEVERAL.finding(message, value)


def bound_with_ids(record: Record, tag: str) -> list[str]:
    """The local bib ids in a bib's 773 or 774 $w, or in a holdings record's 014."""
    own_code = record.org_code.casefold()
    ids = []
    for field in record.fields(tag):
        if tag == "014":
            issuer = (field.get("b") or "").strip().casefold()
            if field.indicator1 == "1" and issuer in ("", own_code):
                ids += field.get_subfields("a")
            continue
        for text in field.get_subfields("w"):
            issuer, _, number = text.rpartition(")")
            if issuer.strip("( ").casefold() in ("", own_code):
                ids.append(number)
    return list(dict.fromkeys(filter(None, map(str.strip, ids))))


def _numbers_in_035(record: Record) -> list[str]:
    """Those that may be current: not listed as former, and marked (OCoLC) if any is."""
    marked: list[str] = []
    unmarked: list[str] = []
    for text in record.subfields("035", "a"):
        if number := normalize_oclc_number(text, prefix_required=True):
            (marked if "(" in text else unmarked).append(number)
    if len(marked) + len(unmarked) < 2:
        return marked or unmarked
    former = set(_former_numbers(record))
    choices = [[number for number in each if number not in former] for each in (marked, unmarked)]
    return choices[0] or choices[1] or marked or unmarked


def _former_numbers(record: Record) -> Iterator[str]:
    for tag, code in (("019", "a"), ("035", "z")):
        for text in record.subfields(tag, code):
            if number := normalize_oclc_number(text, prefix_required=tag == "035"):
                yield number


def _oclc_numbers(record: Record) -> Iterator[Identifier]:
    current, *others = _numbers_in_035(record) or [oclc_number_of(record) or ""]
    if current:
        yield Identifier("oclc", current, "current")
    yield from (Identifier("oclc", number, "former") for number in _former_numbers(record))
    yield from (Identifier("oclc", number, "additional") for number in others)


def _issns(record: Record) -> Iterator[Identifier]:
    if current := issn_of(record):
        yield Identifier("issn", current, "current")
    texts: list[tuple[str, Role]] = [(text, "additional") for text in record.subfields("022", "a")]
    # Since 2023, ISSN-L has a field of its own.
    texts += [(text, "linking") for text in record.subfields("023", "a")]
    for code, role in _ISSN_SUBFIELDS.items() if "022" in record.tags else ():
        texts += [(text, role) for text in record.subfields("022", code)]
    for text, role in texts:
        if number := normalize_issn(text):
            yield Identifier("issn", number, role)


def _linked_numbers(record: Record) -> Iterator[Identifier]:
    for tag, role in _LINKING_ENTRIES.items():
        if tag not in record.tags:
            continue
        for text in record.subfields(tag, "w"):
            if number := normalize_oclc_number(text, prefix_required=True):
                yield Identifier("oclc", number, role)
        for text in record.subfields(tag, "x"):
            if number := normalize_issn(text):
                yield Identifier("issn", number, role)
