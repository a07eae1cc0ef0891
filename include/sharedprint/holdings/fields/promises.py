"""Read each 583 commitment and review separately, with the volumes that it covers."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple

from sharedprint.holdings.fields.actions import (
    COMMITTED,
    COMPLETENESS_REVIEWED,
    CONDITION_REVIEWED,
    NO_PHRASES,
    PERMANENT,
    ActionNote,
    action_notes,
    plain_term,
    read_period,
    read_retention,
)
from sharedprint.holdings.fields.mentions import volumes_in
from sharedprint.holdings.fields.record import RecordHoldings, committed_under
from sharedprint.holdings.ranges.coverage import Coverage
from sharedprint.marc.record import Record

ReviewKind = Literal["completeness", "condition"]

_KINDS: dict[str, ReviewKind] = {
    COMPLETENESS_REVIEWED: "completeness",
    CONDITION_REVIEWED: "condition",
}


class Promise(NamedTuple):
    """One 583 "committed to retain". `start` and `end` are days that it gives exactly."""

    materials: str
    volumes: Coverage
    programs: list[str]
    start: date | None
    end: date | None
    is_perpetual: bool
    retain_until: str
    level: str
    # Why its volumes or its end are unsure, or empty.
    doubt: str
    # The days between which it surely holds, also where it gives only a year or a month.
    first_day: date
    last_day: date

    def is_in_force(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


class Condition(NamedTuple):
    """A 583 $l with one of its notes, and the volumes that they name."""

    term: str
    note: str
    volumes: Coverage


class Review(NamedTuple):
    """One 583 review. If $c is only a year or a month, `reviewed_on` is its first day."""

    kind: ReviewKind
    materials: str
    reviewed_on: date | None
    level: str
    programs: list[str]
    conditions: list[Condition]


def read_promises(
    record: Record, held: RecordHoldings, phrases: Mapping[str, str] = NO_PHRASES
) -> list[Promise]:
    if "583" not in record.tags:
        return []
    notes = [note for note in action_notes(record) if note.action == COMMITTED]
    if len({note.materials for note in notes}) == 1:
        return [_promise(note, held, phrases) for note in notes]
    return [_promise(note, committed_under(held, [note.materials]), phrases) for note in notes]


def read_reviews(record: Record) -> list[Review]:
    return [_review(note) for note in action_notes(record) if note.action in _KINDS]


def _promise(note: ActionNote, part: RecordHoldings, phrases: Mapping[str, str]) -> Promise:
    made = read_period(note.action_date)
    until = read_retention(note.retain_until, phrases, note.action_date)
    end = None if until == PERMANENT else until
    vague_end = None if until else read_period(note.retain_until)
    ends = set(map(plain_term, note.texts_of("d")))
    doubt = ""
    if part.is_division_in_doubt:
        doubt = "it has a commitment whose volumes could not be read for sure"
    elif len(ends) > 1 or (any(ends) and not (until or vague_end)):
        doubt = "the end of its commitment (583 $d) could not be read"
    return Promise(
        materials=note.materials,
        volumes=part.committed,
        programs=note.programs,
        start=made[0] if made and made[0] == made[1] else None,
        end=end,
        is_perpetual=until == PERMANENT,
        retain_until=note.retain_until,
        level=note.level,
        doubt=doubt,
        first_day=made[0] if made else date.min,
        last_day=end or (vague_end[0] if vague_end else date.max),
    )


def _review(note: ActionNote) -> Review:
    period = read_period(note.action_date)
    return Review(
        kind=_KINDS[note.action],
        materials=note.materials,
        reviewed_on=period[0] if period else None,
        level=note.level,
        programs=note.programs,
        conditions=[] if note.is_private else [*_conditions(note)],
    )


def _conditions(note: ActionNote) -> Iterator[Condition]:
    for term, texts in note.statuses:
        for text in texts or [""]:
            volumes = volumes_in(text) or volumes_in(term) or volumes_in(note.materials)
            yield Condition(term, text, volumes)
