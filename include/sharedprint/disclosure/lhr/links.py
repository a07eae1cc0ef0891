"""Give 853-868 the $8 that OCLC requires, wherever the record leaves no doubt about it."""

import re
from itertools import count

from pymarc import Field, Subfield

from sharedprint.findings import Finding, Rule
from sharedprint.marc.record import decode_field, encode_field
from sharedprint.quality.lhr_rules.coded_holdings import linking_number
from sharedprint.quality.lhr_rules.standard import FAMILIES

LINK_REPAIRED = Rule(
    "link-repaired", "$8 of an 853-868 was supplied, moved or renumbered in the LHR.", "note"
)
CAPTION_LEFT_OUT = Rule(
    "caption-left-out", "An 853-855 with no 863-865 was left out of the LHR.", "note"
)

_SEQUENCE = re.compile(r"\.\s*([0-9]{1,9})")
_ZERO_LINK = b"\x1f80\x1f"
# One $8, first and in the form for its tag. The groups are the linking and sequence numbers.
_SOUND_CAPTION = re.compile(rb"..\x1f8([1-9][0-9]*)\x1f(?!8|.*\x1f8)")
_SOUND_ENUMERATION = re.compile(rb"..\x1f8([1-9][0-9]*)\.([1-9][0-9]{,8})\x1f(?!8|.*\x1f8)")


def repair_links(fields: dict[str, list[bytes]], repairs: list[Finding]) -> None:
    for family in FAMILIES:
        caption_tag, enumeration_tag, text_tag = family
        if caption_tag in fields or enumeration_tag in fields:
            captions, enumerations = fields.get(caption_tag, []), fields.get(enumeration_tag, [])
            if text_tag in fields or not _are_paired(captions, enumerations):
                _repair_family(family, fields, repairs)
        elif text_tag in fields:
            fields[text_tag] = [_text_alone(text_tag, value, repairs) for value in fields[text_tag]]


def _are_paired(captions: list[bytes], enumerations: list[bytes]) -> bool:
    """Whether every field has a sound $8 of its own, and a partner. Most do."""
    links = {found[1] for found in map(_SOUND_CAPTION.match, captions) if found}
    full_links = {found.groups() for found in map(_SOUND_ENUMERATION.match, enumerations) if found}
    are_sound = len(links) == len(captions) and len(full_links) == len(enumerations)
    return are_sound and links == {link for link, _ in full_links}


def _text_alone(tag: str, value: bytes, repairs: list[Finding]) -> bytes:
    if value.startswith(_ZERO_LINK, 2) and value.count(b"\x1f8") == 1:
        return value
    indicators, *subfields = value.split(b"\x1f")
    repairs.append(LINK_REPAIRED.finding(f"Begin {tag} with $8 0, as in the LHR."))
    return indicators + _ZERO_LINK + b"\x1f".join([each for each in subfields if each[:1] != b"8"])


def _repair_family(
    family: tuple[str, str, str], fields: dict[str, list[bytes]], repairs: list[Finding]
) -> None:
    captions, enumerations, texts = (
        [decode_field(tag, value) for value in fields.pop(tag, [])] for tag in family
    )
    in_use = {linking_number(field) for field in captions + enumerations + texts}
    unused = (str(number) for number in count(1) if str(number) not in in_use)
    caption_links, links = _pair(captions, enumerations, next(unused))

    kept = []
    for caption, link in zip(captions, caption_links, strict=True):
        # An enumeration whose link is unknown may belong to any caption.
        if link in links or None in links:
            kept.append(_linked(caption, [link] if link else [], repairs))
        else:
            message = f"This {caption.tag} has no {family[1]}: add one, or remove the captions."
            repairs.append(CAPTION_LEFT_OUT.finding(message, caption.get("8") or ""))
    for field, full_link in zip(enumerations, _sequenced(enumerations, links), strict=True):
        kept.append(_linked(field, [full_link] if full_link else [], repairs))
    for field in texts:
        # Beside pairs, 0 would hide them all; a number of its own adds the text to them.
        numbers = (_text_links(field) or [next(unused)]) if enumerations else ["0"]
        kept.append(_linked(field, numbers, repairs))
    for field in kept:
        fields.setdefault(field.tag, []).append(encode_field(field))


def _pair(
    captions: list[Field], enumerations: list[Field], spare: str
) -> tuple[list[str | None], list[str | None]]:
    """The linking number of each caption and each enumeration; None where it cannot be known."""
    caption_links = [linking_number(field) for field in captions]
    links = [linking_number(field) for field in enumerations]
    given = set(filter(None, caption_links + links))
    if len(captions) == 1 and (caption_links[0] or len(given) < 2):
        only = caption_links[0] or next(iter(given), spare)
        caption_links, links = [only], [link or only for link in links]
    # Pairs may not use 0.
    return (
        [spare if link == "0" else link for link in caption_links],
        [spare if link == "0" else link for link in links],
    )


def _sequenced(enumerations: list[Field], links: list[str | None]) -> list[str | None]:
    """Each field's full $8; None where its linking number is unknown."""
    given: dict[str | None, list[str | None]] = {link: [] for link in links}
    for field, link in zip(enumerations, links, strict=True):
        sequence = _SEQUENCE.search(field.get("8") or "")
        given[link].append(sequence[1] if sequence else None)
    sequences = {link: iter(_distinct(own)) for link, own in given.items()}
    return [link and f"{link}.{next(sequences[link])}" for link in links]


def _distinct(given: list[str | None]) -> list[str]:
    """Sequence numbers with no repeats.

    A field without one follows the last. If two share one, all are renumbered in order.
    """
    following = count(max((int(number) for number in given if number), default=0) + 1)
    numbers = [number or str(next(following)) for number in given]
    if len(set(map(int, numbers))) == len(numbers):
        return numbers
    order = sorted(range(len(numbers)), key=lambda at: int(numbers[at]))
    renumbered = {at: str(number) for number, at in enumerate(order, 1)}
    return [renumbered[at] for at in range(len(numbers))]


def _text_links(field: Field) -> list[str]:
    numbers = (re.match("[0-9]+", link) for link in field.get_subfields("8"))
    return list(dict.fromkeys(number[0] for number in numbers if number))


def _linked(field: Field, links: list[str], repairs: list[Finding]) -> Field:
    """The field with these $8s first. With none, it stays as it is, for the rules to report."""
    others = [subfield for subfield in field.subfields if subfield.code != "8"]
    subfields = [*(Subfield("8", link) for link in links), *others]
    if links and subfields != field.subfields:
        message = f"Begin {field.tag} with $8 {links[0]}, as in the LHR."
        repairs.append(LINK_REPAIRED.finding(message, field.get("8") or ""))
        field.subfields = subfields
    return field
