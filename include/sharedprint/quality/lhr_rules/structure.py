"""Rules on the record as a whole, and on every field's indicators and subfield codes."""

from collections.abc import Iterator

from sharedprint.findings import Finding, Rule
from sharedprint.marc import iso2709
from sharedprint.marc.record import Record, is_control_tag
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    Faults,
    Shape,
    Skeleton,
    Subject,
    on_record,
    on_shapes,
    on_skeleton,
)
from sharedprint.quality.lhr_rules.standard import (
    FIELD_FORMATS,
    LHR_TAGS,
    is_private_field,
    is_staff_subfield,
)

NOT_HOLDINGS = Rule(
    "lhr-not-holdings", "A file of LHRs contains a bibliographic record.", "blocking", BOTH
)

_BIB_TYPES = "acdefgijkmoprt"
# Every exporting system adds 003 and 005.
_TOLERATED_TAGS = LHR_TAGS | {"003", "005"}
_DATA_TAGS = sorted(tag for tag in LHR_TAGS if not is_control_tag(tag))
_CONTROL_CHARACTERS = bytes([*range(0x1F), 0x7F])


def is_bib(record: Record) -> bool:
    return record.leader[6] in _BIB_TYPES and not record.is_holdings


def bib_finding(record: Record) -> Finding:
    message = f'Leader/06 "{record.leader[6]}" marks a bib. Send holdings records only.'
    return NOT_HOLDINGS.finding(message, record.leader)


@on_record(
    Rule("lhr-too-long", "An LHR or one of its fields is too long for MARC.", "blocking", BOTH),
    deletes_too=True,
)
def too_long(lhr: Subject) -> Faults:
    if iso2709.size(lhr.record) < iso2709.MAX_FIELD:
        return
    try:
        iso2709.write(lhr.record)
    except iso2709.TooLong as error:
        yield f"The LHR cannot be written: {error}. Shorten or divide it.", ""


def _has_control_character(value: bytes) -> bool:
    return value.translate(None, _CONTROL_CHARACTERS) != value


@on_record(Rule("lhr-control-character", "An LHR contains a line end or other control character."))
def control_character(lhr: Subject) -> Faults:
    record = lhr.record
    if _has_control_character(b"".join(record.values)):
        for tag, value in record.pairs():
            if _has_control_character(value):
                yield f"Remove the line end or control character from {tag}.", ""


@on_skeleton(Rule("lhr-field-foreign", "An LHR has a field that OCLC's format lacks, like 245."))
def foreign_field(lhr: Skeleton) -> Faults:
    if foreign := set(lhr.tags) - _TOLERATED_TAGS:
        tags = ", ".join(sorted(foreign))
        yield f"Leave out {tags}: OCLC's LHR format has no such field.", tags


@on_record(Rule("lhr-field-repeated", "An LHR has more than one 001 or 008.", "blocking", OCLC))
def repeated_field(lhr: Subject) -> Faults:
    for tag in ("001", "008"):
        if lhr.record.tags.count(tag) > 1:
            yield f"Keep only one {tag}.", " | ".join(lhr.record.controls(tag))


@on_shapes(
    FIELD_FORMATS,
    Rule("indicator-invalid", "An indicator is not defined for its field.", "blocking", OCLC),
)
def invalid_indicator(field: Shape) -> Iterator[str]:
    return _wrong_indicators(field, blank=False)


@on_shapes(FIELD_FORMATS, Rule("indicator-blank", "An indicator that needs a value is blank."))
def blank_indicator(field: Shape) -> Iterator[str]:
    return _wrong_indicators(field, blank=True)


def _wrong_indicators(field: Shape, *, blank: bool) -> Iterator[str]:
    form = FIELD_FORMATS[field.tag]
    for which, value, allowed in (
        ("first", field.indicator1, form.first_indicators),
        ("second", field.indicator2, form.second_indicators),
    ):
        if value not in allowed and (value == " ") == blank:
            choices = ", ".join(each.strip() or "blank" for each in sorted(allowed))
            given = "blank" if blank else f'"{value}"'
            yield f"The {which} indicator of {field.tag} is {given}; use {choices}."


@on_shapes(
    FIELD_FORMATS,
    Rule("subfield-repeated", "A subfield that may occur once is repeated.", "blocking", OCLC),
)
def repeated_subfield(field: Shape) -> Iterator[str]:
    for code in FIELD_FORMATS[field.tag].once:
        if field.codes.count(code) > 1:
            yield f"{field.tag} may have only one ${code}: join them, or use a second field."


@on_shapes(FIELD_FORMATS, Rule("subfield-unknown", "A subfield code is not defined for its field."))
def unknown_subfield(field: Shape) -> Iterator[str]:
    form = FIELD_FORMATS[field.tag]
    for code in field.codes:
        if code not in form.once and code not in form.repeatable:
            yield f"{field.tag} has no ${code}: correct the code, or remove it."


@on_shapes(FIELD_FORMATS, Rule("subfield-missing", "A 014, 561, 583 or 866-868 has no $a."))
def missing_subfield(field: Shape) -> Iterator[str]:
    for code in FIELD_FORMATS[field.tag].required:
        if code not in field.codes:
            yield f"Add ${code} to {field.tag}, or remove the field."


@on_shapes(_DATA_TAGS, Rule("staff-note-present", "An LHR carries a nonpublic note or field."))
def staff_note(field: Shape) -> Iterator[str]:
    if any(is_staff_subfield(field.tag, code) for code in field.codes):
        yield f"Remove the nonpublic note in {field.tag} $x before sending."
    # A private 583 has its own rule, because a commitment is sent all the same.
    if field.tag != "583" and is_private_field(field.tag, field.indicator1):
        yield f"Remove the private {field.tag} (first indicator 0) before sending."
