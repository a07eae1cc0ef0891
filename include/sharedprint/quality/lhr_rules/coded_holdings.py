"""Rules on 853-855 and 863-865, and on the $8 that links them to each other and to 866-868."""

import re
from collections import Counter
from collections.abc import Iterator

from pymarc import Field

from sharedprint.findings import Rule
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.registry import (
    OCLC,
    Faults,
    Shape,
    Subject,
    on_fields,
    on_record,
    on_shapes,
    show,
)
from sharedprint.quality.lhr_rules.standard import (
    CAPTION_TAGS,
    ENUMERATION_TAGS,
    FAMILIES,
    HOLDINGS_TAGS,
    TEXTUAL_TAGS,
)

_CODED_TAGS = frozenset(CAPTION_TAGS + ENUMERATION_TAGS)
_PARTNER_TAGS = dict(
    zip(CAPTION_TAGS + ENUMERATION_TAGS, ENUMERATION_TAGS + CAPTION_TAGS, strict=True)
)
# Enumeration and chronology, with their alternative schemes.
_LEVEL_CODES = "abcdefghijklm"
_NOT_ZERO = "0*[1-9][0-9]*"
_LINK_FORMS = {
    **dict.fromkeys(CAPTION_TAGS, (re.compile(_NOT_ZERO), "a linking number from 1 up")),
    **dict.fromkeys(
        ENUMERATION_TAGS,
        (re.compile(rf"{_NOT_ZERO}\.[0-9]+"), "the caption's number and a sequence, like 1.1"),
    ),
    **dict.fromkeys(TEXTUAL_TAGS, (re.compile("[0-9]+"), "a linking number, usually 0")),
}
_MONTH_DAY = "(0[1-9]|1[0-2]|2[1-4])(0[1-9]|[12][0-9]|3[01])?"
_PATTERN_CODES = {
    "u": (re.compile("[0-9]+|var|und"), 'a number, "var" or "und"'),
    "v": (re.compile("[cr]"), '"c" (continuous) or "r" (restarts)'),
    "w": (re.compile("[a-kmqstwx]|[0-9]+"), "a frequency code or the issues per year"),
    "x": (re.compile(f"{_MONTH_DAY}(, ?{_MONTH_DAY})*"), "months or seasons, like 01,07"),
}
_MONTH_OR_SEASON = (re.compile("0[1-9]|1[0-2]|2[1-4]"), "01-12 for months and 21-24 for seasons")
_CHRONOLOGY_CODES = {
    "(month)": _MONTH_OR_SEASON,
    "(season)": _MONTH_OR_SEASON,
    "(day)": (re.compile("0[1-9]|[12][0-9]|3[01]"), "01-31 for days"),
    "(year)": (re.compile("[0-9]{4}|[0-9]{3}"), "four digits for years"),
}
# Not the second half of a split year, as in 1965/66.
_YEAR = re.compile("(?<![0-9/])[0-9]+")
_NUMBER = re.compile("[0-9]+")


def linking_number(field: Field) -> str | None:
    number = _NUMBER.match((field.get("8") or "").strip())
    return (number[0].lstrip("0") or "0") if number else None


def coded_families(record: Record) -> list[tuple[list[Field], list[Field]]]:
    return [
        (record.fields(caption), record.fields(parts))
        for caption, parts, _ in FAMILIES
        if caption in record.tags or parts in record.tags
    ]


def _pairs(lhr: Subject) -> Iterator[tuple[Field, Field]]:
    """Each enumeration that has a caption, after that caption."""
    for captions, enumerations in lhr.coded_families:
        by_link = {linking_number(caption): caption for caption in captions}
        for field in enumerations:
            if (caption := by_link.get(linking_number(field))) is not None:
                yield caption, field


@on_shapes(HOLDINGS_TAGS, Rule("link-missing", "An 853-868 has no $8.", "blocking", OCLC))
def missing_link(field: Shape) -> Iterator[str]:
    if "8" not in field.codes:
        yield f"Begin {field.tag} with $8: {_LINK_FORMS[field.tag][1]}."


@on_shapes(
    HOLDINGS_TAGS,
    Rule("link-invalid", "$8 of an 853-868 does not have the form for its tag.", "blocking", OCLC),
)
def invalid_link(field: Shape) -> Iterator[str]:
    form, wanted = _LINK_FORMS[field.tag]
    for text in field.links:
        if not form.fullmatch(text.strip()):
            yield f"Change {field.tag} $8 to {wanted}."


