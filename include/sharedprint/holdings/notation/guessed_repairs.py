"""Rewrite what the grammar cannot read as it was probably meant, with a doubt for each guess."""

import re

from sharedprint.holdings.notation.chronology import settle_decades
from sharedprint.holdings.notation.legacy import modernize, supply_centuries

UNKNOWN_DIGIT = "A year has an unknown digit; only the years that are surely held were taken."
THOUSANDS = "Commas inside numbers were read as marking thousands."
CITED_ISSUES = "Small numbers in parentheses were read as issues."
UNPAIRED = "A parenthesis has no partner."
NO_CENTURY = "A year has only two digits, and its century was guessed."

_THREE_DIGITS = re.compile(r",[0-9]{3}(?![0-9])")
_THOUSANDS = re.compile(r"(?<![0-9:/])(?:([0-9]{1,3})-|(?<!-))([1-9][0-9]?),([0-9]{3})(?![0-9])")
_THOUSANDS_COMMA = re.compile(r"(?<![0-9])([1-9][0-9]?),(?=[0-9]{3}(?![0-9]))")
_ISSUES = (
    r"(?<![0-9:/.])((?:v\.)?[0-9]{1,3}) ?\(((?:[1-4]?[0-9]|5[0-3])(?:[-,][0-9]{1,2})*+)\)(?!\?)"
)
_CITED_ISSUES = re.compile(_ISSUES)
_OPENS_WITH_CITED_ISSUES = re.compile(rf"(?<!-){_ISSUES}")
_SHORT_NUMBER_IN_PARENTHESES = re.compile(r"\([0-9][0-9]?[-,/)]")
_UNCLOSED = re.compile(r"\([0-9]{4}(?:[-/][0-9]{1,4})*+(?=[^()]*+(?:\(|$))")
_UNOPENED = re.compile(r"((?:^|\))[^()]*+)\)")


def mend(text: str, doubts: list[str], *, legacy: bool) -> str:
    if "?" in text and (mended := settle_decades(text)) != text:
        text = mended
        doubts.append(UNKNOWN_DIGIT)
    if "," in text and _THREE_DIGITS.search(text) and (mended := _join_thousands(text)) != text:
        text = mended
        doubts.append(THOUSANDS)
    if text.count("(") != text.count(")") and (mended := _pair_parentheses(text)) != text:
        text = mended
        doubts.append(UNPAIRED)
    if _SHORT_NUMBER_IN_PARENTHESES.search(text):
        mended = supply_centuries(text) if legacy else _unfold_issues(text)
        if mended != text:
            text = mended
            doubts.append(NO_CENTURY if legacy else CITED_ISSUES)
    return modernize(text) if legacy else text


def _pair_parentheses(text: str) -> str:
    """Close the one in "v.15(2007", and drop the one in "1965)-(1971)"."""
    if text.count("(") > text.count(")"):
        return _UNCLOSED.sub(r"\g<0>)", text)
    return _UNOPENED.sub(r"\1", text)


def _unfold_issues(text: str) -> str:
    """Write "22(3-4)" as "22:no.3-4". After a range, as in "1-9(30-38)", they may be years."""
    if _OPENS_WITH_CITED_ISSUES.search(text):
        return _CITED_ISSUES.sub(r"\1:no.\2 ", text)
    return text


def _join_thousands(text: str) -> str:
    """Only where a comma makes no sense as a gap: "no.1,050", "no.998-1,200"."""
    for match in _THOUSANDS.finditer(text):
        before, thousands, rest = match.groups()
        if rest[0] == "0" or (before and int(before) >= int(thousands)):
            return _THOUSANDS_COMMA.sub(r"\1", text)
    return text
