"""Other ways of typing holdings, each rewritten as the grammar expects it.

None of these is a guess. They are tried only on a statement that was not read cleanly as typed.
"""

import re

from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen
from sharedprint.holdings.ranges.dates import MONTH_NAMES
from sharedprint.holdings.ranges.pace import LONGEST_VOLUME

_YEAR = r"(?:1[6-9]|20)[0-9]{2}"
_YEARS = rf"{_YEAR}(?: ?[-/] ?[0-9]{{2,4}})?"
_DATE = rf"\({_YEAR}[^()]*\)"
_UNDATED = r"(?![0-9]| ?[(:])"
_MONTH = r"(?:0?[1-9]|1[0-2])"
_PADDED_MONTH = r"(?:0[1-9]|1[0-2])"
_DAY = r"(?:0?[1-9]|[12][0-9]|3[01])"
_VOLUME = r"v(?:ol)?\. ?[0-9]{1,4}"
_ISSUES = r"[0-9]{1,2}(?:[-,/][0-9]{1,2})*"
# Where a date may begin without being the number of something.
_OPENING = r"(?:^|(?<=[(;,-])|(?<=[;,-] ))"

# What every date below has, which is quicker to look for.
_NUMBERED_DATE = re.compile(r"[0-9]{4}(?:[-:.][01]|\.[0-9]|-[0-9]+(?: [-t]|-))|/[0-9]+/[0-9]{4}")
_FULL_DATE = re.compile(
    rf"{_OPENING}(?P<year>{_YEAR})(?:-(?={_PADDED_MONTH}-[0-9]{{2}}(?:\)|$|[;,]| -))|:(?=0)|\.)"
    rf"(?P<month>{_MONTH})[-:.](?P<day>{_DAY})(?![0-9(])"
)
_AMERICAN_DATE = re.compile(
    rf"{_OPENING}(?P<month>{_MONTH})/(?P<day>{_DAY})/(?P<year>{_YEAR})(?![0-9])"
)
_YEAR_AND_MONTH = re.compile(
    rf"{_OPENING}({_YEAR})-({_PADDED_MONTH})(?:/({_PADDED_MONTH}))?(?=(\) ?-| -)|\)|;|$)"
)
_SHORTENED_YEAR = re.compile(rf"{_YEAR}-(?:1[3-9]|[2-9][0-9])(?![0-9])")
_SPLIT_YEAR_RANGE = re.compile(
    rf"({_YEAR})-([0-9]{{1,4}})(?: - | to |-(?={_YEAR}-))({_YEAR})-([0-9]{{1,4}})(?![0-9])"
)


def _rewrite(pattern: str, replacement: str) -> tuple[re.Pattern[str], str]:
    return re.compile(pattern, re.IGNORECASE), replacement


# Each has a mark that it needs, which is quicker to look for.
_REWRITES = (
    # v.12(1990):no.1-4, 12(1990):3 and v.12(1990) no.3
    ("):", _rewrite(rf"(?<=[0-9]) ?({_DATE}):((?:no\. ?)?{_ISSUES}){_UNDATED}", r":\2\1")),
    ("no.", _rewrite(rf"({_VOLUME}) ?({_DATE}) ?(no\. ?(?>{_ISSUES})){_UNDATED}", r"\1:\3\2")),
    # 1950(v.1) and 1950-1974 (v.1-25)
    ("(v", _rewrite(rf"{_OPENING}({_YEARS}) ?\(({_VOLUME}(?:-(?:v\. ?)?[0-9]+)?)\)", r"\2(\1)")),
    # 2010 v.1-2, a yearbook in volumes
    (" v", _rewrite(rf"^({_YEAR}),? (v(?:ol)?\. ?[1-9](?:-[2-9])?)$", r"\1:\2")),
    # v.63, no.1 (no.249), with its whole number
    ("(no", _rewrite(r"((?:no|fasc)\. ?[-/0-9]+) ?\((no\. ?[-/0-9]+)\)", r"\1=\2")),
    ("in series", _rewrite(r" ?[(<](?:v|no)\. ?[-0-9]+ in series[)>]", "")),
    ("(publ", _rewrite(rf"\(published (?:in )?(?={_YEAR}\))", "(")),
    ("(c", _rewrite(rf"\(c(?={_YEAR}\))", "(")),
    (" ed", _rewrite(rf"{_OPENING}({_YEAR}) ed(?:\.|ition)(?! ?[0-9])", r"\1")),
    # s3v2 and nsv 5
    ("v", _rewrite(r"\bs([2-9])v(?= ?[0-9])", r"ser.\1 v.")),
    ("nsv", _rewrite(r"\bnsv(?= ?[0-9])", "n.s. v.")),
    ("al-", _rewrite(r"\bal-(?=\w)", "")),
    # These say nothing of which volumes are held.
    ("c.", _rewrite(r"^c\. ?1 (?=\w)|(?<=[0-9)]) c\. ?1$", "")),
    ("ceased", _rewrite(r"(?<=[0-9)])[.,;]? [(\[]?ceased(?: publication)?\.?[)\]]?\.?$", "")),
    ("complete", _rewrite(r"(?<=[0-9)]) ?[(\[]complete[)\]]", "")),
    ("with ", _rewrite(r"(?<=[0-9)]) with (?=(?:index|suppl)[a-z]*\.?$)", " and ")),
)  # fmt: skip


def in_usual_form(text: str) -> str:
    lowered = text.lower()
    for mark, (pattern, replacement) in _REWRITES:
        if mark in lowered:
            text = pattern.sub(replacement, text)
    if not _NUMBERED_DATE.search(text):
        return text
    text, days = _FULL_DATE.subn(_named_day, text)
    if "/" in text:
        text = _AMERICAN_DATE.sub(_named_day, text)
    text = _SPLIT_YEAR_RANGE.sub(_with_slashes, text)
    if days or _has_numbered_months(text):
        text = _YEAR_AND_MONTH.sub(_named_month, text)
    return text


def _has_numbered_months(text: str) -> bool:
    """(2010-11) may be two years. But not beside (2023-10), nor as one end of a long range."""
    return not _SHORTENED_YEAR.search(text) and any(map(_is_month, _YEAR_AND_MONTH.finditer(text)))


def _is_month(date: re.Match[str]) -> bool:
    year, month, second_month, hyphen = date.groups()
    years = _years_to(year, month)
    is_future = int(year) + years not in YEAR_RANGE
    return bool(second_month or is_future or (hyphen and years > LONGEST_VOLUME))


def _years_to(year: str, digits: str) -> int:
    return lengthen(int(digits), int(year), len(digits)) - int(year)


def _named_day(date: re.Match[str]) -> str:
    return f"{date['year']}:{MONTH_NAMES[int(date['month'])]} {int(date['day'])}"


def _named_month(date: re.Match[str]) -> str:
    months = [MONTH_NAMES[int(month)] for month in date.group(2, 3) if month]
    return f"{date[1]}:{'/'.join(months)}"


def _with_slashes(years: re.Match[str]) -> str:
    """1990-91 to 1995-96"""
    if _years_to(years[1], years[2]) == _years_to(years[3], years[4]) == 1:
        return "{}/{}-{}/{}".format(*years.groups())
    return years[0]
