"""UCLA's old notation, as inferred from its records: B bound, U unbound, N issue, "." a gap."""

import re

_LEGACY = re.compile(r"(?:^|: ?)[BU](?:N?[0-9]+(?:[-/,.(]|[BUN][0-9]|$)|\([0-9])")
# Each with a mark that it needs, which is quicker to look for.
_REWRITES = (
    (".", re.compile(r"\.(?<=[0-9)]\.) ?(?=[BU0-9(])"), ","),
    # Issues with no volume are issues of their year.
    ("N", re.compile(r"(?<![A-Za-z])[BU]N([-0-9/,]+)\(([0-9]{4})\)"), r",\2:no.\1"),
    ("N", re.compile(r"(?<![A-Za-z])[BU]N(?=[0-9])"), ",no."),
    ("(", re.compile(r"[BU](?<![A-Za-z].)(?=\()"), ","),
    ("", re.compile(r"[BU](?<![A-Za-z].)(?=[0-9])"), ",v."),
    ("-,", re.compile(r"-,"), "-"),
    ("N", re.compile(r"(?<=[0-9])N(?=[0-9])"), ":no."),
)


def is_legacy(text: str) -> bool:
    return ("B" in text or "U" in text) and _LEGACY.search(text) is not None


def modernize(text: str) -> str:
    for mark, pattern, replacement in _REWRITES:
        if mark in text:
            text = pattern.sub(replacement, text)
    return text
