"""Dates typed in numbers, such as 2023-11-13 or 1/15/2010, rewritten with their months' names."""

import re

from sharedprint.holdings.notation.chronology import YEAR_RANGE, lengthen
from sharedprint.holdings.ranges.dates import MONTH_NAMES
from sharedprint.holdings.ranges.publication_pace import LONGEST_VOLUME

YEAR = r"(?:1[6-9]|20)[0-9]{2}"
MONTH = r"(?:0?[1-9]|1[0-2])"
_PADDED_MONTH = r"(?:0[1-9]|1[0-2])"
DAY = r"(?:0?[1-9]|[12][0-9]|3[01])"
# Where a date may begin without being the number of something.
OPENING = r"(?:^|(?<=[(;,-])|(?<=[;,-] ))"

# A quick test that every form below passes.
_NUMBERED_DATE = re.compile(r"[0-9]{4}(?:[-:.][01]|\.[0-9]|-[0-9]+(?: [-t]|-))|/[0-9]+/[0-9]{4}")
_FULL_DATE = re.compile(
    rf"{OPENING}(?P<year>{YEAR})(?:-(?={_PADDED_MONTH}-[0-9]{{2}}(?:\)|$|[;,]| -))|:(?=0)|\.)"
    rf"(?P<month>{MONTH})[-:.](?P<day>{DAY})(?![0-9(])"
)
_AMERICAN_DATE = re.compile(
    rf"{OPENING}(?P<month>{MONTH})/(?P<day>{DAY})/(?P<year>{YEAR})(?![0-9])"
)
_YEAR_AND_MONTH = re.compile(
    rf"{OPENING}({YEAR})-({_PADDED_MONTH})(?:/({_PADDED_MONTH}))?(?=(\) ?-| -)|\)|;|$)"
)
_SHORTENED_YEAR = re.compile(rf"{YEAR}-(?:1[3-9]|[2-9][0-9])(?![0-9])")
_SPLIT_YEAR_RANGE = re.compile(
    rf"({YEAR})-([0-9]{{1,4}})(?: - | to |-(?={YEAR}-))({YEAR})-([0-9]{{1,4}})(?![0-9])"
)


def with_named_months(text: str) -> str:
    if not _NUMBERED_DATE.search(text):
        return text
    text, days = _FULL_DATE.subn(_named_day, text)
    text = _AMERICAN_DATE.sub(_named_american_day, text)
    text = _SPLIT_YEAR_RANGE.sub(_with_slashes, text)
    if days or _has_numbered_months(text):
        text = _YEAR_AND_MONTH.sub(_named_month, text)
    return text


def _has_numbered_months(text: str) -> bool:
    """(2010-11) may be two years. But not beside (2023-10), nor as one end of a long range."""
    return not _SHORTENED_YEAR.search(text) and any(map(_is_month, _YEAR_AND_MONTH.finditer(text)))


def _is_month(date: re.Match[str]) -> bool:
    year, month, second_month, hyphen = date.groups()
    years = years_to(year, month)
    is_future = int(year) + years not in YEAR_RANGE
    return bool(second_month or is_future or (hyphen and years > LONGEST_VOLUME))


def years_to(year: str, digits: str) -> int:
    return lengthen(int(digits), int(year), len(digits)) - int(year)


def _named_day(date: re.Match[str]) -> str:
    return f"{date['year']}:{MONTH_NAMES[int(date['month'])]} {int(date['day'])}"


def _named_american_day(date: re.Match[str]) -> str:
    """Beside volumes, and outside parentheses, it is likelier the day of a remark."""
    is_chronology = date.string[date.start() - 1] == "(" or _AMERICAN_DATE.match(date.string)
    return _named_day(date) if is_chronology else date[0]


def _named_month(date: re.Match[str]) -> str:
    months = [MONTH_NAMES[int(month)] for month in date.group(2, 3) if month]
    return f"{date[1]}:{'/'.join(months)}"


def _with_slashes(years: re.Match[str]) -> str:
    """1990-91 to 1995-96"""
    if years_to(years[1], years[2]) == years_to(years[3], years[4]) == 1:
        return "{}/{}-{}/{}".format(*years.groups())
    return years[0]
