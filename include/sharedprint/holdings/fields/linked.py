"""The 853-868 fields, with the $8 link that ties them to each other."""

import re

from sharedprint.holdings.ranges.spans import MAX_DIGITS
from sharedprint.marc.record import decode_field

_LINK = re.compile(rf"\x1f8 *([0-9]{{1,{MAX_DIGITS}}})(?:\.([0-9]{{1,{MAX_DIGITS}}}))?")
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")


def subfields_of(field: str) -> list[tuple[str, str]]:
    """The code and text of each subfield."""
    return _SUBFIELD.findall(field)


class LinkedField:
    """An 853-868, far cheaper to make than a pymarc Field. `break_code` is 863-865 $w."""

    __slots__ = ("break_code", "indicator2", "link", "sequence", "subfields", "tag", "value")

    def __init__(self, tag: str, value: bytes) -> None:
        self.tag, self.value = tag, value
        text = value.decode()
        self.indicator2 = text[:2].partition("\x1f")[0][1:]
        self.subfields = subfields_of(text)
        self.break_code = text.partition("\x1fw")[2].lstrip(" ")[:1].lower()
        match = _LINK.search(text)
        self.link = int(match[1]) if match else None
        self.sequence = int(match[2] or 0) if match else 0

    def __str__(self) -> str:
        return str(decode_field(self.tag, self.value))
