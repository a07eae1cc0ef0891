"""The ISSN and OCLC number of a record, in one spelling each."""

import re
from functools import lru_cache

from stdnum import issn

from sharedprint.findings import Finding, Rule
from sharedprint.marc.record import Record

ISSN_INVALID = Rule(
    "issn-invalid", "An ISSN is malformed, fails its check digit or is a placeholder."
)

# Typed to fill the field. The first even passes the check digit.
PLACEHOLDER_ISSNS = frozenset({"0000-0000", "9999-9999", "1234-5678", "XXXX-XXXX"})

_ISSN = re.compile(r"(?<![0-9A-Z])([0-9]{4})\s*[-‐-―−]?\s*([0-9]{3}[0-9X])(?![0-9A-Z])")
_OCLC_NUMBER = re.compile(
    r"(?P<prefix>(?:\(ocolc\)\s*)?(?:ucoclc|ocl7|ocm|ocn|on)?)\s*(?P<digits>[0-9]{1,15})",
    re.IGNORECASE,
)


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


def catalogued_issn(record: Record) -> str | None:
    """The first 022 $a, valid or not."""
    if "022" not in record.tags:
        return None
    return next(filter(None, map(str.strip, record.subfields("022", "a"))), None)


def issn_of(record: Record) -> str | None:
    text = catalogued_issn(record)
    return normalize_issn(text) if text else None


def check_issn(record: Record) -> list[Finding]:
    text = catalogued_issn(record)
    return [ISSN_INVALID.finding(issn_remedy(text), text)] if text and not issn_of(record) else []


def issn_remedy(text: str) -> str:
    if text.strip().upper() in PLACEHOLDER_ISSNS:
        return f"{text} is a placeholder, not an ISSN. Correct or remove 022 $a."
    return f'"{text}" is not a valid ISSN. Correct 022 $a, or move the number to $y.'


def oclc_number_of(record: Record) -> str | None:
    """From 035 $a; failing that from 014, or a prefixed 004 or 001, as LHRs and OCLC's bibs do."""
    for text in record.subfields("035", "a"):
        if number := normalize_oclc_number(text, prefix_required=True):
            return number
    for field in record.fields("014") if "014" in record.tags else ():
        is_oclc = field.indicator1 != "0" and (field.get("b") or "").strip().lower() == "ocolc"
        if is_oclc and (number := normalize_oclc_number(field.get("a") or "")):
            return number
    own_link = record.control("004" if record.is_holdings else "001") or ""
    if own_link.strip().isdigit() and record.org_code != "OCoLC":
        return None
    return normalize_oclc_number(own_link)
