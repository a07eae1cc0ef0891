"""UCLA's old notation, as inferred from its records: B bound, U unbound, N issue, "." a gap."""

import re

_LEGACY = re.compile(r"(?:^|: ?)[BU](?:N?[0-9]+(?:[-/,.(]|[BUN][0-9]|$)|\([0-9])")
_REWRITES = (
    (re.compile(r"(?<=[0-9)])\. ?(?=[BU0-9(])"), ","),
    # Issues with no volume are issues of their year.
    (re.compile(r"(?<![A-Za-z])[BU]N([-0-9/,]+)\(([0-9]{4})\)"), r",\2:no.\1"),
    (re.compile(r"(?<![A-Za-z])[BU]N(?=[0-9])"), ",no."),
    (re.compile(r"(?<![A-Za-z])[BU](?=\()"), ","),
    (re.compile(r"(?<![A-Za-z])[BU](?=[0-9])"), ",v."),
    (re.compile(r"(?<=-),"), ""),
    (re.compile(r"(?<=[0-9])N(?=[0-9])"), ":no."),
)


def is_legacy(text: str) -> bool:
    return ("B" in text or "U" in text) and _LEGACY.search(text) is not None


def modernize(text: str) -> str:
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text