# OCLC does not ask this of 866-868.
@on_shapes(_CODED_TAGS, Rule("link-not-first", "$8 is not first in an 853-865.", "blocking", OCLC))
def misplaced_link(field: Shape) -> Iterator[str]:
    if field.codes.find("8") > 0:
        yield f"Move $8 to the start of {field.tag}."


@on_record(
    Rule(
        "link-unpaired",
        "An 853-855 has no 863-865 with its linking number, or the reverse.",
        "blocking",
        OCLC,
    ),
    having=_CODED_TAGS,
)
def unpaired_field(lhr: Subject) -> Faults:
    for captions, enumerations in lhr.coded_families:
        yield from _without_partner(captions, enumerations)
        yield from _without_partner(enumerations, captions)


def _without_partner(fields: list[Field], partners: list[Field]) -> Faults:
    """Once for each linking number."""
    linked = set(map(linking_number, partners))
    for field in fields:
        if (number := linking_number(field)) and number not in linked:
            linked.add(number)
            remedy = f"Add an {_PARTNER_TAGS[field.tag]} linked by $8 {number}, or remove this."
            yield remedy, show(field)


@on_record(
    Rule("link-repeated", "Two 853-865 fields with one tag have the same $8."), having=_CODED_TAGS
)
def repeated_link(lhr: Subject) -> Faults:
    for tag in sorted(_CODED_TAGS.intersection(lhr.record.tags)):
        for link, count in Counter(lhr.record.subfields(tag, "8")).items():
            if count > 1:
                yield f"{count} {tag} fields have $8 {link}: number them apart.", link


@on_record(
    Rule(
        "link-not-zero", "An 866-868 without coded pairs has an $8 other than 0.", "blocking", OCLC
    )
)
def text_alone_not_zero(lhr: Subject) -> Faults:
    tags = lhr.record.tags
    for caption_tag, enumeration_tag, tag in FAMILIES:
        if tag in tags and caption_tag not in tags and enumeration_tag not in tags:
            for link in lhr.record.subfields(tag, "8"):
                if link.strip(" 0"):
                    yield f"With no {caption_tag}/{enumeration_tag}, {tag} $8 must be 0.", link


@on_record(
    Rule("caption-missing", "An 863-865 has a level for which its 853-855 has no caption."),
    having=ENUMERATION_TAGS,
)
def uncaptioned_level(lhr: Subject) -> Faults:
    for caption, field in _pairs(lhr):
        captioned = {code for code, _ in caption.subfields}
        for code, _ in field.subfields:
            if code in _LEVEL_CODES and code not in captioned:
                yield (
                    f"Add the caption for {field.tag} ${code} to its {caption.tag}.",
                    show(caption),
                )


@on_fields(CAPTION_TAGS, Rule("pattern-code-invalid", "853-855 $u, $v, $w or $x is miscoded."))
def invalid_pattern_code(field: Field) -> Faults:
    for code, text in field.subfields:
        if code in _PATTERN_CODES and not _PATTERN_CODES[code][0].fullmatch(text.strip()):
            yield f"{field.tag} ${code} takes {_PATTERN_CODES[code][1]}.", show(field)


@on_fields(ENUMERATION_TAGS, Rule("break-code-invalid", "863-865 $w is neither g nor n."))
def invalid_break_code(field: Field) -> Faults:
    if (field.get("w") or "g").strip() not in ("g", "n"):
        yield f'{field.tag} $w takes "g" for a gap or "n" for a break without one.', show(field)


@on_fields(
    ENUMERATION_TAGS,
    Rule("chronology-misplaced", "An 863-865 has dates in $i-$m but nothing in $a.", "note"),
)
def chronology_without_enumeration(field: Field) -> Faults:
    if field.get("i") and not field.get("a"):
        yield f"With no enumeration, {field.tag} takes its dates in $a-$h.", show(field)


@on_record(
    Rule("chronology-code-invalid", "A year, month, season or day in 863-865 is miscoded."),
    having=ENUMERATION_TAGS,
)
def invalid_chronology(lhr: Subject) -> Faults:
    for caption, field in _pairs(lhr):
        yield from _miscoded_dates(caption, field)


def _miscoded_dates(caption: Field, field: Field) -> Faults:
    for code, text in field.subfields:
        unit = (caption.get(code) or "").strip().lower()
        if unit in _CHRONOLOGY_CODES:
            form, wanted = _CHRONOLOGY_CODES[unit]
            # Months and seasons may also be words.
            numbers = (_YEAR if unit == "(year)" else _NUMBER).findall(text)
            if not all(map(form.fullmatch, numbers)):
                yield f"{field.tag} ${code} takes {wanted}.", show(field)
