"""What a file's name says: whether a pattern covers it, and its date."""

import re
from datetime import date, datetime
from functools import cache

_DATE_FORMS = {
    "{yymmdd}": ("[0-9]{6}", "%y%m%d"),
    "{yyyymmdd}": ("(?:19|20)[0-9]{6}", "%Y%m%d"),
    "{yyyy-mm-dd}": ("[0-9]{4}-[0-9]{2}-[0-9]{2}", "%Y-%m-%d"),
}
_WILDCARDS = {"*": ".*?", "?": "."}
_SPECIAL = re.compile("(" + "|".join(map(re.escape, [*_DATE_FORMS, *_WILDCARDS])) + ")")

# Uploads in progress, and what scripts leave beside an export. A trailing * would match them.
_SIDECAR_ENDINGS = (
    ".part", ".partial", ".filepart", ".tmp", ".temp", ".swp", "~",
    ".lock", ".done", ".ok", ".log", ".md5", ".sha1", ".sha256",
)  # fmt: skip


def is_sidecar(name: str) -> bool:
    return name.lower().endswith(_SIDECAR_ENDINGS)


def has_date(pattern: str) -> bool:
    return any(form in pattern for form in _DATE_FORMS)


def matches_name(pattern: str, name: str) -> bool:
    return bool(_compile(pattern)[0].fullmatch(name))


def date_in_name(pattern: str, name: str) -> date | None:
    """None when the pattern does not cover the name, or the digits there are no date."""
    # Digits that stand alone come first, as Alma's job id before them could pass for a date.
    expression, date_format = _compile(pattern)
    found = _compile(pattern, is_alone=True)[0].fullmatch(name) or expression.fullmatch(name)
    try:
        return datetime.strptime(found[1], date_format).date() if found else None
    except ValueError:
        return None


@cache
def _compile(pattern: str, is_alone: bool = False) -> tuple[re.Pattern[str], str]:
    expression, date_format = "", ""
    for part in _SPECIAL.split(pattern):
        if part in _DATE_FORMS:
            digits, form = _DATE_FORMS[part]
            date_format = date_format or form
            expression += f"(?<![0-9])({digits})(?![0-9])" if is_alone else f"({digits})"
        else:
            expression += _WILDCARDS.get(part) or re.escape(part)
    # Windows tools change the case of names.
    return re.compile(expression, re.IGNORECASE), date_format
