"""Match an ISO 2709 record's tags to its fields when the directory is out of order or wrong."""

import re
from contextlib import suppress

from sharedprint.findings import Finding, Rule
from sharedprint.marc import iso2709
from sharedprint.marc.entry import Unreadable, excerpt
from sharedprint.marc.record import Record

REBUILT = Rule(
    "marc-directory-wrong", "A directory was rebuilt from the field terminators.", "note"
)
UNLISTED = Rule("marc-data-unlisted", "A record held data that its directory does not list.")

Fields = tuple[list[str], list[bytes]]

_ENTRY = re.compile(r"(...)([0-9]{4})([0-9]{5})", re.DOTALL)


def locate_fields(data: bytes, is_terminated: bool, findings: list[Finding]) -> Fields:
    """`data` is the record without its terminator."""
    end = data.find(b"\x1e", 24)
    if end < 0:
        raise Unreadable("there is no leader and directory")
    directory, body = data[24:end].decode("latin-1"), data[end + 1 :]
    fields = _as_written(data[:end].decode("latin-1"), body) or _by_directory(
        directory, body, findings
    )
    if fields and data[12:17] == b"%05d" % (end + 1):
        return fields
    fields = fields or _by_terminators(directory, body, is_terminated)
    message = "The directory or base address was wrong; fields were found by their terminators."
    findings.append(REBUILT.finding(message))
    return fields


def _as_written(head: str, body: bytes) -> Fields | None:
    """The usual case, and the quickest: the directory is the one that we would write."""
    *values, rest = body.split(b"\x1e")
    if rest or not values or len(head) != 24 + 12 * len(values):
        return None
    record = Record(head[:24], _tags(head[24:]), values)
    with suppress(iso2709.TooLong):
        if iso2709.head(record)[24:] == head[24:]:
            return record.tags, values
    return None


def _tags(directory: str) -> list[str]:
    return [directory[at : at + 3] for at in range(0, len(directory), 12)]


def _entries(directory: str) -> list[tuple[str, int, int]]:
    """Tag, length and offset; or nothing, unless every entry is well formed."""
    entries = [(tag, int(length), int(start)) for tag, length, start in _ENTRY.findall(directory)]
    return entries if 12 * len(entries) == len(directory) else []


def _by_directory(directory: str, body: bytes, findings: list[Finding]) -> Fields | None:
    entries = _entries(directory)
    unlisted = []
    covered = 0
    for _, length, start in sorted(entries, key=lambda entry: entry[2]):
        end = start + length
        is_whole = body[end - 1 : end] == b"\x1e" and (not start or body[start - 1] == 0x1E)
        if not (is_whole and length and start >= covered):
            return None
        unlisted.append(body[covered:start])
        covered = end
    if not entries:
        return None
    if leftover := b"".join([*unlisted, body[covered:]]).strip(b"\x1e "):
        if body.count(b"\x1e") == len(entries):
            return None
        message = "Data that the directory does not list was left out; check the record."
        findings.append(UNLISTED.finding(message, excerpt(leftover.decode(errors="replace"))))
    values = [body[start : start + length - 1] for _, length, start in entries]
    return [tag for tag, _, _ in entries], values


def _by_terminators(directory: str, body: bytes, is_terminated: bool) -> Fields:
    values = body.removesuffix(b"\x1e").split(b"\x1e")
    entries = _entries(directory)
    if not body.endswith(b"\x1e"):
        is_last_whole = entries and len(values[-1]) >= entries[-1][1] - 1
        if not (is_terminated and is_last_whole):
            raise Unreadable("the last field is cut short")
    if len(directory) == 12 * len(values):
        tags = _tags(directory)
        values = _in_directory_order(entries, values)
    else:
        tags = _tags_of_overflowed(directory, values)
    misplaced = [
        tag
        for tag, value in zip(tags, values, strict=True)
        if tag.startswith("00") and value[2:3] == b"\x1f"
    ]
    if misplaced:
        raise Unreadable("the directory does not match the fields")
    return tags, values


def _in_directory_order(entries: list[tuple[str, int, int]], values: list[bytes]) -> list[bytes]:
    """Offsets that agree with each other, though not with the data, still give the order."""
    order = sorted(range(len(entries)), key=lambda index: entries[index][2])
    ends = [entries[index][1] + entries[index][2] for index in order]
    if not entries or ends[:-1] != [entries[index][2] for index in order[1:]]:
        return values
    return [value for _, value in sorted(zip(order, values, strict=True))]


def _tags_of_overflowed(directory: str, values: list[bytes]) -> list[str]:
    """Some writers widen an entry when a length or offset has too many digits."""
    tags = []
    at = offset = 0
    for value in values:
        tags.append(directory[at : at + 3])
        at += len(f"tag{len(value) + 1:04}{offset:05}")
        offset += len(value) + 1
    if at == len(directory):
        return tags
    if len(directory) % 12:
        raise Unreadable("the leader or directory has the wrong length")
    raise Unreadable(f"the directory lists {len(directory) // 12} fields, not {len(values)}")
