"""Make CDL's 852 from a holdings segment (conversion spec, section 6.2)."""

from dataclasses import dataclass
from operator import itemgetter

from sharedprint.marc.record import Record
from sharedprint.melvyl.trimming import trimmed_subfields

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

# Subfields stay bytes that begin with their code, so a code is looked up by its number.
_REPEATS = {ord(code): repeats for code, repeats in SUBFIELDS.items()}
_ORDER = {ord(code): place for place, code in enumerate(SUBFIELDS)}
_TAG = itemgetter(0)
_A, _B, _Z, _3 = b"abz3"

Subfields = dict[int, bytes]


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
    ordered = [subfields[code] for code in sorted(subfields, key=_ORDER.__getitem__)]
    # 6.2.3.2: $a is the institution. 6.2.2.10: both indicators are blank.
    value = b"\x1f".join([b"  \x1fa" + institution, *ordered])
    return Field852(subfields[_B][1:].decode().strip(), value)


def _listed_subfields(field: bytes) -> Subfields:
    """6.2.3.3 to 6.2.2.9: as input, but only the first of one that does not repeat."""
    subfields: Subfields = {}
    for subfield in trimmed_subfields(field):
        if len(subfield) > 1 and (code := subfield[0]) in _REPEATS:
            if code not in subfields:
                subfields[code] = subfield
            elif _REPEATS[code]:
                subfields[code] += b"\x1f" + subfield
    return subfields


def _add_statements(subfields: Subfields, statements: list[tuple[str, bytes]]) -> None:
    """6.2.2.7 and 6.2.2.8: each $z and $a of the 866s, 867s and 868s follows the 852's own."""
    notes = [subfields[_Z]] if _Z in subfields else []
    sections = [subfields[_3][1:]] if _3 in subfields else []
    labelled = ""
    for tag, value in sorted(statements, key=_TAG):
        for subfield in trimmed_subfields(value):
            if len(subfield) <= 1:
                continue
            if subfield[0] == _Z:
                notes.append(subfield)
            elif subfield[0] == _A:
                sections.append(subfield[1:] if tag == labelled else SECTIONS[tag] + subfield[1:])
                labelled = tag
    if notes:
        subfields[_Z] = b"\x1f".join(notes)
    if sections:
        subfields[_3] = b"3" + SECTION_SEPARATOR.join(sections)
