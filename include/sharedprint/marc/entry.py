"""What reading gives for each record of a file, readable or not."""

from collections.abc import Sequence
from dataclasses import dataclass

from sharedprint.findings import Finding
from sharedprint.marc.record import Record

NOT_MARC = "not MARC in any known form (ISO 2709, MARCXML, .mrk or MARC-in-JSON)"


@dataclass(slots=True)
class Entry:
    """`position` counts from 1, and runs on through the members of an archive."""

    position: int
    record: Record | None
    raw: bytes
    findings: Sequence[Finding] = ()
    member: str = ""
    reason: str = ""
    is_truncated: bool = False
    salvaged_id: str = ""
    # For a record made from a spreadsheet's row, such as "sheet Serials, line 7".
    row: str = ""

    @property
    def record_id(self) -> str:
        return self.record.record_id if self.record else self.salvaged_id

    @property
    def is_header_only(self) -> bool:
        return isinstance(self.record, HeaderOnly)


class Unreadable(Exception):
    """Why some bytes make no record. Parsers raise it; framers yield it, with the bytes."""

    def __init__(self, reason: str, raw: bytes = b"", is_truncated: bool = False) -> None:
        super().__init__(reason, raw, is_truncated)
        self.reason = reason
        self.raw = raw
        self.is_truncated = is_truncated


def excerpt(text: str) -> str:
    """Damaged text, made fit to show and to store."""
    return "".join(filter(str.isprintable, text[:100].replace("\x1f", "$")))


class HeaderOnly(Record):
    """The record made for an OAI-PMH delete, of which only the id is known."""

    __slots__ = ()
