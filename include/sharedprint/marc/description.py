"""What a bib says about its title, as plain text."""

import unicodedata
from typing import NamedTuple

from sharedprint.marc.record import Record

# 008/23 or /29 codes for microform and electronic carriers.
_NON_PRINT_FORMS = "abcoqs"


class Description(NamedTuple):
    publisher: str | None
    lccn: str | None
    publication_dates: str | None
    first_year: int | None
    last_year: int | None
    is_serial: bool
    is_print: bool


def title_of(record: Record) -> str | None:
    """245 $a, $b, $n and $p, without the closing punctuation of a catalogue card."""
    if "245" not in record.tags:
        return None
    parts = record.values[record.tags.index("245")].decode().split("\x1f")[1:]
    title = " ".join([part[1:] for part in parts if part[:1] in ("a", "b", "k", "n", "p")])
    return _tidy(title, " /:;,=.")


def describe(bib: Record) -> Description:
    fixed = (bib.control("008") or "").ljust(40)
    publishers = bib.subfields("260", "b") or bib.subfields("264", "b")
    return Description(
        publisher=_tidy(publishers[0], " ,:;") if publishers else None,
        lccn=_tidy(next(iter(bib.subfields("010", "a")), "")),
        publication_dates=_tidy("; ".join(bib.subfields("362", "a"))),
        first_year=_year(fixed[7:11]),
        last_year=_year(fixed[11:15]),
        is_serial=bib.leader[7] == "s",
        is_print=bib.leader[6] in "acet" and fixed[23] not in _NON_PRINT_FORMS,
    )


def _tidy(text: str, closing: str = "") -> str | None:
    # Composed, so that a search for a typed é finds MARC's e with a combining accent.
    return unicodedata.normalize("NFC", " ".join(text.split())).rstrip(closing) or None


def _year(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and text != "9999" else None
