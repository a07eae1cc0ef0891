"""Notes of missing volumes and issues, in 583 $l and $z and in the $z of 863-868."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sharedprint.holdings.actions import CONDITION_REVIEWED, ActionNote
from sharedprint.holdings.fields import SECTIONS
from sharedprint.holdings.statement import Statement, parse_missing
from sharedprint.marc.record import Record

_MISSING = re.compile(r"\b(missing|lacks?|lacking|wanting)\b", re.IGNORECASE)
# A volume that lacks one of these is damaged, but it is there.
_LESS_THAN_AN_ISSUE = re.compile(
    r"\b(pages?|pp?\.|pg|covers?|ads|advertisements?|images?|plates?|fold-?outs?|maps?"
    r"|illustrations?|leaf|leaves|t\.p|spine)(?![a-z])",
    re.IGNORECASE,
)
# "missing volumes v.3", "missing vols. for 1969": the noun is no caption.
_LEAD_IN = re.compile(
    r"^missing (?:volumes?|vols?\.?|issues?):? (?:for |(?=[a-z(]|(?:1[6-9]|20)[0-9]{2}\b))",
    re.IGNORECASE,
)
_DIGIT = re.compile(r"[0-9]")


def missing_in_action(note: ActionNote) -> Iterator[Statement]:
    if note.action == CONDITION_REVIEWED:
        return
    for term, texts in note.statuses:
        if _LESS_THAN_AN_ISSUE.search(term):
            continue
        says_missing = bool(_MISSING.search(term))
        # Some reviewers type the list into $l itself.
        for text in [term] if says_missing and (_DIGIT.search(term) or not texts) else []:
            yield _read(text)
        for text in texts:
            if (says_missing or _MISSING.search(text)) and not _LESS_THAN_AN_ISSUE.search(text):
                yield _read(text)


def missing_in_public_notes(record: Record) -> Iterator[Statement]:
    for tags in SECTIONS:
        for text in record.subfields(tags.enumeration, "z") + record.subfields(tags.text, "z"):
            if _MISSING.search(text) and not _LESS_THAN_AN_ISSUE.search(text):
                yield parse_missing(text, tags.section)


def _read(text: str) -> Statement:
    return replace(parse_missing(_LEAD_IN.sub("missing ", text)), text=text)
