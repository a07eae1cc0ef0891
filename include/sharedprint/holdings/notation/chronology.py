"""Read dates: "1961/2", "1962/3-65/6", "1959:Mar.", "Jan. 7, 1864-Dec. 28, 1865", "198?"."""

import datetime
import re
from dataclasses import dataclass, field

from sharedprint.holdings.notation.vocabulary import MONTH_CODES
from sharedprint.holdings.ranges.dates import DECEMBER, UNKNOWN_YEAR, Date, whole_years

# A first and a last date. An open period has no last.
Period = tuple[Date, Date | None]

# Journals began in the 1660s, and may be dated a little ahead. Any other number is no year.
YEAR_RANGE = range(1600, datetime.date.today().year + 3)
LAST_DAY = 31

_WHOLE_YEARS = {str(year): Date(year, year) for year in YEAR_RANGE}
# As systems display coded months: "1990:01". The 1 of "1990:1" may be an issue.
_MONTH_NUMBERS = {f"{month:02}": month for month in range(1, DECEMBER + 1)}
_UNKNOWN_DIGITS = r"(?:1[6-9]|20)(?:[0-9][?u_]|[?u_]{2})"
_PIECE = re.compile(rf"{_UNKNOWN_DIGITS}|[0-9]+|[^\W\d_]+|[^ .:]")
_UNKNOWN_YEAR = re.compile(_UNKNOWN_DIGITS)
_PLAIN_YEARS = re.compile(r"([0-9]{4}|[0-9]{1,2})(?:/([0-9]{4}|[0-9]{1,2}))?")
_ONLY_YEARS = re.compile(r"(?:(?:1[6-9]|20)[0-9][0-9?](?![0-9?])|[-,;() ])+")
_FOUR_DIGITS = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")


def read_chronology(text: str) -> list[Period] | None:
    """The periods in a chronology, or None unless every character is understood."""
    first, hyphen, last = text.strip().partition("-")
    start = _plain_date(first, UNKNOWN_YEAR)
    if start and not last:
        return [(start, None if hyphen else start)]
    if start and (end := _plain_date(last, UNKNOWN_YEAR if start.months else start.last)):
        is_cut_short = last == first[0] and end.last // 10 > start.last // 10  # "2007-2"
        return None if is_cut_short else [(start, end)]
    dates = _date_parts(_PIECE.findall(text.lower()))
    return _periods(dates) if dates else None


def settle_decades(text: str) -> str:
    """In a statement of years alone, replace 198? with the year that claims least.

    "1975-198?" is taken as held until 1980.
    """
    if not _ONLY_YEARS.fullmatch(text):
        return text
    text = re.sub(r"(-\(?[0-9]{3})\?", r"\g<1>0", text)
    text = re.sub(r"([0-9]{3})\?(?=\)?-)", r"\g<1>9", text)
    return re.sub(r"\(?([0-9]{3}\?)\)?", r"<\1>", text)


def _plain_date(text: str, latest: int) -> Date | None:
    """A shortcut for the usual forms: "1967", "67/8", "1967:Mar." and "Mar 1967"."""
    if text in _WHOLE_YEARS:
        return _WHOLE_YEARS[text]
    if match := _PLAIN_YEARS.fullmatch(text):
        first = _plain_year(match[1], latest)
        last = _plain_year(match[2], first) if match[2] else first
        return whole_years(first, last) if 0 < first <= last else None
    year, month = (text[:4], text[5:]) if text[4:5] == ":" else text.rpartition(" ")[::-2]
    date, code = _WHOLE_YEARS.get(year), MONTH_CODES.get(month.lower().rstrip("."))
    code = code or (_MONTH_NUMBERS.get(month) if text[4:5] == ":" else None)
    return Date(date.first, date.last, (code,)) if date and code else None


def _plain_year(digits: str, latest: int) -> int:
    year = lengthen(int(digits), latest, len(digits)) if len(digits) < 4 else int(digits)
    return year if year in YEAR_RANGE else UNKNOWN_YEAR


def salvage_years(text: str) -> list[Period]:
    """The full years in a chronology that was not understood."""
    years = [_WHOLE_YEARS[each] for each in _FOUR_DIGITS.findall(text) if each in _WHOLE_YEARS]
    return [(years[0], years[-1])] if years else []


