"""The LHR format as tables, shared by the rules that check it and the builder that repairs it."""

import re
from typing import NamedTuple

from sharedprint.holdings.retention import field008

CAPTION_TAGS = ("853", "854", "855")
ENUMERATION_TAGS = ("863", "864", "865")
TEXTUAL_TAGS = ("866", "867", "868")
# The main run, supplements and indexes: each has its own captions, enumeration and text.
FAMILIES = tuple(zip(CAPTION_TAGS, ENUMERATION_TAGS, TEXTUAL_TAGS, strict=True))
STATEMENT_TAGS = frozenset(ENUMERATION_TAGS + TEXTUAL_TAGS)
HOLDINGS_TAGS = STATEMENT_TAGS | set(CAPTION_TAGS)
ITEM_TAGS = frozenset({"876", "877", "878"})
LHR_TAGS = HOLDINGS_TAGS | ITEM_TAGS | {
    "001", "004", "007", "008", "014", "017", "020", "022", "024", "035", "337", "338", "347",
    "506", "538", "541", "561", "562", "563", "583", "842", "843", "844", "845", "852", "856",
}  # fmt: skip

# What systems write in a coded position that nobody has filled in.
_UNFILLED = " |#\\^"


class Element(NamedTuple):
    """A coded position of a fixed field."""

    start: int
    end: int
    name: str
    pattern: re.Pattern[str]
    allowed: str

    @property
    def positions(self) -> str:
        last = self.end - 1
        return f"{self.start:02}" if last == self.start else f"{self.start:02}-{last:02}"

    def of(self, text: str) -> str:
        return text[self.start : self.end].ljust(self.end - self.start)


def _coded(position: int, name: str, codes: str) -> Element:
    return Element(position, position + 1, name, re.compile(f"[{codes}]"), ", ".join(codes))


def _patterned(start: int, last: int, name: str, pattern: str, allowed: str) -> Element:
    return Element(start, last + 1, name, re.compile(pattern), allowed)


def is_unfilled(text: str) -> bool:
    return not text.strip(_UNFILLED)


# Systems write zeros for an unknown month or day.
_YYMM = "[0-9]{2}(0[0-9]|1[0-2])"
_YYMMDD = f"{_YYMM}([0-2][0-9]|3[01])"
_SPECIFIC = field008.SPECIFIC_RETENTION.pattern

RECORD_STATUS = _coded(5, "record status", "cdn")
RECORD_TYPE = _coded(6, "type of record", "uvxy")
ENCODING_LEVEL = _coded(17, "encoding level", "12345muz")
ITEM_INFORMATION = _coded(18, "item information", "in")
LEADER = (RECORD_STATUS, RECORD_TYPE, ENCODING_LEVEL, ITEM_INFORMATION)

FIELD_008 = (
    _patterned(0, 5, "date entered", _YYMMDD, "yymmdd"),
    _coded(6, "receipt status", "".join(field008.RECEIPT_STATUSES)),
    _coded(7, "method of acquisition", "cdefglmnpquz"),
    _patterned(8, 11, "acquisition end date", f"{_YYMM}|uuuu|    ", "yymm, uuuu or blanks"),
    _coded(12, "general retention policy", "".join(field008.GENERAL_RETENTION)),
    _patterned(
        13, 15, "specific retention policy", f"{_SPECIFIC}|   ", "a code like l2y or blanks"
    ),
    _coded(16, "completeness", "".join(field008.COMPLETENESS)),
    _patterned(17, 19, "number of copies", "[0-9]{3}", "three digits"),
    _coded(20, "lending policy", "".join(field008.LENDING_POLICIES)),
    _coded(21, "reproduction policy", "".join(field008.REPRODUCTION_POLICIES)),
    _patterned(22, 24, "language", "[a-z]{3}|   ", "a language code or blanks"),
    _coded(25, "separate or composite copy report", "01"),
    _patterned(26, 31, "date of report", f"{_YYMMDD}| {{6}}", "yymmdd or blanks"),
)
VALID_008 = re.compile("".join(f"(?:{element.pattern.pattern})" for element in FIELD_008))

# Text and electronic resources by their specific material; other carriers by category alone.
VALID_007 = re.compile(r"t[abcduz|]|c[abcdefhjkmorsuz|].*|[adfghkmoqrsvz][a-z|].*")


class FieldFormat(NamedTuple):
    """The indicators and subfields that a field allows. Repairs use the first indicator listed."""

    first_indicators: str
    second_indicators: str
    once: str
    repeatable: str
    required: str = ""


_CAPTIONS = FieldFormat("3012", " 0123", "abcdefghijklmnptwx3", "ouvyz28")
_ENUMERATION = FieldFormat(" 345", " 01234", "abcdefghijklmnpqtw", "osxz8")
_TEXTUAL = FieldFormat(" 345", "0127", "a2", "xz8", required="a")

FIELD_FORMATS = {
    "014": FieldFormat("10", " ", "ab6", "z", required="a"),
    "022": FieldFormat(" 01", " ", "al026", "myz18"),
    "035": FieldFormat(" ", " ", "a6", "z8"),
    "561": FieldFormat(" 01", " ", "a356", "u8", required="a"),
    "583": FieldFormat(" 01", " ", "a2356", "bcdefhijklnouxz8", required="a"),
    "852": FieldFormat(" 012345678", " 012", "abchjlnpqt23", "defgikmsuxz"),
    "853": _CAPTIONS,
    "854": _CAPTIONS,
    "855": _CAPTIONS._replace(first_indicators=" 0123"),
    "863": _ENUMERATION,
    "864": _ENUMERATION,
    "865": _ENUMERATION._replace(repeatable="osvxz8"),
    "866": _TEXTUAL,
    "867": _TEXTUAL,
    "868": _TEXTUAL,
}


def is_staff_subfield(tag: str, code: str) -> bool:
    """$x is a nonpublic note everywhere but in captions, where it is the calendar change."""
    return code in ("x", "X") and tag not in CAPTION_TAGS


def is_private_field(tag: str, first_indicator: str) -> bool:
    return first_indicator == "0" and tag in ("541", "561", "583")
