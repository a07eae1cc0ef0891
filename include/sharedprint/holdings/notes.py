"""Notes of missing volumes and issues, in 583 $l and $z and in the $z of 852 and 863-868."""

import re
from collections.abc import Iterator

from sharedprint.holdings.actions import CONDITION_REVIEWED, ActionNote
from sharedprint.holdings.fields import SECTIONS
from sharedprint.holdings.series import Section
from sharedprint.holdings.statement import Statement, parse_missing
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
    r"^missing (?:volumes?|vols?\.?|issues?):? (?:for |(?=[a-z(]|(?:1[6-9]|20)[0-9]{2}\b))",
    re.IGNORECASE,
)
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
            yield from _read(text, "main")


def missing_in_public_notes(record: Record) -> list[Statement]:
    notes: list[Statement] = []
    if b"".join(record.values).find(b"\x1fz") < 0:  # `in` first tries bytes as a number.
        return notes
    for tag, section in _NOTED_SECTIONS:
        for text in record.subfields(tag, "z"):
            if _SAYS_MISSING.search(text):
                notes += _read(text, section)
    return notes


def _read(note: str, section: Section) -> Iterator[Statement]:
    for text in _clauses(note):
        if _ALL_THERE.fullmatch(text) or _is_only_damage(text):
            continue
        if _NAMES_LEAVES.search(text):
            yield Statement(text, "refused", ["It may speak of pages, not of whole issues."])
        else:
            statement = parse_missing(_LEAD_IN.sub("missing ", text), section)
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
