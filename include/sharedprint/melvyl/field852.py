"""Make CDL's 852 from a holdings segment (conversion spec, section 6.2)."""

import re
from dataclasses import dataclass
from operator import itemgetter

from sharedprint.marc.record import Record

R, NR = True, False

# 6.2.2: the subfields taken from the incoming 852, in output order, and whether they repeat.
# Its $a, its $x and any code not listed here are dropped.
SUBFIELDS = {
    "b": NR,  # location code
    "c": R,  # shelving location
    "e": R,  # address
    "f": R,  # coded location qualifier
    "g": R,  # non-coded location qualifier
    "h": NR,  # call number classification
    "i": R,  # call number item
    "j": NR,  # call number undifferentiated
    "k": R,  # call number prefix
    "l": NR,  # shelving form of title
    "m": R,  # call number suffix
    "n": NR,  # country code
    "p": NR,  # RLF number
    "q": NR,  # piece physical condition
    "s": R,  # copyright article-fee code
    "t": NR,  # copy number
    "z": R,  # public note
    "3": NR,  # materials specified
}
# 6.2.2.8: the sections of $3 in order, with their labels.
SECTIONS = {"866": b"", "867": b"Supplements: ", "868": b"Indexes: "}
SECTION_SEPARATOR = b";  "

# A code with its delimiter, and the text without blanks at its ends. An empty one is no match.
_SUBFIELD = rb"(\x1f[%b]) *+([^\x1f]*[^\x1f ])"
_LISTED = re.compile(_SUBFIELD % "".join(SUBFIELDS).encode())
_STATEMENTS_AND_NOTES = re.compile(_SUBFIELD % b"az")

_REPEATS = {f"\x1f{code}".encode(): repeats for code, repeats in SUBFIELDS.items()}
_ORDER = {code: place for place, code in enumerate(_REPEATS)}
_TAG = itemgetter(0)
_B, _Z, _3 = b"\x1fb", b"\x1fz", b"\x1f3"

# For each code, its subfields as they will be written.
Subfields = dict[bytes, bytes]


@dataclass(slots=True)
class Field852:
    location: str
    value: bytes


def make_852(segment: Record, institution: bytes) -> Field852 | None:
    """6.2.1: a segment with no 852, or none with a $b, makes nothing."""
    subfields: Subfields = {}
    statements = []
    for tag, value in segment.pairs():
        if tag == "852":
            if _B not in subfields:
                subfields = _listed_subfields(value)
        elif tag in SECTIONS:
            statements.append((tag, value))
    if _B not in subfields:
        return None
    if statements:
        _add_statements(subfields, statements)
    # 6.2.3.2: $a is the institution. 6.2.2.10: both indicators are blank.
    value = b"  \x1fa" + institution
    for code in sorted(subfields, key=_ORDER.__getitem__):
        value += subfields[code]
    return Field852(subfields[_B][2:].decode().strip(), value)


def _listed_subfields(field: bytes) -> Subfields:
    """6.2.3.3 to 6.2.2.9: as input, but only the first of one that does not repeat."""
    subfields: Subfields = {}
    for code, text in _LISTED.findall(field):
        if code not in subfields:
            subfields[code] = code + text
        elif _REPEATS[code]:
            subfields[code] += code + text
    return subfields


def _add_statements(subfields: Subfields, statements: list[tuple[str, bytes]]) -> None:
    """6.2.2.7 and 6.2.2.8: each $z and $a of the 866s, 867s and 868s follows the 852's own."""
    notes = [subfields[_Z]] if _Z in subfields else []
    sections = [subfields[_3][2:]] if _3 in subfields else []
    labelled = ""
    for tag, value in sorted(statements, key=_TAG):
        for code, text in _STATEMENTS_AND_NOTES.findall(value):
            if code == _Z:
                notes.append(code + text)
            else:
                sections.append(text if tag == labelled else SECTIONS[tag] + text)
                labelled = tag
    if notes:
        subfields[_Z] = b"".join(notes)
    if sections:
        subfields[_3] = _3 + SECTION_SEPARATOR.join(sections)
