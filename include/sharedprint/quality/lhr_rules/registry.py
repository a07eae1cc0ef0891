"""How a rule is declared: one function under a decorator that gives its code and summary.

The function yields a message and the offending text for each fault. A rule on a field or on a
583 sees nothing else, so that its answer can be reused for the many records that share the field.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field

from sharedprint.config import Config
from sharedprint.findings import Finding, Receiver, Rule
from sharedprint.holdings import RecordHoldings
from sharedprint.holdings.actions import COMMITTED, ActionNote, action_notes
from sharedprint.marc.description import Description
from sharedprint.marc.record import Record, decode_field

OCLC: tuple[Receiver, ...] = ("oclc",)
PAPR: tuple[Receiver, ...] = ("papr",)
BOTH = OCLC + PAPR

Faults = Iterator[tuple[str, str]]


class Subject(NamedTuple):
    """An LHR under examination, with what several rules need from it."""

    record: Record
    config: Config
    today: date
    bib: Record | None
    # Of the bib, and only for a commitment.
    description: Description | None
    holdings: RecordHoldings | None
    receiver: Receiver | None
    symbol: str
    oclc_numbers: dict[str, list[str]]
    statements: list[str]
    notes: list[ActionNote]
    commitments: list[ActionNote]


RecordCheck = Callable[[Subject], Faults]
FieldCheck = Callable[[Field], Faults]
NoteCheck = Callable[[ActionNote], Faults]

_record_checks: list[tuple[Rule, RecordCheck]] = []
_delete_checks: list[tuple[Rule, RecordCheck]] = []
_field_checks: dict[str, list[tuple[Rule, FieldCheck]]] = defaultdict(list)
_note_checks: list[tuple[Rule, NoteCheck]] = []


def on_record(rule: Rule, *, deletes_too: bool = False) -> Callable[[RecordCheck], RecordCheck]:
    def register(check: RecordCheck) -> RecordCheck:
        _record_checks.append((rule, check))
        if deletes_too:
            _delete_checks.append((rule, check))
        return check

    return register


def on_fields(tags: Iterable[str], rule: Rule) -> Callable[[FieldCheck], FieldCheck]:
    def register(check: FieldCheck) -> FieldCheck:
        for tag in tags:
            _field_checks[tag].append((rule, check))
        return check

    return register


def on_action_note(rule: Rule) -> Callable[[NoteCheck], NoteCheck]:
    def register(check: NoteCheck) -> NoteCheck:
        _note_checks.append((rule, check))
        return check

    return register


def apply_rules(lhr: Subject) -> list[Finding]:
    record = lhr.record
    checks = _delete_checks if record.is_deleted else _record_checks
    findings = [rule.finding(*fault) for rule, check in checks for fault in check(lhr)]
    if not record.is_deleted:
        for tag, value in zip(record.tags, record.values, strict=True):
            if tag in _field_checks:
                findings += _field_findings(tag, value)
    return list(dict.fromkeys(findings))


@lru_cache(maxsize=4096)
def read_action_note(value: bytes) -> ActionNote:
    """A project's 583s are added in batches, so few of them differ. Do not change the result."""
    return action_notes(Record("", ["583"], [value]))[0]


def is_commitment(note: ActionNote) -> bool:
    return note.action == COMMITTED


def show(field: Field) -> str:
    """A field as an excerpt."""
    return f"{field.tag} {' '.join(f'${code} {text}' for code, text in field.subfields)}"


@lru_cache(maxsize=4096)
def _field_findings(tag: str, value: bytes) -> tuple[Finding, ...]:
    note = read_action_note(value) if tag == "583" else None
    field = note.field if note else decode_field(tag, value)
    findings = [
        rule.finding(*fault) for rule, check in _field_checks[tag] for fault in check(field)
    ]
    if note:
        findings += [rule.finding(*fault) for rule, check in _note_checks for fault in check(note)]
    return tuple(findings)
