"""Make what any format gave into a record that every later step can trust.

It has a 24-character ASCII leader with true lengths, three-character tags, two indicators on each
data field, and no control character but tab, CR, LF and DEL.
"""

import re
import unicodedata
from collections.abc import Iterable

from sharedprint.findings import Finding, Rule
from sharedprint.marc import iso2709
from sharedprint.marc.entry import Unreadable, excerpt
from sharedprint.marc.record import Record, is_control_tag

LEADER_MENDED = Rule("marc-leader-mended", "A leader held characters that cannot be there.", "note")
LEADER_LENGTH = Rule("marc-leader-length", "A leader was not 24 characters long.")
CONTROL_CHARACTER = Rule("marc-control-character", "A field held stray control characters.")
FIELD_MALFORMED = Rule("marc-field-malformed", "A field lacked indicators or a subfield code.")

_STRAY = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1e]")
_STRAY_IN_CONTROL_FIELD = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
NON_ASCII_CODE = re.compile(rb"\x1f([\xc0-\xff][\x80-\xbf]*)")
_UNPRINTABLE = re.compile(r"[^ -~]")
_LEADER_CODES = re.compile(r"[0-9 ]{0,6}([A-Za-z]{2}.*?)(?:4500)?\s*", re.DOTALL)
_DATA_FIELD = re.compile(rb"[ -~]{2}(?:\x1f|\Z)")
_INDICATORS = re.compile(r"[0-9 ]{2}")
# The lengths of fields in which a character's place gives its meaning.
_POSITIONAL = {"006": (18,), "007": (), "008": (32, 40)}


def are_well_formed(record: Record) -> bool:
    """A quick look at where the subfield delimiters are."""
    try:
        for tag, value in record.pairs():
            if tag <= "009":
                if 0x1F in value:
                    return False
            elif value[2] != 0x1F or not 0x20 <= value[0] < 0x7F:
                return False
    except IndexError:
        return False
    return True


def mend(
    leader: str | None, tags: list[str], values: list[bytes], findings: list[Finding]
) -> Record:
    """`values` are UTF-8 already."""
    if not leader or not leader.strip():
        raise Unreadable("the record has no leader")
    if not tags:
        raise Unreadable("the record has no fields")
    for tag in tags:
        if not (len(tag) == 3 and tag.isascii() and tag.isalnum()):
            hint = "; if it is the library's own, name it in the source's tags" * (len(tag) > 3)
            raise Unreadable(f"the tag {tag[:20]!a} is not three letters or digits{hint}")
    record = Record(_mend_leader(leader, findings), tags, values)
    data = b"".join(values)
    if _STRAY.search(data) or not are_well_formed(record):
        record.values = [_mend_field(*field, findings) for field in record.pairs()]
    if NON_ASCII_CODE.search(data):
        record.values = [_mend_codes(*field, findings) for field in record.pairs()]
    state_lengths(record)
    return record


def _mend_leader(leader: str, findings: list[Finding]) -> str:
    shown = ascii(leader[:40])[1:-1]
    if len(leader) != 24 and len(leader.strip()) != 24:
        codes = _LEADER_CODES.fullmatch(leader[:100].lstrip())
        if not codes:
            raise Unreadable(f"the leader {leader[:40]!a} has {len(leader)} characters, not 24")
        message = f"The leader has {len(leader)} characters, not 24; check its codes."
        findings.append(LEADER_LENGTH.finding(message, shown))
        leader = f"00000{codes[1][:15]:15}4500"
    leader = leader if len(leader) == 24 else leader.strip()
    if _UNPRINTABLE.search(leader) or leader[10:12] + leader[20:] != "224500":
        message = "The leader's fixed values were restored, and unprintable characters blanked."
        findings.append(LEADER_MENDED.finding(message, shown))
    return _UNPRINTABLE.sub(" ", leader)


def state_lengths(record: Record) -> None:
    """So that a record reads the same from every format, down to the 009 made of its leader."""
    size, base = iso2709.size(record), 25 + 12 * len(record.tags)
    if size > iso2709.MAX_RECORD:
        size = base = 0
    record.leader = f"{size:05}{record.leader[5:9]}a22{base:05}{record.leader[17:20]}4500"


def _mend_field(tag: str, value: bytes, findings: list[Finding]) -> bytes:
    stray = _STRAY_IN_CONTROL_FIELD if is_control_tag(tag) else _STRAY
    if found := stray.findall(value):
        codes = " ".join(sorted({f"0x{character[0]:02X}" for character in found}))
        message = f"Control characters were removed from {tag}; remove them in the catalogue."
        findings.append(CONTROL_CHARACTER.finding(message, codes))
        value = _without(stray, tag, value)
    if is_control_tag(tag) or _DATA_FIELD.match(value):
        return value
    text = value.decode()
    message = f"{tag} lacks its indicators or first subfield code; blanks or $a were supplied."
    findings.append(FIELD_MALFORMED.finding(message, excerpt(text)))
    start, delimiter, subfields = text.partition("\x1f")
    if len(start) <= 2:
        start = _UNPRINTABLE.sub(" ", start).ljust(2)
    elif _INDICATORS.match(start):
        start = start[:2] + (f"\x1fa{start[2:]}" if start[2:].strip() else "")
    else:
        start = f"  \x1fa{start}"
    return f"{start}{delimiter}{subfields}".encode()


def _mend_codes(tag: str, value: bytes, findings: list[Finding]) -> bytes:
    if not NON_ASCII_CODE.search(value):
        return value
    message = f"A subfield code in {tag} is not a plain letter or digit; check the one supplied."
    findings.append(FIELD_MALFORMED.finding(message, excerpt(value.decode())))
    return NON_ASCII_CODE.sub(lambda code: b"\x1f" + _plain_code(code[1].decode()).encode(), value)


def _plain_code(character: str) -> str:
    """A small letter loses its accent. Anything else is the start of text that lacks its $a."""
    letter = unicodedata.normalize("NFD", character)[0]
    return letter if "a" <= letter <= "z" else f"a{character}"


def _without(stray: re.Pattern[bytes], tag: str, value: bytes) -> bytes:
    """Where places matter, a stray character becomes a blank, unless it was one too many."""
    removed = stray.sub(b"", value)
    if tag in _POSITIONAL:
        return removed if len(removed) in _POSITIONAL[tag] else stray.sub(b" ", value)
    if not is_control_tag(tag) and value[2:3] == b"\x1f":
        return stray.sub(b" ", value[:2]) + stray.sub(b"", value[2:])
    return removed


def data_field(
    tag: str,
    indicators: Iterable[str | None],
    subfields: list[tuple[str, str]],
    findings: list[Finding],
) -> bytes:
    """A field from the parts that XML and JSON give."""
    first, second = indicators
    if not (first and second and len(first) == len(second) == 1):
        message = f"{tag} lacks a proper indicator; a blank was supplied."
        findings.append(FIELD_MALFORMED.finding(message))
        first, second = (each if each and len(each) == 1 else " " for each in (first, second))
    parts = [first + second]
    for code, text in subfields:
        if len(code) != 1:
            raise Unreadable(f"a subfield of {tag[:20]!a} has the code {code[:20]!a}")
        # The format has its own delimiters, so this one is a stray, to be reported as such.
        parts.append((code + text).replace("\x1f", "\x1e"))
    return "\x1f".join(parts).encode(errors="replace")
