"""Read ISO 2709. Terminators are trusted before lengths, which are far more often wrong."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from operator import itemgetter

from sharedprint.findings import Finding, Rule
from sharedprint.marc import iso2709
from sharedprint.marc.encodings import to_utf8, undo_second_encoding
from sharedprint.marc.entry import Unreadable
from sharedprint.marc.formats.directory import locate_fields
from sharedprint.marc.formats.framing import PADDING, Frame, is_padding, pieces, strip_padding
from sharedprint.marc.record import Record
from sharedprint.marc.repairs import NON_ASCII_CODE, are_well_formed, mend
from sharedprint.text import is_utf8

PADDED = Rule("marc-padding", "Line ends, NULs or other padding lay around a record.", "note")
WRONG_LENGTH = Rule("marc-length-wrong", "A record's length or terminator was wrong.", "note")

# A leader with a whole directory after it, which the leader in an 009 never has.
_HEAD = re.compile(
    rb"[0-9]{5}[A-Za-z ]{2}[^\x1d-\x1f]{5}(?P<base>[0-9]{5})[^\x1d-\x1f]{7}"
    rb"(?:[0-9A-Za-z]{3}[0-9]{9})++\x1e"
)
_LEADER_START = re.compile(rb"[0-9]{5}[A-Za-z ]{2}[^\x1d-\x1f]{3}22[0-9]{5}")
_ODD_LENGTH = re.compile(rb"[0-9]{0,7}+(?=[A-Za-z][^\x1d-\x1f]{4}22)")
_DIRECTORY_END = re.compile(rb"\x1e(?<=[0-9]{9}[0-9A-Za-z]{3}[0-9]{9}\x1e)")
_TAG_PLACES = [slice(at, at + 3) for at in range(24, iso2709.MAX_RECORD, 12)]
_PLAIN = bytes(range(0x20, 0x80)) + b"\t\r\n\x1e\x1f"
_NON_ASCII = bytes(range(0x80, 0x100))


def is_this_format(head: bytes) -> bool:
    return bool(_LEADER_START.match(head) or _DIRECTORY_END.search(head))


def frames(blocks: Iterable[bytes]) -> Iterator[Frame]:
    # The latest frame is held back, as what follows may belong to it.
    held = b""
    for piece in pieces(blocks, _after_terminators):
        if isinstance(piece, Unreadable):
            yield from filter(None, [held, piece])
            held = b""
        elif piece[:5] == b"%05d" % len(piece):
            if held:
                yield held
            held = piece
        elif is_padding(piece):
            if held and len(held) < 2 * iso2709.MAX_RECORD:
                held += piece
        elif _continues(held, piece):
            held += piece
        else:
            *whole, held = filter(None, [held, *_at_leaders(piece)])
            yield from whole
    if held:
        yield held


def _after_terminators(data: bytes) -> list[bytes]:
    *whole, rest = data.split(b"\x1d")
    return [*[piece + b"\x1d" for piece in whole], rest]


def _continues(held: bytes, piece: bytes) -> bool:
    """Whether the terminator between them was a stray byte inside one record."""
    start = strip_padding(held)
    if not _LEADER_START.match(start) or _DIRECTORY_END.search(piece):
        return False
    listed = (int(start[12:17]) - 25) // 12
    lacks_fields = start.count(b"\x1e") <= listed
    return len(start) < int(start[:5]) and lacks_fields


def _at_leaders(piece: bytes) -> Iterator[bytes]:
    """Part records that have no terminator between them."""
    start = 0
    for head in _HEAD.finditer(piece):
        before = strip_padding(piece[start : head.start()])
        is_long_length = len(before) <= 2 and before.isdigit()
        if int(head["base"]) == len(head[0]) and before and not is_long_length:
            yield piece[start : head.start()]
            start = head.start()
    yield piece[start:]


def parse(frame: bytes, findings: list[Finding]) -> Record:
    return _parse_sound(frame) or _parse_with_repairs(frame, findings)


def _parse_sound(frame: bytes) -> Record | None:
    """The hot path: a record that needs no repair is one that we would write just so."""
    if len(frame) > iso2709.MAX_RECORD:
        return None
    unusual = frame.translate(None, _PLAIN)
    if unusual != b"\x1d":
        is_text = unusual.lstrip(_NON_ASCII) == b"\x1d" and is_utf8(frame)
        if not is_text or NON_ASCII_CODE.search(frame):
            return None
    elif frame[9:10] == b" " and b"&#x" not in frame and b"{u" not in frame:
        # MARC-8 that is all ASCII is UTF-8 as well.
        frame = b"%ba%b" % (frame[:9], frame[10:])
    values = frame.split(b"\x1e")
    first = values.pop(0)
    if len(values) < 2 or values.pop() != b"\x1d" or len(first) != 24 + 12 * len(values):
        return None
    head = first.decode()
    if not (first[24:].isalnum() and head.isascii() and head[5:20].isprintable()):
        return None
    record = Record(head[:24], list(_tag_slicer(len(values))(head)[1:]), values)
    try:
        return record if iso2709.head(record) == head and are_well_formed(record) else None
    except iso2709.TooLong:
        return None


@lru_cache(maxsize=1024)
def _tag_slicer(count: int) -> Callable[[str], tuple[str, ...]]:
    # The spare index makes itemgetter give a tuple even for one field.
    return itemgetter(0, *_TAG_PLACES[:count])


def _parse_with_repairs(frame: bytes, findings: list[Finding]) -> Record:
    unpadded = strip_padding(frame)
    data = unpadded.rstrip(PADDING)
    is_terminated = b"\x1d" in unpadded[len(data) :]
    if len(frame) > len(data) + is_terminated:
        findings.append(PADDED.finding("Padding around the record was ignored."))
    # The length may be blank, and so taken for padding, or have outgrown its five digits.
    if length := _ODD_LENGTH.match(data):
        data = length[0].rjust(5)[-5:] + data[length.end() :]
    data = undo_second_encoding(data, findings)
    try:
        tags, values = locate_fields(data, is_terminated, findings)
    except Unreadable:
        if is_terminated or not _is_cut_short(data):
            raise
        reason = f"the record is cut short after {len(data):,} bytes"
        raise Unreadable(reason, is_truncated=True) from None
    leader = data[:24].decode("latin-1")
    if not is_terminated:
        findings.append(WRONG_LENGTH.finding("The record had no terminator, but is whole."))
    elif leader[:5] != f"{len(data) + 1:05}":
        message = f"The leader's record length is wrong: the record has {len(data) + 1:,} bytes."
        findings.append(WRONG_LENGTH.finding(message, ascii(leader[:5])[1:-1]))
    return mend(leader, tags, to_utf8(values, leader[9] == "a", findings), findings)


def _is_cut_short(data: bytes) -> bool:
    return data[:5].isdigit() and (len(data) < 5 or len(data) < int(data[:5]))


def salvage_id(frame: bytes) -> str:
    head, *values = strip_padding(frame).split(b"\x1e", 10)
    tags = [head[at : at + 3] for at in range(24, min(len(head), 24 + 12 * 9), 12)]
    index = tags.index(b"001") if b"001" in tags else 0
    # Only a field with its terminator is whole.
    if not is_this_format(strip_padding(frame)) or index >= len(values) - 1:
        return ""
    return "" if b"\x1f" in values[index] else values[index].decode(errors="replace")
