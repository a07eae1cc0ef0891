"""The bib and holdings records that WEST's collection analysis asks for."""

import re

from sharedprint.disclosure.lhr.data_fields import STAFF_NOTE
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.standard import is_private_field

# Local notes and fields, and holdings that were left in the bib.
_LOCAL_TAG = re.compile(r"[^0-9]..|.[^0-9].|..[^0-9]|9..|59.|8[67].|85[2-5]|541")
_TAGS_WITH_STAFF_NOTES = ("526", "583", "856")
# Bib 008/28: every kind of government but "unknown".
_GOVERNMENT_CODES = frozenset("acfilmosz")


def is_government_document(bib: Record) -> bool:
    is_coded = (bib.control("008") or "")[28:29] in _GOVERNMENT_CODES
    return is_coded or "074" in bib.tags or "086" in bib.tags


def analysis_bib(bib: Record, bib_id: str) -> Record:
    """The bib without what is private, under the 001 that its holdings will name."""
    tags, values = ["001"], [bib_id.encode()]
    for tag, value in bib.pairs():
        if (
            tag == "001"
            or _LOCAL_TAG.match(tag)
            or is_private_field(tag, value[:1].decode("latin1"))
        ):
            continue
        tags.append(tag)
        values.append(STAFF_NOTE.sub(b"", value) if tag in _TAGS_WITH_STAFF_NOTES else value)
    return Record(bib.leader, tags, values)


def linked_to(lhr: Record, bib_id: str) -> Record:
    """Add an 004 that names the bib, in place, after the 001 that every LHR begins with."""
    lhr.tags.insert(1, "004")
    lhr.values.insert(1, bib_id.encode())
    return lhr
