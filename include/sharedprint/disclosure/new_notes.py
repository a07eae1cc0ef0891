"""Write the 583s and the 561 by which a holdings record is committed or reviewed."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from sharedprint.holdings import Coverage, parse_statement
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    COMPLETENESS_REVIEWED,
    CONDITION_REVIEWED,
    PERMANENT,
    plain_term,
    read_date,
)
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.location import is_symbol
from sharedprint.quality.lhr_rules.reviews import LEVELS, STATUS_TERMS

# What people write for a review that found nothing.
_NOTHING_FOUND = frozenset(["", "none", "no", "nothing", "n/a", "-", "complete"])
_SOUND = frozenset(["good", "ok", "fine", "sound"])
_SEMICOLON_BEFORE_A_TERM = re.compile(r";(?![^:;]*[0-9])")

Field = tuple[str, bytes]


class Refusal(Exception):
    """Why a row of the sheet cannot be committed, as a clause."""


class Terms(NamedTuple):
    """What every commitment of one sheet says."""

    programs: Sequence[str]
    until: date | Literal["permanent"]
    made_on: date
    url: str = ""


class Choice(NamedTuple):
    """One row's optional cells, as typed."""

    volumes: str = ""
    owner: str = ""
    review_level: str = ""
    review_date: str = ""
    missing: str = ""
    condition: str = ""

    @property
    def has_review(self) -> bool:
        return any([self.review_level, self.review_date, self.missing, self.condition])


def commitment_note(terms: Terms, part: str) -> Field:
    until = PERMANENT if terms.until == PERMANENT else _yyyymmdd(terms.until)
    dates = [("c", _yyyymmdd(terms.made_on)), ("d", until)]
    return _action(part, COMMITTED, *dates, *_programs(terms), ("u", terms.url))


def owner_note(record: Record, owner: str, campus_symbol: str) -> list[Field]:
    """A record that names its owner keeps it. Otherwise it is the row's, or the campus."""
    named = [text for text in record.subfields("561", "a") if is_symbol(text)]
    if owner and not is_symbol(owner):
        raise Refusal(f'the owner "{owner}" is not an OCLC symbol')
    if owner and named and owner not in named:
        raise Refusal(f"the record's 561 names another owner than {owner}")
    symbol = "" if named else owner or campus_symbol
    return [("561", _encode("  ", [("a", symbol)]))] if symbol else []


def review_notes(choice: Choice, terms: Terms, part: str, reviewed: Coverage) -> list[Field]:
    """A review of completeness, and one of condition if the row speaks of that."""
    if not choice.has_review:
        return []
    head = [("c", _review_date(choice, terms)), *_programs(terms), ("i", _level(choice))]
    notes = [_action(part, COMPLETENESS_REVIEWED, *head, *_missing(choice.missing, reviewed))]
    if choice.condition:
        notes.append(_action(part, CONDITION_REVIEWED, *head, *_conditions(choice.condition)))
    return notes


def with_fields(record: Record, fields: Sequence[Field]) -> Record:
    """A copy with each field in its place by tag. The record's own fields keep their order."""
    tags, values = list(record.tags), list(record.values)
    for tag, value in fields:
        before = [at for at, other in enumerate(tags) if other <= tag]
        place = before[-1] + 1 if before else 0
        tags.insert(place, tag)
        values.insert(place, value)
    return Record(record.leader, tags, values)


def read_volumes(text: str, column: str) -> Coverage:
    statement = parse_statement(text)
    if statement.status != "clean" or not statement.coverage:
        doubt = " ".join(statement.warnings).rstrip(".")
        raise Refusal(f'{column} "{text}" cannot be read for sure' + f" ({doubt})" * bool(doubt))
    return statement.coverage


def _review_date(choice: Choice, terms: Terms) -> str:
    day = read_date(choice.review_date.removesuffix(" 00:00:00"))
    if not day:
        typed = choice.review_date
        unclear = f' ("{typed}" is no date, or could be two)' if typed else ""
        raise Refusal(f"a review needs its review_date, written as YYYY-MM-DD{unclear}")
    if day > max(terms.made_on, date.today()):
        raise Refusal(f"the review_date {day} is in the future")
    return _yyyymmdd(day)


def _level(choice: Choice) -> str:
    word = re.sub(r"s?[ -]?(level)?$", "", plain_term(choice.review_level))
    if (level := f"{word}-level") not in LEVELS:
        raise Refusal("a review needs its review_level: volume, issue or page")
    return level


def _missing(text: str, reviewed: Coverage) -> list[tuple[str, str]]:
    if plain_term(text) in _NOTHING_FOUND:
        return []
    missing = read_volumes(text, "missing")
    if missing - reviewed.extent:
        raise Refusal(f'missing "{text}" lies outside the volumes, {reviewed.display()}')
    has_issues = any(gap.level == "issue" for gap in missing.as_gaps())
    return [("l", "missing issues" if has_issues else "missing volumes"), ("z", f"missing {text}")]


def _conditions(text: str) -> Iterator[tuple[str, str]]:
    """Such as `brittle paper: v.1-3; marginalia`."""
    if plain_term(text) in _NOTHING_FOUND | _SOUND:
        return
    for each in filter(str.strip, _SEMICOLON_BEFORE_A_TERM.split(text)):
        term, _, volumes = each.partition(":")
        if not STATUS_TERMS[CONDITION_REVIEWED].fullmatch(plain_term(term)):
            raise Refusal(
                f'the condition "{term.strip()}" is not a standard term; write, for example,'
                ' "good" or "brittle paper: v.1-3; tight binding: v.7; marginalia"'
            )
        yield from (("l", plain_term(term)), ("z", volumes))


def _programs(terms: Terms) -> list[tuple[str, str]]:
    return [("f", program) for program in terms.programs]


def _action(part: str, action: str, *subfields: tuple[str, str]) -> Field:
    return "583", _encode("1 ", [("3", part), ("a", action), *subfields, ("2", "spa")])


def _encode(indicators: str, subfields: Sequence[tuple[str, str]]) -> bytes:
    # Splitting also takes out MARC's own separators, which count as white space.
    texts = [(code, " ".join(text.split())) for code, text in subfields]
    return "".join([indicators, *(f"\x1f{code}{text}" for code, text in texts if text)]).encode()


def _yyyymmdd(day: date) -> str:
    return day.isoformat().replace("-", "")