def whole_of(periods: list[Period]) -> Date:
    """One date for a piece that came out over several."""
    start, end = periods[0][0], periods[-1][1] or periods[-1][0]
    if start is end or start == end:
        return start
    if UNKNOWN_YEAR in (start.first, end.last):
        return whole_years(UNKNOWN_YEAR, UNKNOWN_YEAR)
    if len(periods) > 1 or start.first != end.last or not (start.months and end.months):
        return whole_years(start.first, end.last)
    months = tuple(dict.fromkeys((start.months[0], end.months[-1])))
    return Date(start.first, end.last, months, month_joiner="-")


def lengthen(short: int, previous: int, digits: int = 2) -> int:
    """The first number from `previous` on that ends in these digits: 1980-00 is 1980-2000."""
    step: int = 10**digits
    return previous + (short - previous) % step


@dataclass(slots=True)
class _DateParts:
    """The years, months and days between two hyphens or commas, and the mark before them."""

    link: str
    years: list[int] = field(default_factory=list)
    months: list[int] = field(default_factory=list)
    days: list[int] = field(default_factory=list)
    year_leads: bool = False


def _date_parts(pieces: list[str]) -> list[_DateParts] | None:
    dates = [_DateParts(",")]
    latest = UNKNOWN_YEAR
    neighbours = zip(["", *pieces], pieces, [*pieces[1:], ""], strict=False)
    for at, (before, piece, after) in enumerate(neighbours):
        parts = dates[-1]
        if piece in _WHOLE_YEARS or _UNKNOWN_YEAR.fullmatch(piece):
            latest = int(piece) if piece in _WHOLE_YEARS else UNKNOWN_YEAR
            parts.year_leads = parts.year_leads or not parts.months
            parts.years.append(latest)
        elif piece in MONTH_CODES:
            parts.months.append(MONTH_CODES[piece])
        elif piece in ("-", ",", ";", "&"):
            # The comma of "Feb. 24, 1992" and the hyphen of "oct-1990" are inside the date.
            awaits_year = (
                (parts.months or parts.days) and not parts.years and not dates[0].year_leads
            )
            if not (piece in (",", "-") and awaits_year and after in _WHOLE_YEARS):
                dates.append(_DateParts("-" if piece == "-" else ","))
        elif piece.isascii() and piece.isdigit() and len(piece) <= 2:
            is_day = _is_day(dates, before, after) or _opens_two_days(pieces, at)
            if is_day and 0 < int(piece) <= LAST_DAY:
                parts.days.append(int(piece))
            elif latest and (before == "/" or not (parts.years or parts.months)):
                latest = lengthen(int(piece), latest, len(piece))
                parts.years.append(latest)
            else:
                return None
        elif piece != "/":
            return None
    return dates if latest <= YEAR_RANGE[-1] else None


def _is_day(dates: list[_DateParts], before: str, after: str) -> bool:
    """Whether a number is a day: it is beside a month, or follows on from another day."""
    if before in MONTH_CODES or after in MONTH_CODES:
        return True
    if before == "/":
        return bool(dates[-1].days) and (dates[-1].year_leads or not dates[-1].years)
    return len(dates) > 1 and bool(dates[-2].days) and not dates[-1].years


def _opens_two_days(pieces: list[str], at: int) -> bool:
    """At the 21 of "21/28 Dec."."""
    return at == 0 and len(pieces) > 3 and pieces[1] == "/" and pieces[3] in MONTH_CODES


def _periods(dates: list[_DateParts]) -> list[Period] | None:
    is_open = dates[-1] == _DateParts("-")
    if is_open:
        dates.pop()
    if not all(parts.years or parts.months or parts.days for parts in dates):
        return None
    if not _share_years(dates):
        return None
    periods: list[Period] = []
    for parts in dates:
        if parts.days and not parts.months and periods:
            parts.months = list((periods[-1][1] or periods[-1][0]).months[-1:])  # Jan. 1-15
        days = parts.days if 0 < len(parts.months) <= min(len(parts.days), 2) else [0]
        years = (UNKNOWN_YEAR,) if UNKNOWN_YEAR in parts.years else parts.years
        if years[-1] < years[0]:
            return None
        date = Date(
            years[0], years[-1], tuple(parts.months), days[0], "/", days[-1] if days[1:] else 0
        )
        start = periods.pop()[0] if parts.link == "-" else date
        periods.append((start, date))
    if is_open:
        periods[-1] = (periods[-1][0], None)
    return periods


def _share_years(dates: list[_DateParts]) -> bool:
    """A month alone takes the year before it in "1960:Jan.-June", else the year after it."""
    dated = [parts for parts in dates if parts.years]
    if not dated:
        return False
    years = dated[0].years if dates[0].year_leads else dated[-1].years
    for parts in dates if dates[0].year_leads else reversed(dates):
        years = parts.years = parts.years or years
    return True
