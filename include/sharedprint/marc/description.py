"""What a bib says about its title, as plain text."""

import re
import unicodedata
from typing import NamedTuple

from sharedprint.marc.record import Record

# 008/23 or /29 codes for microform and electronic carriers.
_NON_PRINT_FORMS = "abcoqs"
# Catalogues put these around an article that is not to be filed on.
_NON_FILING_MARKS = re.compile("<<|>>|[\x88\x89\x98\x9c]")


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
    return _title_in(record.values[record.tags.index("245")])


def original_title_of(bib: Record) -> str | None:
    """The title in its own script, from the 880 that is linked to the 245."""
    linked = (value for value in bib.values_of("880") if b"\x1f6245" in value)
    return next(map(_title_in, linked), None)


def _title_in(field: bytes) -> str | None:
    parts = field.decode().split("\x1f")[1:]
    words = []
    for part in parts:
        if part[:1] in ("a", "b", "k", "n", "p"):
            words.append(part[1:])
        elif part[:1] == "h" and words and (mark := part.rstrip()[-1]) in ":;=.,":
            # The medium is left out, but the mark that ends it introduces the next part.
            words[-1] = words[-1].rstrip() + (mark if mark in ".," else f" {mark}")
    return _tidy(_NON_FILING_MARKS.sub("", " ".join(words)), " /:;,=.")


def describe(bib: Record) -> Description:
    first_year, last_year = years_of(bib)
    publishers = bib.subfields("260", "b") or _publishers_in_264(bib)
    return Description(
        publisher=_tidy(publishers[0], " ,:;") if publishers else None,
        lccn=_tidy(next(iter(bib.subfields("010", "a")), "")),
        publication_dates=_tidy("; ".join(bib.subfields("362", "a"))),
        first_year=first_year,
        last_year=last_year,
        is_serial=bib.leader[7] == "s",
        is_print=describes_print(bib),
    )


def describes_print(bib: Record) -> bool:
    fixed = (bib.control("008") or "").ljust(40)
    return bib.leader[6] in "acet" and fixed[23] not in _NON_PRINT_FORMS


def years_of(bib: Record) -> tuple[int | None, int | None]:
    """The first and last year of publication, from the 008."""
    fixed = (bib.control("008") or "").ljust(40)
    return _year(fixed[7:11]), _year(fixed[11:15])


def _publishers_in_264(bib: Record) -> list[str]:
    """Other second indicators mean a producer, distributor or printer."""
    fields = bib.fields("264") if "264" in bib.tags else ()
    return [name for each in fields if each.indicator2 == "1" for name in each.get_subfields("b")]


def _tidy(text: str, closing: str = "") -> str | None:
    # Composed, so that a search for a typed é finds MARC's e with a combining accent.
    return unicodedata.normalize("NFC", " ".join(text.split())).rstrip(closing) or None


def _year(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and text != "9999" else None
