"""583 action notes: commitments to retain, and reviews of completeness and condition."""

import calendar
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import Final, Literal, NamedTuple

from pymarc import Field

from sharedprint.holdings.fields.linked import subfields_of
from sharedprint.marc.record import Record, decode_field

COMMITTED = "committed to retain"
COMPLETENESS_REVIEWED = "completeness reviewed"
CONDITION_REVIEWED = "condition reviewed"
PERMANENT: Final = "permanent"
NO_PHRASES: Mapping[str, str] = MappingProxyType({})

_MONTHS = "january february march april may june july august september october november december"
_NO_MONTH = "1[3-9]|2[0-9]|3[01]"
_DATE_FORMS = (
    re.compile(r"(?P<year>[0-9]{4})[-/.]?(?P<month>[0-9]{2})[-/.]?(?P<day>[0-9]{2})"),
    re.compile(r"(?P<month>[a-z]{3,9})\.? ?(?P<day>[0-9]{1,2})[a-z]{,2},? ?(?P<year>[0-9]{4})"),
    re.compile(r"(?P<day>[0-9]{1,2}) (?P<month>[a-z]{3,9})\.?,? (?P<year>[0-9]{4})"),
    re.compile(rf"(?P<month>[01]?[0-9])[-/.](?P<day>{_NO_MONTH})[-/.](?P<year>[0-9]{{4}})"),
    re.compile(rf"(?P<day>{_NO_MONTH})[-/.](?P<month>[01]?[0-9])[-/.](?P<year>[0-9]{{4}})"),
)
_PERIOD_FORMS = (
    re.compile(r"(?P<year>[12][0-9]{3})(?P<month>)(?:0000|00|uuuu|----)?"),
    re.compile(r"(?P<year>[12][0-9]{3})[-/.]?(?P<month>[0-9]{2})(?:[-/.]?00|uu|--)?"),
    re.compile(r"(?P<month>[a-z]{3,9}|[01]?[0-9])(?:\.?,? |[-/.])(?P<year>[12][0-9]{3})"),
)
_NO_END = re.compile(
    r"(?:retain(?:ed)? )?(?:permanent(?:ly)?|(?:in )?perpetuity|perpetual(?:ly)?"
    r"|indefinite(?:ly)?|forever|no (?:end|expiry|expiration)(?: date)?)(?: retention)?"
)
_YEARS = re.compile(r"([0-9]{1,3}) years?")
# Some programs put the copy's number in $3. The first copy is all that the record describes.
_FIRST_COPY = re.compile(r"\(?c(?:opy|op\.|\.)? ?1\)?[.:]?", re.IGNORECASE)


class Status(NamedTuple):
    """An $l with the $z notes after it. Notes before any $l have an empty term."""

    term: str
    notes: list[str]


@dataclass
class ActionNote:
    """One 583, with its terms tidied. `materials` is $3, and `level` is $i."""

    action: str
    materials: str
    action_date: str
    retain_until: str
    programs: list[str]
    level: str
    statuses: list[Status]
    encoded: bytes
    subfields: list[tuple[str, str]]

    def texts_of(self, code: str) -> list[str]:
        """Every such subfield as it was typed. The attributes above are tidied."""
        return [text for each, text in self.subfields if each == code]

    @property
    def is_private(self) -> bool:
        return self.encoded.startswith(b"0")

    @cached_property
    def field(self) -> Field:
        return decode_field("583", self.encoded)


class Commitment(NamedTuple):
    """A record's 583s taken together.

    Each review is given by its level, or as "reviewed" if it names none.
    """

    programs: list[str]
    commitment_date: date | None
    retain_until: date | None
    is_perpetual: bool
    completeness_review: str | None
    condition_review: str | None


@lru_cache(maxsize=4096)
def plain_term(text: str) -> str:
    """A controlled term without the case, spacing and closing punctuation that typists vary."""
    return " ".join(text.lower().split()).strip(' .,;:"“”')


def action_notes(record: Record) -> list[ActionNote]:
    return [*map(read_action_note, record.values_of("583"))] if "583" in record.tags else []


def is_committed(record: Record) -> bool:
    return COMMITTED in [note.action for note in action_notes(record)]


