"""Write rejected records so that any MARC tool can read them, with the reason in a 997."""

import re
from contextlib import suppress

from sharedprint.marc import iso2709
from sharedprint.marc.record import Record

STAND_IN_LEADER = "00000nam a2200000   4500"

_IDENTIFYING_TAGS = ("001", "003", "004", "245")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")


def reject_marc(
    record: Record | None, reason: str, *, file: str = "", position: int = 0, record_id: str = ""
) -> bytes:
    """The record with a 997: $a reason, $b file, $c position, $d id.

    One that is unreadable or too long gets a stand-in, marked by 997 $e; its bytes are the
    caller's to keep.
    """
    return write_reject(record, reason, file, position, record_id)[0]


def write_reject(
    record: Record | None, reason: str, file: str, position: int, record_id: str
) -> tuple[bytes, bool]:
    """As `reject_marc`, and whether the result holds the whole record."""
    record_id = record_id or (record.record_id if record else "")
    parts = {"a": reason, "b": file, "c": str(position or ""), "d": record_id}
    note = b"  " + b"".join(
        b"\x1f" + code.encode() + _fit(text) for code, text in parts.items() if text
    )
    if record:
        with suppress(iso2709.TooLong):
            whole = Record(record.leader, [*record.tags, "997"], [*record.values, note])
            return iso2709.write(whole), True
    stand_in = _stand_in(record, record_id)
    stand_in.tags.append("997")
    stand_in.values.append(note + b"\x1festand-in")
    return iso2709.write(stand_in), False


def _stand_in(record: Record | None, record_id: str) -> Record:
    if not record:
        ids = [_fit(record_id)] if record_id else []
        return Record(STAND_IN_LEADER, ["001"] * len(ids), ids)
    stand_in = Record(record.leader, [], [])
    # Past the first 009, these tags would be those of a holdings segment.
    tags = record.tags[: record.tags.index("009")] if "009" in record.tags else record.tags
    for tag in _IDENTIFYING_TAGS:
        if tag in tags and len(value := record.values[tags.index(tag)]) < iso2709.MAX_FIELD:
            stand_in.tags.append(tag)
            stand_in.values.append(value)
    return stand_in


def _fit(text: str) -> bytes:
    return _CONTROL_CHARACTERS.sub(" ", text[:500]).encode(errors="replace")
