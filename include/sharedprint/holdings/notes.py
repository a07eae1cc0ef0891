"""Notes of missing volumes and issues, in 583 $l and $z and in the $z of 852 and 863-868."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sharedprint.holdings.actions import CONDITION_REVIEWED, ActionNote
from sharedprint.holdings.coverage import Coverage
from sharedprint.holdings.fields import SECTIONS
from sharedprint.holdings.series import YEARS, Section
from sharedprint.holdings.statement import (
    Statement,
    parse_materials,
    parse_missing,
    parse_statement,
)
from sharedprint.marc.record import Record

_MISSING = r"\b(?:missing|lacks?|lacking|wanting)\b"
# A volume that lacks one of these is damaged, but it is there.
_LEAVES = (
    r"\b(?:pages?|pp?\.|pg|covers?|ads|advertisements?|images?|plates?|fold-?outs?|maps?"
    r"|illustrations?|leaf|leaves|t\.p|spine)(?![a-z])"
)
_SAYS_MISSING = re.compile(_MISSING, re.IGNORECASE)
_NAMES_LEAVES = re.compile(_LEAVES, re.IGNORECASE)
_DAMAGE = re.compile(
    rf"{_MISSING}:? (?:\w+ )?{_LEAVES}|{_LEAVES} (?:\w+ )?{_MISSING}", re.IGNORECASE
)
_NEXT_CLAUSE = re.compile(rf"[;.] (?={_MISSING})", re.IGNORECASE)
_OWN_CLAUSE = re.compile(rf"; (?=[^;]*{_MISSING})", re.IGNORECASE)
_ALL_THERE = re.compile(rf"(?:no|none|nothing) (?:\w+ )?{_MISSING}(?: [a-z]+)?\.?", re.IGNORECASE)
# In "missing vols. for 1969" and "missing issues v.3" the noun is no caption.
_LEAD_IN = re.compile(
    r"^missing (?:volumes?|vols?\.?|issues?):? (?:for |(?=[a-z(]|[0-9]+:|(?:1[6-9]|20)[0-9]{2}\b))",
    re.IGNORECASE,
)
# In "v.3 lacks no.2" the volume is there.
_HELD_THEN_MISSING = re.compile(rf"[0-9)][,:]? {_MISSING}:? [a-z.]* ?[0-9]", re.IGNORECASE)
_SAYS_INCOMPLETE = re.compile(r"\b(?:incomplete|scattered|(?<!no )gaps)\b", re.IGNORECASE)
_NOTED_SECTIONS: list[tuple[str, Section]] = [
    ("852", "main"),
    *((tag, tags.section) for tags in SECTIONS for tag in (tags.enumeration, tags.text)),
]


def missing_in_action(note: ActionNote) -> Iterator[Statement]:
    if note.action == CONDITION_REVIEWED:
        return
    for term, texts in note.statuses:
        if _NAMES_LEAVES.search(term):
            continue
        if _SAYS_MISSING.search(term):
            # Some reviewers type the list into $l itself.
            is_listed = not texts or any(map(str.isdigit, term))
            texts = [term, *texts] if is_listed else texts
        else:
            texts = [text for text in texts if _SAYS_MISSING.search(text)]
        for text in texts:
            yield from _within(note.materials, text) if note.materials else _read(text, "main")


def missing_in_public_notes(record: Record) -> list[Statement]:
    notes: list[Statement] = []
    if b"".join(record.values).find(b"\x1fz") < 0:  # `in` first tries bytes as a number.
        return notes
    for tag, section in _NOTED_SECTIONS:
        for text in record.subfields(tag, "z"):
            if _SAYS_MISSING.search(text):
                notes += _read(text, section)
            elif _SAYS_INCOMPLETE.search(text):
                notes.append(Statement(text, "refused", ["It does not say what is missing."]))
    return notes


def _within(materials: str, note: str) -> Iterator[Statement]:
    """A review whose $3 is one series, or only indexes or supplements, speaks of those."""
    reviewed = {series.scheme[:2] for series in parse_materials(materials).coverage}
    section, name = reviewed.pop() if len(reviewed) == 1 else ("main", "")
    for statement in _read(note, section):
        statement.missing = Coverage(
            replace(series, scheme=series.scheme._replace(name=series.scheme.name or name))
            if series.scheme.unit != YEARS
            else series
            for series in statement.missing
        )
        yield statement


def _read(note: str, section: Section) -> Iterator[Statement]:
    for text in _clauses(note):
        if _ALL_THERE.fullmatch(text) or _is_only_damage(text):
            continue
        if _NAMES_LEAVES.search(text):
            yield Statement(text, "refused", ["It may speak of pages, not of whole issues."])
        else:
            names_volume = _HELD_THEN_MISSING.search(text) and not _SAYS_MISSING.match(text)
            parse = parse_statement if names_volume else parse_missing
            statement = parse(_LEAD_IN.sub("missing ", text), section)
            statement.text = text
            yield statement


def _clauses(note: str) -> Iterator[str]:
    """In "missing v.3; v.5 missing cover" each half speaks for itself."""
    for text in _NEXT_CLAUSE.split(note):
        yield from _OWN_CLAUSE.split(text) if _SAYS_MISSING.match(text) else [text]


def _is_only_damage(text: str) -> bool:
    if not _NAMES_LEAVES.search(text):
        return False
    rest, count = _DAMAGE.subn("", text)
    return count > 0 and not _SAYS_MISSING.search(rest)
