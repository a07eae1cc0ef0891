"""Decode MARC-8 with pymarc's tables.

pymarc's own decoder turns what it cannot map into spaces, without telling, and composes accents.
Here a loss is U+FFFD, and accents stay decomposed, as in the UTF-8 that catalogues export.
"""

import re
from functools import cache

from pymarc.marc8_mapping import CODESETS, ODD_MAP

LOST = "\ufffd"

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
ESCAPE = re.compile(
    rb"\x1b(?:(?:\$?[(,]|\$|(?P<g1>\$?[)-]))!?(?P<set>[1-4BENQS])|(?P<short>[gbps]))"
)
# MARC-8 writes a character that it lacks as &#x263A;, and Sierra as {u263A}.
REFERENCE = re.compile(rb"&#x([0-9A-Fa-f]{4,6});|\{u([0-9A-Fa-f]{4,6})\}")
# Unicode prefers one mark that spans both letters to MARC-8's two halves.
_HALVES = {"\ufe20": "\u0361", "\ufe21": "", "\ufe22": "\u0360", "\ufe23": ""}
# Additions to MARC-8 that pymarc's tables may lack.
_LATE_ADDITIONS = {0xC7: 0xDF, 0xC8: 0x20AC}


def decode(field: bytes) -> str:
    """Each subfield starts afresh in ASCII and ANSEL."""
    if field.isascii() and b"\x1b" not in field and not REFERENCE.search(field):
        return field.decode()
    first, *subfields = field.split(b"\x1f")
    rest = [part[:1].decode("ascii", "replace") + _decode_text(part[1:]) for part in subfields]
    return "\x1f".join([_decode_text(first), *rest])


def _decode_text(data: bytes) -> str:
    if b"\x1b" in data or REFERENCE.search(data):
        return _decode_with_escapes(data)
    if data.isascii():
        return data.decode()
    accented, characters = _latin_tables()
    accents_last = accented.sub(lambda match: match["letter"] + match["accents"], data)
    return accents_last.decode("latin-1").translate(characters)


@cache
def _latin_tables() -> tuple[re.Pattern[bytes], list[str]]:
    """For text in ASCII and ANSEL alone: an accented letter, and each byte's character."""
    decoded = [_character(bytes([byte]), 0, _ANSEL if byte >> 7 else _ASCII) for byte in range(256)]
    accents = bytes(byte for byte, (_, is_accent, _) in enumerate(decoded) if is_accent)
    characters = [_HALVES.get(character, character) for character, _, _ in decoded]
    return re.compile(rb"(?P<accents>[%b]++)(?P<letter>.?)" % accents, re.DOTALL), characters


def _decode_with_escapes(data: bytes) -> str:
    sets = [_ASCII, _ANSEL]
    characters: list[str] = []
    accents: list[str] = []
    at = 0
    while at < len(data):
        if data[at] == 0x1B and (escape := ESCAPE.match(data, at)):
            final = (escape["set"] or escape["short"])[0]
            sets[bool(escape["g1"])] = _ASCII if final == ord("s") else final
            at = escape.end()
            continue
        character, is_accent, width = _character(data, at, sets[data[at] >> 7])
        at += width
        if is_accent:
            accents.append(_HALVES.get(character, character))
        else:
            # MARC-8 puts accents before their letter, Unicode after.
            characters += [character, *accents]
            accents.clear()
    return "".join(characters + accents)


def _character(data: bytes, at: int, charset: int) -> tuple[str, bool, int]:
    """The character, whether it combines, and how many bytes it took."""
    byte = data[at]
    # Sierra does not switch back to ASCII first.
    may_refer = byte == ord("{") or (byte == ord("&") and charset == _ASCII)
    if may_refer and (reference := _reference(data[at : at + 10])):
        return reference[0], False, reference[1]
    if byte <= 0x20 or (byte < 0x80 and charset == _ASCII):
        return chr(byte), False, 1
    if charset == _EAST_ASIAN:
        code = int.from_bytes(data[at : at + 3]) & 0x7F7F7F
        point = CODESETS[charset].get(code, (ODD_MAP.get(code), 0))[0]
        return chr(point) if point else LOST, False, 3
    if charset == _ANSEL and byte in _LATE_ADDITIONS:
        return chr(_LATE_ADDITIONS[byte]), False, 1
    # A set can be put in either half of the byte range; a table lists only its usual half.
    table = CODESETS[_ANSEL if 0x80 <= byte < 0xA0 else charset]
    point, combines = table.get(byte) or table.get(byte ^ 0x80) or (0, 0)
    return chr(point) if point > 0x20 else LOST, bool(combines), 1


def _reference(data: bytes) -> tuple[str, int] | None:
    match = REFERENCE.match(data)
    point = int(match[1] or match[2], 16) if match else 0
    if not match or not (0x20 <= point < 0xD800 or 0xE000 <= point <= 0x10FFFF):
        return None
    return chr(point), match.end()
