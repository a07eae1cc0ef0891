"""Rules on who keeps the volumes (852) and who first owned them (561)."""

import re
from collections.abc import Iterator

from sharedprint.findings import Rule
from sharedprint.holdings.fields.linked import subfields_of
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    Faults,
    Shape,
    Subject,
    on_committed_record,
    on_record,
    on_shapes,
)
from sharedprint.quality.lhr_rules.standard import is_private_field

_LOCATION_QUALIFIER = re.compile("[lp][1-9 ]?[mwyeis]")
# OCLC has run out of three letters, and also uses longer symbols and a few signs.
_SYMBOL = re.compile("[A-Z0-9@#$&+-]{3,10}")
_NAME_THE_OWNER = "Add a 561 with the OCLC symbol of the library that provided the volumes."


def is_symbol(text: str) -> bool:
    return bool(_SYMBOL.fullmatch(text.strip(" .")))


def symbol_of(lhr: Record) -> str:
    return next(iter(lhr.subfields("852", "a")), "").strip()


@on_record(
    Rule("symbol-missing", "An LHR has no OCLC symbol in 852 $a.", "blocking", BOTH),
    deletes_too=True,
)
def missing_symbol(lhr: Subject) -> Faults:
    if not lhr.symbol:
        yield "Add an 852 with the archive holder's OCLC symbol in $a.", ""


@on_record(Rule("symbol-unknown", "852 $a is not a symbol in the configuration."), deletes_too=True)
def unknown_symbol(lhr: Subject) -> Faults:
    if lhr.symbol and lhr.symbol not in lhr.config.symbols:
        yield f'Correct 852 $a "{lhr.symbol}", or add it to [symbols].', lhr.symbol


@on_record(
    Rule("holding-location-missing", "An LHR has no location code in 852 $b.", "blocking", OCLC)
)
def missing_holding_location(lhr: Subject) -> Faults:
    if not any(map(str.strip, lhr.record.subfields("852", "b"))):
        yield "Add the code of the location where the volumes are shelved, in 852 $b.", ""


@on_record(Rule("location-repeated", "An LHR has more than one 852.", "blocking", OCLC))
def repeated_location(lhr: Subject) -> Faults:
    if lhr.record.tags.count("852") > 1:
        codes = ", ".join(lhr.record.subfields("852", "b"))
        yield "Make one holdings record for each location.", codes


@on_record(Rule("location-qualifier-invalid", "852 $f is not a coded location qualifier."))
def invalid_location_qualifier(lhr: Subject) -> Faults:
    for text in lhr.record.subfields("852", "f"):
        if not _LOCATION_QUALIFIER.fullmatch(text):
            yield 'Code 852 $f like "l2y" (latest 2 years), or put the words in $g.', text


@on_shapes(["852"], Rule("shelving-source-missing", "An 852 with first indicator 7 has no $2."))
def missing_shelving_source(field: Shape) -> Iterator[str]:
    if field.indicator1 == "7" and "2" not in field.codes:
        yield "Name the shelving scheme in 852 $2, or change the first indicator."


@on_committed_record(
    Rule("ownership-missing", "A commitment has no public 561 naming the original owner.")
)
def missing_ownership(lhr: Subject) -> Faults:
    if "561" not in lhr.record.tags:
        yield f"{_NAME_THE_OWNER} A private one (first indicator 0) is left out of the LHR.", ""


@on_committed_record(
    Rule("ownership-not-symbol", "No 561 $a of a commitment is a library's OCLC symbol.")
)
def owner_in_words(lhr: Subject) -> Faults:
    owners = [
        text.strip(" .")
        for field in map(bytes.decode, lhr.record.values_of("561"))
        if not is_private_field("561", field[:1])
        for code, text in subfields_of(field)
        if code == "a"
    ]
    if owners and not any(each in lhr.config.symbols or is_symbol(each) for each in owners):
        yield f"{_NAME_THE_OWNER} This text is sent unless its first indicator is 0.", owners[0]


@on_record(Rule("ownership-not-primary", "561 $a is a shared print symbol, not the owner's own."))
def shared_print_symbol_as_owner(lhr: Subject) -> Faults:
    for owner in lhr.record.subfields("561", "a"):
        symbol = lhr.config.symbols.get(owner.strip())
        if symbol and symbol.shared_print:
            yield "Give the original owner's primary OCLC symbol in 561 $a.", owner
