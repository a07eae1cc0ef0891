"""Read MARC-in-JSON: an array of records, one per line, or simply one after another."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from sharedprint.findings import Finding
from sharedprint.marc.encodings import decode_damaged
from sharedprint.marc.entry import Unreadable
from sharedprint.marc.formats.framing import PADDING, Frame, cut_before, pieces, strip_padding
from sharedprint.marc.record import Record
from sharedprint.marc.repairs import data_field, mend

# Quotes inside a string are escaped, so this matches only where a record really starts.
_RECORD_START = re.compile(
    rb'\{\s*+(?:"\w++"\s*+:\s*+(?:"[^"\n]{0,200}+"|[\w.-]++)\s*+,\s*+){0,8}?"(?:leader|fields)"\s*:'
)
_EMPTY_ARRAY = re.compile(rb"\[\s*\][%b]*" % PADDING)
_ID = re.compile(rb'"001"\s*:\s*"([^"]*+)"')
_BETWEEN_RECORDS = PADDING + b",[]\x1e\xef\xbb\xbf"
_DECODER = json.JSONDecoder(strict=False)


def is_this_format(head: bytes) -> bool:
    return bool(_RECORD_START.search(head) or _EMPTY_ARRAY.fullmatch(head))


def frames(blocks: Iterable[bytes]) -> Iterator[Frame]:
    is_in_array = False
    held: bytes | None = None
    for index, piece in enumerate(pieces(blocks, _before_records)):
        if held is not None:
            yield held
            held = None
        if isinstance(piece, Unreadable):
            yield piece
            continue
        record, rest = _part(piece)
        if index == 0 and not record:
            is_in_array = b"[" in rest and not rest.rstrip(PADDING).endswith((b"]", b"}"))
            rest = b"" if rest.rstrip(PADDING).endswith(b"[") else strip_padding(rest)
        elif is_in_array and record and rest.lstrip(b", \t\r\n").startswith(b"]"):
            # What follows the array belongs to an envelope.
            is_in_array, rest = False, b""
        if record:
            yield record
        *lines, held = _broken_records(rest) or [None]
        yield from filter(None, lines)
    yield from _ending(held, is_in_array)


def _before_records(data: bytes) -> list[bytes]:
    return cut_before(data, [start.start() for start in _RECORD_START.finditer(data)])


def _part(piece: bytes) -> tuple[bytes, bytes]:
    """The sound record at the start, if there is one, and the rest."""
    if not _RECORD_START.match(piece):
        return b"", piece
    try:
        # Latin-1 keeps characters and bytes in step.
        end = _DECODER.raw_decode(piece.decode("latin-1"))[1]
    except (ValueError, RecursionError):
        return b"", piece
    return piece[:end], piece[end:]


def _broken_records(text: bytes) -> list[bytes | None]:
    return [part for part in re.split(rb"\n(?=\{)", text) if part.strip(_BETWEEN_RECORDS)]


def _ending(broken: bytes | None, is_in_array: bool) -> Iterator[Frame]:
    if broken is None:
        if is_in_array:
            yield Unreadable("the JSON ends before its closing ]", is_truncated=True)
    elif broken.count(b"{") > broken.count(b"}"):
        yield Unreadable("the JSON ends inside a record", broken, is_truncated=True)
    else:
        yield broken


def parse(frame: bytes, findings: list[Finding]) -> Record:
    try:
        content = _DECODER.raw_decode(decode_damaged(frame, findings).lstrip(", \t\r\n"))[0]
    except (ValueError, RecursionError) as error:
        problem = error.msg if isinstance(error, json.JSONDecodeError) else "it is out of bounds"
        raise Unreadable(f"the record is not well-formed JSON: {problem}") from None
    if not isinstance(content, dict) or not isinstance(content.get("fields"), list):
        raise Unreadable('the JSON value has no list of "fields"')
    fields = _pairs(content["fields"], "fields")
    values = [_field(tag, value, findings) for tag, value in fields]
    leader = _text(content.get("leader") or "", "the leader")
    return mend(leader, [tag for tag, _ in fields], values, findings)


def _field(tag: str, value: Any, findings: list[Finding]) -> bytes:
    name = f"field {tag[:20]!a}"
    if not isinstance(value, dict):
        return _text(value, name).encode(errors="replace")
    indicators = [
        None if value.get(key) is None else _text(value[key], name) for key in ("ind1", "ind2")
    ]
    pairs = _pairs(value.get("subfields", []), f"subfields of {name}")
    return data_field(tag, indicators, [(code, _text(t, name)) for code, t in pairs], findings)


def _pairs(objects: Any, name: str) -> list[tuple[str, Any]]:
    if not isinstance(objects, list) or not all(isinstance(each, dict) for each in objects):
        raise Unreadable(f"the {name} are not a list of JSON objects")
    return [pair for each in objects for pair in each.items()]


def _text(value: Any, name: str) -> str:
    if type(value) not in (str, int):
        raise Unreadable(f"{name} holds something other than text")
    return str(value)


def salvage_id(frame: bytes) -> str:
    match = _ID.search(frame)
    return match[1].decode(errors="replace") if match else ""
