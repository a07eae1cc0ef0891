"""How a rule is declared: one function under a decorator that takes its `Rule`.

The function yields a message and the offending text for each fault. A rule on a skeleton, shape,
field or 583 sees only that part of the record, so its findings are cached for the many records that
have the same part.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

from pymarc import Field

from sharedprint.config import Config
from sharedprint.findings import Finding, Receiver, Rule
from sharedprint.holdings import RecordHoldings
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    COMPLETENESS_REVIEWED,
    CONDITION_REVIEWED,
    ActionNote,
    read_action_note,
)
from sharedprint.marc.description import Description
from sharedprint.marc.record import Record, decode_field
from sharedprint.quality.lhr_rules.standard import is_private_field, is_staff_subfield

OCLC: tuple[Receiver, ...] = ("oclc",)
PAPR: tuple[Receiver, ...] = ("papr",)
BOTH = OCLC + PAPR

Faults = Iterator[tuple[str, str]]

_CODE_OR_LINK = re.compile("\x1f(8[^\x1f]*|[^\x1f])")


class Subject(NamedTuple):
    """An LHR under examination, with what several rules need from it."""

    record: Record
    config: Config
    today: date
    bib: Record | None
    # What the bib's coded positions say, and only for a commitment.
    publication: Description | None
    holdings: RecordHoldings | None
    receiver: Receiver | None
    symbol: str
    issns: list[str]
    oclc_numbers: dict[str, list[str]]
    # The captions and the enumerations of the main run, supplements and indexes, where present.
    coded_families: list[tuple[list[Field], list[Field]]]
    statements: list[str]
    statement_words: set[str]
    notes: list[ActionNote]
    commitments: list[ActionNote]
    # Those of the commitments, as `plain_term` spells them.
    programs: set[str]


class Skeleton(NamedTuple):
    """A record's leader and tags, without the content of its fields."""

    leader: str
    tags: tuple[str, ...]


class Shape(NamedTuple):
    """A data field's indicators, subfield codes and $8. A rule on a shape yields only messages."""

    tag: str
    indicator1: str
    indicator2: str
    codes: str
    links: list[str]


class Scope(NamedTuple):
    """The records that a rule is about. With no tags, it needs no particular field."""

    tags: tuple[str, ...] = ()
    commitments_only: bool = False
    deletes_too: bool = False

    def includes(self, tags: tuple[str, ...], is_committed: bool, is_deleted: bool) -> bool:
        return (
            (not self.tags or any(tag in self.tags for tag in tags))
            and (is_committed or not self.commitments_only)
            and (self.deletes_too or not is_deleted)
        )


RecordCheck = Callable[[Subject], Faults]
SkeletonCheck = Callable[[Skeleton], Faults]
ShapeCheck = Callable[[Shape], Iterator[str]]
FieldCheck = Callable[[Field], Faults]
NoteCheck = Callable[[ActionNote], Faults]
Check = TypeVar("Check")

_ANY_ACTION = None

_record_checks: dict[Scope, list[tuple[Rule, RecordCheck]]] = defaultdict(list)
_skeleton_checks: list[tuple[Rule, SkeletonCheck]] = []
_shape_checks: dict[str, list[tuple[Rule, ShapeCheck]]] = defaultdict(list)
_field_checks: dict[str, list[tuple[Rule, FieldCheck]]] = defaultdict(list)
_note_checks: dict[str | None, list[tuple[Rule, NoteCheck]]] = defaultdict(list)


def on_record(
    rule: Rule, *, having: Iterable[str] = (), deletes_too: bool = False
) -> Callable[[RecordCheck], RecordCheck]:
    """`having` keeps the rule to the records with one of those tags."""
    return _register(rule, _record_checks[Scope(tuple(having), deletes_too=deletes_too)])


def on_committed_record(rule: Rule) -> Callable[[RecordCheck], RecordCheck]:
    return _register(rule, _record_checks[Scope(commitments_only=True)])


def on_skeleton(rule: Rule) -> Callable[[SkeletonCheck], SkeletonCheck]:
    return _register(rule, _skeleton_checks)


def on_shapes(tags: Iterable[str], rule: Rule) -> Callable[[ShapeCheck], ShapeCheck]:
    return _register(rule, *(_shape_checks[tag] for tag in tags))


def on_fields(tags: Iterable[str], rule: Rule) -> Callable[[FieldCheck], FieldCheck]:
    return _register(rule, *(_field_checks[tag] for tag in tags))


def on_action_note(rule: Rule) -> Callable[[NoteCheck], NoteCheck]:
    return _register(rule, _note_checks[_ANY_ACTION])


def on_commitment(rule: Rule) -> Callable[[NoteCheck], NoteCheck]:
    return _register(rule, _note_checks[COMMITTED])


def on_review(rule: Rule) -> Callable[[NoteCheck], NoteCheck]:
    return _register(rule, _note_checks[COMPLETENESS_REVIEWED], _note_checks[CONDITION_REVIEWED])


def _register(rule: Rule, *lists: list[tuple[Rule, Check]]) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        for checks in lists:
            checks.append((rule, check))
        return check

    return register


def apply_rules(lhr: Subject) -> list[Finding]:
    record, tags = lhr.record, tuple(lhr.record.tags)
    checks = _checks_in_scope(tags, bool(lhr.commitments), record.is_deleted)
    findings = [rule.finding(*fault) for rule, check in checks for fault in check(lhr)]
    if not record.is_deleted:
        findings += _skeleton_findings(record.leader, tags)
        for tag, value in record.pairs():
            if tag in _shape_checks:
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


@lru_cache(maxsize=1024)
def _checks_in_scope(
    tags: tuple[str, ...], is_committed: bool, is_deleted: bool
) -> list[tuple[Rule, RecordCheck]]:
    scopes = [scope for scope in _record_checks if scope.includes(tags, is_committed, is_deleted)]
    return [each for scope in scopes for each in _record_checks[scope]]


@lru_cache(maxsize=1024)
def _skeleton_findings(leader: str, tags: tuple[str, ...]) -> list[Finding]:
    skeleton = Skeleton(leader, tags)
    return [rule.finding(*fault) for rule, check in _skeleton_checks for fault in check(skeleton)]


@lru_cache(maxsize=4096)
def _field_findings(tag: str, value: bytes) -> list[Finding]:
    text = value.decode()
    findings = [
        rule.finding(message, show(decode_field(tag, value)))
        for rule, message in _shape_faults(tag, text[:2], *_CODE_OR_LINK.findall(text))
    ]
    if checks := _field_checks.get(tag):
        field = decode_field(tag, value)
        findings += [rule.finding(*fault) for rule, check in checks for fault in check(field)]
    if tag == "583":
        findings += _note_findings(read_action_note(value))
    return findings


def _note_findings(note: ActionNote) -> list[Finding]:
    checks = _note_checks[_ANY_ACTION] + _note_checks.get(note.action, [])
    return [rule.finding(*fault) for rule, check in checks for fault in check(note)]


@lru_cache(maxsize=1024)
def _shape_faults(tag: str, head: str, *subfields: str) -> list[tuple[Rule, str]]:
    indicators = head.partition("\x1f")[0].ljust(2)
    codes = "".join(subfield[0] for subfield in subfields)
    links = [subfield[1:] for subfield in subfields if subfield[0] == "8"]
    shape = Shape(tag, indicators[0], indicators[1], codes, links)
    return [(rule, message) for rule, check in _shape_checks[tag] for message in check(shape)]
