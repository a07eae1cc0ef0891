"""Other ways of typing holdings, each rewritten as the grammar expects it.

None of these is a guess. They are tried only on a statement that was not read cleanly as typed.
"""

import re
from collections.abc import Callable

from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen
from sharedprint.holdings.ranges.dates import MONTH_NAMES
from sharedprint.holdings.ranges.gaps import MONTHLY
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
_YEARS_FIRST = re.compile(
    rf"^({_YEAR})-([0-9]{{2,4}}),? (v(?:ol)?\. ?([0-9]{{1,3}})(?:-([0-9]{{1,3}}))?)$", re.IGNORECASE
)
_SPLIT_YEAR_RANGE = re.compile(
    rf"({_YEAR})-([0-9]{{1,4}})(?: - | to |-(?={_YEAR}-))({_YEAR})-([0-9]{{1,4}})(?![0-9])"
)


Replacement = str | Callable[[re.Match[str]], str]


def _alternative(found: re.Match[str]) -> str:
    return f"={found[1]}({found[2]})" if found[2] else f"={found[1]}"


def _asian_date(found: re.Match[str]) -> str:
    year, month, day = found.groups()
    return f"{year}:{MONTH_NAMES[int(month)]} {day or ''}".strip() if month else year


def _issues_after_comma(found: re.Match[str]) -> str:
    """Nobody lists two volumes backwards, so "v. 15, 1-2" names issues."""
    volume, first, last = found[1], found[2], found[3] or found[2]
    is_low = int(last) < min(int(volume), MONTHLY + 1)
    return f"v.{volume}:no.{first}-{last}" if is_low else found[0]


def _rewrite(pattern: str, replacement: Replacement) -> tuple[re.Pattern[str], Replacement]:
    return re.compile(pattern, re.IGNORECASE), replacement


# Each has a mark that it needs, which is quicker to look for.
_REWRITES = (
    # v.12(1990):no.1-4, 12(1990):3 and v.12(1990) no.3
    ("):", _rewrite(rf"(?<=[0-9]) ?({_DATE}):((?:no\. ?)?{_ISSUES}){_UNDATED}", r":\2\1")),
    ("no.", _rewrite(rf"({_VOLUME}) ?({_DATE}) ?(no\. ?(?>{_ISSUES})){_UNDATED}", r"\1:\3\2")),
    # 1950(v.1) and 1950-1974 (v.1-25)
    ("(v", _rewrite(rf"{_OPENING}({_YEARS}) ?\(({_VOLUME}(?:-(?:v\. ?)?[0-9]+)?)\)", r"\2(\1)")),
    # 2010 v.1-2 and 1980-81, Vol.1: a yearbook in volumes
    (" v", _rewrite(rf"^({_YEAR}(?:/[0-9]+)?),? (v(?:ol)?\. ?[1-9](?:-[2-9])?)$", r"\1:\2")),
    # dai 3-kan, di 2 qi and 2002-nen 4-gatsu, in romanized Japanese and Chinese
    ("i ", _rewrite(r"\b(?:dai|di) ([0-9]+)[- ](kan|go\u0304?|gō|juan|qi)(?!\w)", r"\2 \1")),
    ("-nen", _rewrite(rf"({_YEAR})-nen(?: ({_MONTH})-gatsu(?: ({_DAY})-nichi)?)?", _asian_date)),
    (" nian", _rewrite(rf"({_YEAR}) nian(?: ({_MONTH}) yue(?: ({_DAY}) ri)?)?", _asian_date)),
    ("v. ", _rewrite(r"^v\. ([0-9]{1,3}), ([0-9]{1,2})(?:-([0-9]{1,2}))?$", _issues_after_comma)),
    # "1982-1984 Supplement no.2"
    (" suppl", _rewrite(rf'^"?({_YEARS}) (suppl[a-z]*\.? no\. ?[0-9]+)"?$', r"\2(\1)")),
    # v.4, 1922 (Sibley has: no.1-4) and (Sibley lacks: no.7), in a library that has branches
    ("has:", _rewrite(rf"^({_VOLUME}),? ({_YEARS}) \(\w+ has: (no[-0-9,. ]+)\)$", r"\1:\3(\2)")),
    (" lacks:", _rewrite(r"\((?!also|no)[a-z]+ (?=lacks: (?:v|no)\.)", "(")),
    # v.63, no.1 (no.249), v.8:no.1-5 (=no.41-45; 2020) and v.18-23 (n.s. v.2-7): another numbering
    ("(no", _rewrite(r"((?:no|fasc)\. ?[-/0-9]+) ?\((no\. ?[-/0-9]+)\)", r"\1=\2")),
    ("(=", _rewrite(r" ?\(= ?((?:issue |whole )?no\. ?[-/0-9]+)(?:[;,] ([^()]+))?\)", _alternative)),
    ("(n", _rewrite(r"(?<=[0-9]) \((?:nsv|n\.s\. ?v\.) ?[-0-9]+\)(?= ?\()", "")),
    ("in series", _rewrite(r" ?[(<](?:v|no)\. ?[-0-9]+ in series[)>]", "")),
    ("(publ", _rewrite(rf"\(published (?:in )?(?={_YEAR}\))", "(")),
    ("(c", _rewrite(rf"\(c(?={_YEAR}\))", "(")),
    (" ed", _rewrite(rf"{_OPENING}({_YEAR}) ed(?:\.|ition)(?! ?[0-9])", r"\1")),
    # s3v2 and nsv 5
    ("v", _rewrite(r"\bs([2-9])v(?= ?[0-9])", r"ser.\1 v.")),
    ("nsv", _rewrite(r"\bnsv(?= ?[0-9])", "n.s. v.")),
    ("al-", _rewrite(r"\bal-(?=\w)", "")),
    # These say nothing of which volumes are held.
    ("c.", _rewrite(r"^c\. ?1:? (?=\w)|(?<=[0-9)]) c\. ?1$", "")),
    ("copy 1", _rewrite(r"^copy 1: |(?<=[0-9)]) copy 1$", "")),
    (" in ", _rewrite(r"(?<=[0-9)]) in [0-9]{1,2} v(?:ols?)?\.?$", "")),
    ("ceased", _rewrite(r"(?<=[0-9)])[.,;]? [(\[]?ceased(?: publication)?\.?[)\]]?\.?$", "")),
    ("complete", _rewrite(r"(?<=[0-9)]) ?[(\[]complete[)\]]", "")),
    ("with ", _rewrite(r"(?<=[0-9)]) with (?=(?:index|suppl)[a-z]*\.?$)", " and ")),
)  # fmt: skip


def in_usual_form(text: str) -> str:
    text = _YEARS_FIRST.sub(_years_last, text)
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


def _years_last(found: re.Match[str]) -> str:
    """The years of "1950-1974 v.1-25" date its volumes, but "1980-81, v.1" is one split year."""
    first, last, volumes, start, end = found.groups()
    years = _years_to(first, last)
    if years == 1:
        return f"{first}/{last} {volumes}"
    return f"{volumes}({first}-{last})" if int(end or 0) - int(start) == years else found[0]


def _with_slashes(years: re.Match[str]) -> str:
    """1990-91 to 1995-96"""
    if _years_to(years[1], years[2]) == _years_to(years[3], years[4]) == 1:
        return "{}/{}-{}/{}".format(*years.groups())
    return years[0]
