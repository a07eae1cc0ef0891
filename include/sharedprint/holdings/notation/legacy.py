"""UCLA's old notation, as inferred from its records: B bound, U unbound, N issue, "." a gap."""

import re

from sharedprint.holdings.notation.chronology import lengthen

# The notation was still in use in the 2000s, so "(03)" is 2003.
EARLIEST_SHORT_YEAR = 1910

_OPENING_YEAR = re.compile(r"\(([0-9]{4}|[0-9]{2})(?=[-/)])")
_LEGACY = re.compile(r"(?:^|: ?)[BU](?:N?[0-9]+(?:[-/,.(]|[BUN][0-9]|$)|\([0-9])")
# Issues with no volume are issues of their year, unless a run of them begins too high for that.
_ISSUES_OF_A_YEAR = re.compile(r"\.?(?<![A-Za-z])[BU]N([-0-9/,]+)\(([0-9]{4})\)")
_WHOLE_NUMBERS = re.compile(r"[BU]N(?:1[3-9]|[2-9][0-9]|[0-9]{3})")
# A rewrite is tried only if the text contains the string beside it, which is quicker to look for.
_REWRITES = (
    (".", re.compile(r"\.(?<=[0-9)]\.) ?(?=[BU0-9(])"), ","),
    ("N", re.compile(r"(?<![A-Za-z])[BU]N(?=[0-9])"), ",no."),
    ("(", re.compile(r"[BU](?<![A-Za-z].)(?=\()"), ","),
    ("", re.compile(r"[BU](?<![A-Za-z].)(?=[0-9])"), ",v."),
    ("-,", re.compile(r"-,"), "-"),
    ("N", re.compile(r"(?<=[0-9])N(?=[0-9])"), ":no."),
    ("N", re.compile(r"(?<=[0-9])N(?=[A-Z]{3,4}\()"), ":"),
)


def is_legacy(text: str) -> bool:
    return ("B" in text or "U" in text) and _LEGACY.search(text) is not None


def supply_centuries(text: str) -> str:
    """Write "(50-69)" as "(1950-69)", going on from the year before it if there is one."""
    latest = EARLIEST_SHORT_YEAR

    def in_full(match: re.Match[str]) -> str:
        nonlocal latest
        digits = match[1]
        latest = lengthen(int(digits), latest) if len(digits) == 2 else int(digits)
        return f"({latest}" if len(digits) == 2 else match[0]

    return _OPENING_YEAR.sub(in_full, text)


def modernize(text: str) -> str:
    if "N" in text and not _WHOLE_NUMBERS.search(text):
        text = _ISSUES_OF_A_YEAR.sub(r",\2:no.\1", text)
    for mark, pattern, replacement in _REWRITES:
        if mark in text:
            text = pattern.sub(replacement, text)
    return text