def committed_parts(record: Record) -> str:
    """The commitments' $3 texts, joined. Empty if one of them covers the whole record."""
    parts = [note.materials for note in action_notes(record) if note.action == COMMITTED]
    return "; ".join(dict.fromkeys(parts)) if all(parts) else ""


def read_commitment(record: Record, phrases: Mapping[str, str] = NO_PHRASES) -> Commitment:
    """Combine all commitments: from the earliest start to the latest end."""
    programs: list[str] = []
    starts, ends, reviews, is_perpetual = [], [], {}, False
    for note in action_notes(record):
        reviews[note.action] = note.level or "reviewed"
        if note.action == COMMITTED:
            programs += note.programs
            starts.append(read_date(note.action_date))
            end = read_retention(note.retain_until, phrases, note.action_date)
            ends.append(None if end == PERMANENT else end)
            is_perpetual |= end == PERMANENT
    return Commitment(
        programs=list(dict.fromkeys(programs)),
        commitment_date=min(filter(None, starts), default=None),
        retain_until=None if is_perpetual else max(filter(None, ends), default=None),
        is_perpetual=is_perpetual,
        completeness_review=reviews.get(COMPLETENESS_REVIEWED),
        condition_review=reviews.get(CONDITION_REVIEWED),
    )


@lru_cache(maxsize=4096)
def read_date(text: str) -> date | None:
    """`20351231` or `December 31, 2035`. Forms that could be day or month first are not read."""
    term = plain_term(text)
    match = next(filter(None, (form.fullmatch(term) for form in _DATE_FORMS)), None)
    if not match:
        return None
    year, month, day = int(match["year"]), _month(match["month"]), int(match["day"])
    if year and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]:
        return date(year, month, day)
    return None


@lru_cache(maxsize=4096)
def read_period(text: str) -> tuple[date, date] | None:
    """The first and last day of a date that may be only a year or a month, as `2025` is."""
    if day := read_date(text):
        return day, day
    term = plain_term(text)
    match = next(filter(None, (form.fullmatch(term) for form in _PERIOD_FORMS)), None)
    if not match:
        return None
    year = int(match["year"])
    if not match["month"]:
        return date(year, 1, 1), date(year, 12, 31)
    if not 1 <= (month := _month(match["month"])) <= 12:
        return None
    return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])


def read_retention(
    text: str, phrases: Mapping[str, str] = NO_PHRASES, action_date: str = ""
) -> date | Literal["permanent"] | None:
    """The last day that a $d promises. None if it is a phrase that `phrases` does not explain.

    A phrase stands for a date, for "permanent", or for "25 years", counted from the 583's $c.
    """
    term = plain_term(text)
    for phrase, meaning in phrases.items():
        if plain_term(phrase) == term:
            term = plain_term(meaning)
            if (years := _YEARS.fullmatch(term)) and (period := read_period(action_date)):
                return _years_after(period[0], int(years[1]))
            break
    return PERMANENT if _NO_END.fullmatch(term) else read_date(term)


def _years_after(day: date, years: int) -> date:
    year = min(day.year + years, date.max.year)
    return date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(text)), 0)


@lru_cache(maxsize=4096)
def read_action_note(encoded: bytes) -> ActionNote:
    """Cached, as 583s are added in batches and few differ. Do not change the result."""
    first: dict[str, str] = {}
    statuses: list[Status] = []
    actions, programs, materials = [], [], []
    subfields = subfields_of(encoded.decode())
    for code, value in subfields:
        # The disclosure standard's own sample has a capital $I.
        code, value = code.lower(), value.strip()
        first.setdefault(code, value)
        if code == "a":
            actions.append(plain_term(value))
        elif code == "3" and value and not _FIRST_COPY.fullmatch(value):
            materials.append(value)
        elif code == "f" and value:
            programs.append(value)
        elif code == "l" or (code == "z" and not statuses):
            statuses.append(Status(plain_term(value) if code == "l" else "", []))
        if code == "z":
            statuses[-1].notes.append(value)
    return ActionNote(
        action=COMMITTED if COMMITTED in actions else next(iter(actions), ""),
        materials=", ".join(materials),
        action_date=first.get("c", ""),
        retain_until=first.get("d", ""),
        programs=programs,
        level=plain_term(first.get("i", "")).replace(" ", "-"),
        statuses=statuses,
        encoded=encoded,
        subfields=subfields,
    )
