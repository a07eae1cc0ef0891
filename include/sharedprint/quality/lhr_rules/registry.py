"""How a rule is declared: one function under a decorator that gives its code and summary.

The function yields a message and the offending text for each fault. A rule on a shape, a field or
a 583 sees nothing else, so that its answer can be reused for the many records that share it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field

from sharedprint.config import Config
from sharedprint.findings import Finding, Receiver, Rule
from sharedprint.holdings import RecordHoldings
from sharedprint.holdings.actions import COMMITTED, ActionNote, read_action_note
from sharedprint.marc.description import Description
from sharedprint.marc.record import Record, decode_field
from sharedprint.quality.lhr_rules.standard import is_private_field, is_staff_subfield

OCLC: tuple[Receiver, ...] = ("oclc",)
PAPR: tuple[Receiver, ...] = ("papr",)
BOTH = OCLC + PAPR

Faults = Iterator[tuple[str, str]]

_SUBFIELD_CODE = re.compile("\x1f([^\x1f])")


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
    issns: list[str]
    oclc_numbers: dict[str, list[str]]
    statements: list[str]
    notes: list[ActionNote]
    commitments: list[ActionNote]
    # Those of the commitments, as `program_key` spells them.
    programs: set[str]


class Shape(NamedTuple):
    """A data field without its text. A rule on one yields only messages."""

    tag: str
    indicator1: str
    indicator2: str
    codes: str


RecordCheck = Callable[[Subject], Faults]
ShapeCheck = Callable[[Shape], Iterator[str]]
FieldCheck = Callable[[Field], Faults]
NoteCheck = Callable[[ActionNote], Faults]

_record_checks: list[tuple[Rule, RecordCheck]] = []
_delete_checks: list[tuple[Rule, RecordCheck]] = []
_shape_checks: dict[str, list[tuple[Rule, ShapeCheck]]] = defaultdict(list)
_field_checks: dict[str, list[tuple[Rule, FieldCheck]]] = defaultdict(list)
_note_checks: list[tuple[Rule, NoteCheck]] = []


def on_record(rule: Rule, *, deletes_too: bool = False) -> Callable[[RecordCheck], RecordCheck]:
    def register(check: RecordCheck) -> RecordCheck:
        _record_checks.append((rule, check))
        if deletes_too:
            _delete_checks.append((rule, check))
        return check

    return register


def on_shapes(tags: Iterable[str], rule: Rule) -> Callable[[ShapeCheck], ShapeCheck]:
    def register(check: ShapeCheck) -> ShapeCheck:
        for tag in tags:
            _shape_checks[tag].append((rule, check))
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
            if tag in _shape_checks or tag in _field_checks:
                findings += _field_findings(tag, value)
    return list(dict.fromkeys(findings))


def is_commitment(note: ActionNote) -> bool:
    return note.action == COMMITTED


def show(field: Field) -> str:
    """A field as an excerpt, without what is private, since reports get passed around."""
    if is_private_field(field.tag, field.indicator1):
        return field.tag
    public = [each for each in field.subfields if not is_staff_subfield(field.tag, each.code)]
    return " ".join([field.tag, *(f"${code} {text}" for code, text in public)])


@lru_cache(maxsize=4096)
def _field_findings(tag: str, value: bytes) -> tuple[Finding, ...]:
    text = value.decode()
    shape_faults = _shape_faults(tag, text[:2], "".join(_SUBFIELD_CODE.findall(text)))
    if not shape_faults and tag not in _field_checks and tag != "583":
        return ()
    note = read_action_note(value) if tag == "583" else None
    field = note.field if note else decode_field(tag, value)
    findings = [rule.finding(message, show(field)) for rule, message in shape_faults]
    checks = _field_checks.get(tag, ())
    findings += [rule.finding(*fault) for rule, check in checks for fault in check(field)]
    if note:
        findings += [rule.finding(*fault) for rule, check in _note_checks for fault in check(note)]
    return tuple(findings)


@lru_cache(maxsize=1024)
def _shape_faults(tag: str, head: str, codes: str) -> tuple[tuple[Rule, str], ...]:
    indicators = head.partition("\x1f")[0].ljust(2)
    shape = Shape(tag, indicators[0], indicators[1], codes)
    checks = _shape_checks.get(tag, ())
    return tuple((rule, message) for rule, check in checks for message in check(shape))
