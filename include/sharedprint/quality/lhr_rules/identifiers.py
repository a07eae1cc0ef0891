"""Rules on what identifies an LHR and its title: 001, the OCLC number and the ISSN."""

from pymarc import Field

from sharedprint.findings import Rule
from sharedprint.marc.identifiers import (
    ISSN_INVALID,
    issn_of,
    issn_remedy,
    normalize_issn,
    normalize_oclc_number,
)
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    PAPR,
    Faults,
    Subject,
    on_committed_record,
    on_record,
)

OCLC_NUMBER_MISSING = Rule(
    "oclc-number-missing", "An LHR has no OCLC number in 004, 014 or 035.", "blocking", OCLC
)

# OCLC's numbers have reached ten digits; a longer 004 is some other system's.
_LONGEST_OCLC_NUMBER = 10


def oclc_numbers(lhr: Record) -> dict[str, list[str]]:
    """The OCLC numbers in an LHR, by the tag that holds them."""
    found = {"035": _numbers(lhr.subfields("035", "a"), prefix_required=True)}
    if "014" in lhr.tags:
        found["014"] = list(filter(None, map(_number_in_014, lhr.fields("014"))))
    if "004" in lhr.tags:
        found["004"] = _numbers(lhr.controls("004"), prefix_required=lhr.org_code != "OCoLC")
    return {tag: numbers for tag, numbers in found.items() if numbers}


def _numbers(texts: list[str], *, prefix_required: bool) -> list[str]:
    return [
        number
        for text in texts
        if (number := normalize_oclc_number(text, prefix_required=prefix_required))
    ]


def _number_in_014(field: Field) -> str | None:
    source = (field.get("b") or "").strip().lower()
    if field.indicator1 == "0" or source not in ("", "ocolc"):
        return None
    return normalize_oclc_number(field.get("a") or "", prefix_required=not source)


def unmarked_oclc_number(lhr: Record) -> str | None:
    """Bare digits in 004 are an OCLC number or a local bib id, as the sender's profile says."""
    number = normalize_oclc_number(lhr.control("004") or "")
    return number if number and len(number) <= _LONGEST_OCLC_NUMBER else None


@on_record(Rule("lhr-id-missing", "An LHR has no 001.", "blocking", BOTH), deletes_too=True)
def missing_id(lhr: Subject) -> Faults:
    if not lhr.record.record_id:
        yield "Put the holdings record's local number in 001.", ""


@on_record(OCLC_NUMBER_MISSING, deletes_too=True)
def missing_oclc_number(lhr: Subject) -> Faults:
    if not lhr.oclc_numbers and not unmarked_oclc_number(lhr.record):
        yield "OCLC cannot match this title. Add its number as 035 $a (OCoLC)123456.", ""


@on_record(
    Rule("oclc-number-unmarked", "An LHR's only possible OCLC number is bare digits in 004."),
    having=["004"],
    deletes_too=True,
)
def bare_004(lhr: Subject) -> Faults:
    if not lhr.oclc_numbers and (number := unmarked_oclc_number(lhr.record)):
        yield "Make sure that 004 is the OCLC number, not a local bib id, or add an 035.", number


@on_record(
    Rule("oclc-numbers-conflict", "An LHR has two different OCLC numbers.", "blocking", OCLC),
    deletes_too=True,
)
def conflicting_oclc_numbers(lhr: Subject) -> Faults:
    numbers = {number for place in lhr.oclc_numbers.values() for number in place}
    if len(numbers) > 1:
        message = "Keep the current OCLC number, and move former ones to 035 $z."
        yield message, ", ".join(sorted(numbers))


@on_committed_record(
    Rule(
        "title-unidentified",
        "A commitment has neither a valid ISSN nor an OCLC number, so PAPR cannot place it.",
        "blocking",
        PAPR,
    )
)
def unidentified_title(lhr: Subject) -> Faults:
    if not lhr.oclc_numbers and not issn_of(lhr.record):
        yield "Add the title's ISSN in 022 $a, or its OCLC number in 035 $a.", ""


@on_committed_record(Rule("issn-missing", "A committed serial has no valid ISSN.", "warning", PAPR))
def missing_issn(lhr: Subject) -> Faults:
    is_serial = lhr.bib.leader[7] in "si" if lhr.bib else lhr.record.leader[6] != "v"
    if is_serial and not lhr.issns:
        remedy = "Add the print ISSN in 022 $a if the title has one"
        yield f"{remedy}: PAPR matches on it, and JRNL files titles by it.", ""


@on_record(ISSN_INVALID)
def invalid_issn(lhr: Subject) -> Faults:
    for text in lhr.issns:
        if not normalize_issn(text):
            yield issn_remedy(text), text


@on_record(Rule("issn-repeated", "An LHR has more than one ISSN in 022 $a."))
def repeated_issn(lhr: Subject) -> Faults:
    if len(lhr.issns) > 1:
        yield "Keep only the print ISSN, the bib's first 022 $a.", ", ".join(lhr.issns)


@on_record(Rule("issn-form", "A valid ISSN is not written as 1234-567X.", "note"))
def untidy_issn(lhr: Subject) -> Faults:
    for text in lhr.issns:
        if (issn := normalize_issn(text)) and issn != text.strip():
            yield f"Write 022 $a as {issn}.", text
