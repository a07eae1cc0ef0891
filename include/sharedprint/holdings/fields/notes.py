"""Notes of missing and unpublished pieces, in 583 $l and $z and in the $z of 852 and 863-868."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from sharedprint.holdings.fields.actions import CONDITION_REVIEWED, ActionNote
from sharedprint.holdings.fields.implied_series import in_series
from sharedprint.holdings.fields.pairs import is_about_own_field
from sharedprint.holdings.fields.sections import SECTIONS
from sharedprint.holdings.notation.statement import (
    Statement,
    parse_materials,
    parse_missing,
    parse_statement,
    parse_unpublished,
)
from sharedprint.holdings.ranges.coverage import Coverage
from sharedprint.holdings.ranges.series import Section
from sharedprint.marc.record import Record

# What befell a piece. The date that often follows is not the piece's own.
_EVENT = r"lost|withdrawn|discarded"
_OTHER_WORDS = (
    r"wants|(?:es )?fehl(?:t|en)|manquen?t?|faltan?|^(?:complete,? |all )?except(?: for)?"
)
_MISSING = (
    rf"\b(?:missing|lacks?|lacking|wanting|{_EVENT}|{_OTHER_WORDS}"
    r"|(?:not|never) (?:received|held|owned))\b"
)
_UNPUBLISHED = (
    r"\b(?:(?:not|never|not yet|none|no (?:issues?|volumes?|vols?\.)) (?:published|issued)"
    r"|unpublished|(?:publication )?suspended)\b(?: (?:in|for|during|from)\b)?"
)
_ABSENT = rf"(?:{_MISSING}|{_UNPUBLISHED})"
# A volume that lacks one of these is damaged, but it is there.
_LEAVES = (
    r"\b(?:pages?|pp?\.|pg|covers?|ads|advertisements?|images?|plates?|fold-?outs?|maps?"
    r"|illustrations?|leaf|leaves|t\.p|spine)(?![a-z])"
)
_SAYS_MISSING = re.compile(_MISSING, re.IGNORECASE)
_SAYS_UNPUBLISHED = re.compile(_UNPUBLISHED, re.IGNORECASE)
_SAYS_ABSENT = re.compile(_ABSENT, re.IGNORECASE)
_DAY = r"[0-9]{1,2}/[0-9/]+|(?:[a-z]{3,9}\.? )?[0-9]{4}(?:-[0-9]{2}-[0-9]{2})?"
_DATED_EVENT = re.compile(rf"\b({_EVENT})[,:]? (?:in |on )?\(?(?:{_DAY})\)?\.?$", re.IGNORECASE)
NAMES_LEAVES = re.compile(_LEAVES, re.IGNORECASE)
_DAMAGE = re.compile(
    rf"{_MISSING}:? (?:\w+ )?{_LEAVES}|{_LEAVES} (?:\w+ )?{_MISSING}", re.IGNORECASE
)
_NEXT_CLAUSE = re.compile(rf"[;.] (?={_ABSENT})", re.IGNORECASE)
_OWN_CLAUSE = re.compile(rf"; (?=[^;]*{_ABSENT})", re.IGNORECASE)
_CLAUSE_END = re.compile(rf"([0-9)] {_ABSENT})[.,] (?=[^;]{{1,80}}{_ABSENT})", re.IGNORECASE)
# As the first half of "Library has v.1-4 only; v.5-10 withdrawn" does.
_SPEAKS_OF_OTHER_THINGS = re.compile(r"\b(?:has|holds|keeps|only|shelved|in|at)\b[^;]*$", re.I)
_NAMES_A_BOUND = re.compile(r"\b(?:after|before) [a-z. ]{0,9}[0-9]", re.IGNORECASE)
_ALL_THERE = re.compile(rf"(?:no|none|nothing) (?:\w+ )?{_MISSING}(?: [a-z]+)?\.?", re.IGNORECASE)
# In "missing vols. for 1969" and "missing issues v.3" the noun is no caption.
_LEAD_IN = re.compile(
    r"^missing (?:volumes?|vols?\.?|issues?):? (?:for |(?=[a-z(]|[0-9]+:|(?:1[6-9]|20)[0-9]{2}\b))",
    re.IGNORECASE,
)
# In "v.3 lacks no.2" the volume is there.
_HELD_THEN_MISSING = re.compile(rf"[0-9)][,:]? {_MISSING}:? [a-z.]* ?[0-9]", re.IGNORECASE)
_SAYS_INCOMPLETE = re.compile(
    r"\b(?:incomplete|imperfect|scattered|broken (?:run|set|file)|lückenhaft|(?<!no )gaps)\b",
    re.IGNORECASE,
)
_SAYS_IT_OTHERWISE = re.compile(rf"^(?:imperfect|incomplete)[:.,] (?={_MISSING})", re.IGNORECASE)
_IN_OTHER_WORDS = re.compile(rf"\b(?:{_OTHER_WORDS})\b", re.IGNORECASE)
# The German union catalogue of serials writes "[N=8-10]" for volumes that are not held.
_NOT_HELD_MARK = re.compile(r"\[N=([^\]]{1,2000})\]")
_PAIR_TAGS = frozenset(tags.enumeration for tags in SECTIONS)
_NOTED_SECTIONS: list[tuple[str, Section]] = [
    ("852", "main"),
    *((tag, tags.section) for tags in SECTIONS for tag in (tags.enumeration, tags.text)),
]


class MissingNote(NamedTuple):
    """A note as it was read, and the section that it speaks of unless it names another."""

    statement: Statement
    section: Section = "main"
    is_private: bool = False


def plain_text(note: str) -> str:
    """A note with single spaces and composed accents, as the patterns here expect."""
    return unicodedata.normalize("NFC", " ".join(note.split()))


def lists_absences(note: str) -> bool:
    """Whether a note calls whole volumes or issues absent, and so is one for `read_note`."""
    text = plain_text(note)
    says = _SAYS_ABSENT.search(text) or _SAYS_INCOMPLETE.search(text) or _NOT_HELD_MARK.search(text)
    return bool(says) and not _is_only_damage(text)


def heads_absences(term: str) -> bool:
    """Whether a 583 $l, such as "missing issues", makes its notes a list of what is missing."""
    return bool(_SAYS_MISSING.search(term)) and not NAMES_LEAVES.search(term)


def in_only_series(pieces: Coverage, held: Coverage) -> Coverage:
    """Pieces that name no series belong to the one that is held, if there is only one."""
    if not pieces:
        return pieces
    names = {series.scheme.name for series in held if series.scheme.section == "main"}
    return in_series(name, pieces) if len(names) == 1 and (name := names.pop()) else pieces


def missing_in_action(note: ActionNote) -> Iterator[MissingNote]:
    if note.action == CONDITION_REVIEWED:
        return
    for term, texts in note.statuses:
        if NAMES_LEAVES.search(term):
            continue
        if _SAYS_MISSING.search(term):
            # Some reviewers type the list into $l itself.
            is_listed = not texts or any(map(str.isdigit, term))
            texts = [term, *texts] if is_listed else texts
        else:
            texts = [text for text in texts if lists_absences(text)]
        for text in texts:
            read = _within(note.materials, text) if note.materials else read_note(text, "main")
            yield from (MissingNote(each, is_private=note.is_private) for each in read)


def missing_in_public_notes(record: Record) -> list[MissingNote]:
    notes: list[MissingNote] = []
    if b"".join(record.values).find(b"\x1fz") < 0:  # For bytes, `find` is quicker than `in`.
        return notes
    for tag, section in _NOTED_SECTIONS:
        for text in record.subfields(tag, "z"):
            if lists_absences(text) and not (tag in _PAIR_TAGS and is_about_own_field(text)):
                notes += [MissingNote(each, section) for each in read_note(text, section)]
    return notes


def _within(materials: str, note: str) -> Iterator[Statement]:
    """Read a review's note in the series or section that its $3 names, if it names just one."""
    reviewed = {series.scheme[:2] for series in parse_materials(materials).coverage}
    section, name = reviewed.pop() if len(reviewed) == 1 else ("main", "")
    for statement in read_note(note, section):
        statement.missing = in_series(name, statement.missing)
        statement.unpublished = in_series(name, statement.unpublished)
        yield statement


