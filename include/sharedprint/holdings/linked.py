"""The 853-868 fields, with the $8 link that ties them to each other."""

import re

from sharedprint.holdings.spans import MAX_DIGITS
from sharedprint.marc.record import Record, decode_field

_LINK = re.compile(rf"\s*([0-9]{{1,{MAX_DIGITS}}})(?:\.([0-9]{{1,{MAX_DIGITS}}}))?")


class LinkedField:
    """Much cheaper to make than a pymarc Field. `first` has each subfield's first value."""

    __slots__ = ("first", "indicator2", "link", "sequence", "subfields", "tag", "value")

    def __init__(self, tag: str, value: bytes) -> None:
        self.tag, self.value = tag, value
        indicators, *parts = value.decode().split("\x1f")
        self.indicator2 = indicators[1:2]
        self.subfields = [(part[0], part[1:]) for part in parts if part]
        self.first = dict(reversed(self.subfields))
        match = _LINK.match(self.first.get("8", ""))
        self.link = int(match[1]) if match else None
        self.sequence = int(match[2] or 0) if match else 0

    def __str__(self) -> str:
        return str(decode_field(self.tag, self.value))


NO_CAPTIONS = LinkedField("853", b"")


def linked_fields(record: Record, tag: str) -> list[LinkedField]:
    if tag not in record.tags:
        return []
    return [LinkedField(tag, value) for each, value in record.pairs() if each == tag]
