"""The codes of the holdings 008 that say how holdings are received, kept and shared."""

import re

LENGTH = 32
# "Unknown" wherever there is such a code, else one copy. The date entered is OCLC's to set.
UNKNOWN_008 = "0000000u    0   0001uu   0      "

RECEIPT_STATUSES = {
    "0": "unknown",
    "1": "other",
    "2": "received and complete or ceased",
    "3": "on order",
    "4": "currently received",
    "5": "not currently received",
}
GENERAL_RETENTION = {
    "0": "unknown",
    "1": "other",
    "2": "retained except as replaced by updates",
    "3": "sample issue retained",
    "4": "retained until replaced by microform",
    "5": "retained until replaced by cumulation, replacement volume or revision",
    "6": "retained for a limited period",
    "7": "not retained",
    "8": "permanently retained",
}
COMPLETENESS = {
    "0": "other",
    "1": "complete",
    "2": "incomplete",
    "3": "scattered",
    "4": "not applicable",
}
LENDING_POLICIES = {
    "a": "will lend",
    "b": "will not lend",
    "c": "will lend hard copy only",
    "l": "limited lending policy",
    "u": "unknown",
}
REPRODUCTION_POLICIES = {"a": "will reproduce", "b": "will not reproduce", "u": "unknown"}

_QUALIFIERS = {"l": "latest", "p": "previous"}
_UNITS = {"m": "month", "w": "week", "y": "year", "e": "edition", "i": "issue", "s": "supplement"}
SPECIFIC_RETENTION = re.compile(f"[{''.join(_QUALIFIERS)}][1-9][{''.join(_UNITS)}]")


def specific_retention(code: str) -> str | None:
    """008/13-15 in words: `l2y` is "latest 2 years"."""
    if not SPECIFIC_RETENTION.fullmatch(code):
        return None
    qualifier, count, unit = list(code)
    return f"{_QUALIFIERS[qualifier]} {count} {_UNITS[unit]}{'' if count == '1' else 's'}"