def read_note(note: str, section: Section) -> Iterator[Statement]:
    """A statement for each clause that calls something missing or unpublished."""
    for text in _clauses(_NOT_HELD_MARK.sub(r"missing \1", plain_text(note))):
        if _ALL_THERE.fullmatch(text) or _is_only_damage(text):
            continue
        if _SAYS_INCOMPLETE.search(text) and not _SAYS_ABSENT.search(text):
            yield Statement(text, "refused", ["It does not say what is missing."])
        elif NAMES_LEAVES.search(text):
            yield Statement(text, "refused", ["It may speak of pages, not of whole issues."])
        elif _SAYS_UNPUBLISHED.search(text) and not _SAYS_MISSING.search(text):
            yield from _read_unpublished(text, section)
        elif _NAMES_A_BOUND.search(text):
            yield Statement(text, "refused", ["It names a limit, and not the pieces themselves."])
        else:
            statement = _read_missing(text, section)
            statement.text = text
            yield statement


def _read_unpublished(text: str, section: Section) -> Iterator[Statement]:
    """Read a clause about unpublished pieces. "Not published in summer" names none."""
    statement = parse_unpublished(_SAYS_UNPUBLISHED.sub("not published", text), section)
    if "suspended" in text.lower():
        statement = statement.doubted("A suspension may cover only part of what it names.")
    if statement.unpublished:
        statement.text = text
        yield statement


def _read_missing(text: str, section: Section) -> Statement:
    """Read a clause about missing pieces.

    The year in "v.3 lost 2019" is that of the loss, and so may be the one in "Lost 1985".
    """
    text = _IN_OTHER_WORDS.sub("missing", _SAYS_IT_OTHERWISE.sub("", text))
    undated = _DATED_EVENT.sub(r"\1", text)
    if undated != text and not any(map(str.isdigit, undated)):
        return Statement(text, "refused", ["Its date may be that of the loss."])
    names_volume = _HELD_THEN_MISSING.search(undated) and not _SAYS_MISSING.match(undated)
    parse = parse_statement if names_volume else parse_missing
    return parse(_LEAD_IN.sub("missing ", undated), section)


def _clauses(note: str) -> Iterator[str]:
    """Split a note such as "missing v.3; v.5 missing cover" into clauses to be read apart."""
    parts = _NEXT_CLAUSE.split(_CLAUSE_END.sub(r"\1; ", note))
    if parts[1:] and _SPEAKS_OF_OTHER_THINGS.search(parts[0]) and not lists_absences(parts[0]):
        del parts[0]
    for text in parts:
        first, *others = _OWN_CLAUSE.split(text)
        if _SAYS_ABSENT.search(text.partition(";")[0]):
            yield from (first, *others)
        elif others and _SPEAKS_OF_OTHER_THINGS.search(first) and not lists_absences(first):
            yield from others
        else:
            yield text


def _is_only_damage(text: str) -> bool:
    if not NAMES_LEAVES.search(text):
        return False
    rest, count = _DAMAGE.subn("", text)
    return count > 0 and not _SAYS_MISSING.search(rest)
