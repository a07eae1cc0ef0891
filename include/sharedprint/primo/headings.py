"""A bib's names, titles and subjects as text, and the keys that Primo sorts and matches on."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from pymarc import Field

from sharedprint.marc.record import Record

CREATORS = ("100", "110", "111")
CONTRIBUTORS = ("700", "710", "711")
SUBJECTS = ("600", "610", "611", "630", "648", "650", "651", "653", "654", "655")
SERIES = ("400", "410", "411", "440", "490", "800", "810", "811", "830", "840")
LINKED_TITLES = ("760", "762", "765", "767", "770", "772", "775", "776", "777", "780", "785", "787")
# Voyager's extract adds these from the authority file.
NAME_REFERENCES = ("950",)
SUBJECT_REFERENCES = ("951",)

_SUBDIVISIONS = "vxyz"
# Which indicator counts the characters of an initial article.
_NONFILING_INDICATOR = {"130": 0, "240": 1, "245": 1}
# A period that ends the heading, not one that ends an initial or a common abbreviation.
_FINAL_PERIOD = re.compile(r"(?<!\b[^\W\d])(?<!\b[JS]r)(?<!\b(?:Inc|Ltd|etc))(?<!\bCo)(?<!\.)\.$")
_LC_CLASS = re.compile(r"([a-z]{1,3}) ?([0-9]{1,4})(\.[0-9]+)?(.*)")
_CLASSED_LIKE_LC = ("0", "2")  # 852 first indicator: LC and NLM


class Heading(NamedTuple):
    field: Field
    is_preferred: bool

    @property
    def text(self) -> str:
        tag = self.field.tag
        parts: list[str] = []
        for code, value in self.field.subfields:
            if value.strip() and code.isalpha() and code not in _left_out(tag):
                is_subdivision = code in _SUBDIVISIONS and tag in SUBJECTS + SUBJECT_REFERENCES
                parts += ["--", value] if is_subdivision and parts else [value]
        return tidy(" ".join(parts))

    @property
    def key(self) -> str:
        """The heading as it files: without an initial article, accents, case or punctuation."""
        indicator = _NONFILING_INDICATOR.get(self.field.tag)
        count = (
            "" if indicator is None else (self.field.indicator1, self.field.indicator2)[indicator]
        )
        # MARC counts an accent as a character of its own.
        text = unicodedata.normalize("NFD", self.text)
        return filing_key(text[int(count) :] if count.isdecimal() else text)


def headings(bib: Record, non_preferred: Collection[str]) -> list[Heading]:
    """Every data field. Cross-references, and headings with such a $9, are not preferred."""
    marks = {mark.casefold() for mark in non_preferred}
    return [
        Heading(
            field,
            field.tag not in NAME_REFERENCES + SUBJECT_REFERENCES
            and not any(mark.strip().casefold() in marks for mark in field.get_subfields("9")),
        )
        for field in bib.fields()
        if not field.control_field
    ]


def _left_out(tag: str) -> str:
    """Subfields that are not part of the heading: relators, control numbers, the medium."""
    if tag == "245":
        return "ch"
    if tag in LINKED_TITLES:
        return "iwxyz"
    if tag in SERIES:
        return "wx"
    if tag in SUBJECTS:
        return "jw" if tag == "611" else "ew"
    return "ijuw" if tag in ("111", "711") else "eiuw"


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(text.split())).rstrip(" :,=;/")
    return _FINAL_PERIOD.sub("", text)


def filing_key(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = re.sub("['’ʻʼ\\[\\]\u0300-\u036f\ufe20-\ufe2f]", "", letters)
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split()
    return unicodedata.normalize("NFC", " ".join(words))


def call_number_key(call_number: str, scheme: str) -> str:
    """Shelf order within each scheme: QA9 files before QA76, and QA76 before QA76.5."""
    classed = _LC_CLASS.fullmatch(" ".join(call_number.lower().split()))
    if classed and scheme in _CLASSED_LIKE_LC:
        letters, number, decimal, rest = classed.groups("")
        return f"{scheme}{letters} {number:0>4}{decimal} {filing_key(rest)}".rstrip()
    return scheme + filing_key(call_number)
