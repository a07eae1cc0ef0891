"""An 853-855: the captions of each level, and the pattern of publication."""

import re
from functools import lru_cache

from sharedprint.holdings.fields.linked import LinkedField
from sharedprint.holdings.ranges.dates import MONTH_NAMES
from sharedprint.holdings.ranges.series import Pattern
from sharedprint.holdings.ranges.spans import MAX_DIGITS

ENUMERATION_CODES, ALTERNATIVE_CODES, CHRONOLOGY_CODES = "abcdef", "gh", "ijkl"

_YEAR_CAPTION = re.compile(r"\(?(year|yr)", re.IGNORECASE)
_MONTH_CAPTION = re.compile(r"\(?(month|mo\b|season)", re.IGNORECASE)
_DAY_CAPTION = re.compile(r"\(?day", re.IGNORECASE)
_NUMBER_CAPTIONS = ("(no.)", "(no)", "(number)", "(issue)")
_CODE = re.compile(r"(?<![0-9])[0-9]{1,2}(?![0-9])")


class Captions:
    def __init__(self, field: LinkedField) -> None:
        self.field = field
        self.pattern = _pattern(field)
        self.alternative_codes = ALTERNATIVE_CODES + _whole_number_codes(field)
        stated = dict(reversed(field.subfields))
        self.levels = {
            code: _level_form(code, stated.get(code, "").strip())
            for code in ENUMERATION_CODES + ALTERNATIVE_CODES + CHRONOLOGY_CODES
        }

    def display(self, values: dict[str, str]) -> str:
        """One end of an 863-865, from its values by subfield code."""
        enumeration = alternative = chronology = ""
        for code in sorted(values):
            if not (value := values[code]):
                continue
            prefix, is_month = self.levels[code]
            text = prefix + (_CODE.sub(_month_name, value) if is_month else value)
            if code in self.alternative_codes:
                alternative += text
            elif code in ENUMERATION_CODES:
                enumeration += text
            else:
                chronology += text
        numbering, alternative, chronology = enumeration[1:], alternative[1:], chronology[1:]
        if alternative:
            numbering = f"{numbering}={alternative}" if numbering else alternative
        return f"{numbering}({chronology})" if numbering and chronology else numbering or chronology


@lru_cache(maxsize=1024)
def read_captions(tag: str, value: bytes) -> Captions:
    """Cached, as many titles share each pattern. Do not change the result."""
    return Captions(LinkedField(tag, value))


def _pattern(field: LinkedField) -> Pattern:
    """The $u and $v that describe the second level, and the frequency unless $y has exceptions."""
    second_level = _describing(field, "b")
    units = second_level.get("u", "")
    is_number = units.isascii() and units.isdigit() and len(units) <= MAX_DIGITS
    restarts = {"r": True, "c": False}.get(second_level.get("v", ""))
    stated = dict(field.subfields)
    frequency = "" if "y" in stated else stated.get("w", "").strip().lower()
    return Pattern(int(units) if is_number else None, restarts, frequency)


def _whole_number_codes(field: LinkedField) -> str:
    """Lower levels that number the same pieces again: "$c=no.", or a $c that runs on by itself."""
    codes = "".join(
        code for code, caption in field.subfields if code in "bcdef" and caption.startswith("=")
    )
    third_level = _describing(field, "c")
    return codes + "c" * (third_level.get("v") == "c" and third_level.get("u", "1") == "1")


def _describing(field: LinkedField, level: str) -> dict[str, str]:
    """The subfields that follow a level's caption."""
    described: dict[str, str] = {}
    current = ""
    for code, value in field.subfields:
        if code in ENUMERATION_CODES + ALTERNATIVE_CODES:
            current = code
        elif current == level:
            described.setdefault(code, value.strip().lower())
    return described


def _level_form(code: str, caption: str) -> tuple[str, bool]:
    """What is written before a level's value, and whether that is a month or season code."""
    if _MONTH_CAPTION.match(caption) or (code == "j" and not caption):
        return ":", True
    if _DAY_CAPTION.match(caption) or code == "k":
        return " ", False
    if code == "a" and caption.lower() in _NUMBER_CAPTIONS:
        return ":no.", False  # Without it, no.1901 would be taken for a year.
    if caption.startswith("(") or code in CHRONOLOGY_CODES or _YEAR_CAPTION.match(caption):
        return ":", False  # A caption in parentheses is not displayed.
    caption = caption.lstrip("+= ")
    return f":{caption}{' ' if caption[-1:].isalpha() else ''}", False


def _month_name(code: re.Match[str]) -> str:
    return MONTH_NAMES.get(int(code[0]), code[0])


NO_CAPTIONS = read_captions("853", b"")
