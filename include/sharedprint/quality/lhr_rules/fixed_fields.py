"""Rules on the coded positions of the leader, 007 and 008."""

from collections.abc import Iterable
from functools import lru_cache

from sharedprint.findings import Rule
from sharedprint.holdings.retention_008 import LENGTH
from sharedprint.quality.lhr_rules.registry import BOTH, OCLC, Faults, Subject, on_record
from sharedprint.quality.lhr_rules.standard import (
    ENCODING_LEVEL,
    FIELD_008,
    LEADER,
    STATEMENT_TAGS,
    VALID_007,
    VALID_008,
    Element,
    is_unfilled,
)


def _wrong_elements(text: str, elements: Iterable[Element]) -> list[Element]:
    return [element for element in elements if not element.pattern.fullmatch(element.of(text))]


@lru_cache(maxsize=256)
def _wrong_in_leader(leader: str) -> list[Element]:
    return _wrong_elements(leader, LEADER)


def _leader_faults(lhr: Subject, *, unfilled: bool) -> Faults:
    leader = lhr.record.leader
    # The lengths are masked, so that records with the same codes share an answer.
    for element in _wrong_in_leader(f"     {leader[5:12]}     {leader[17:]}"):
        if is_unfilled(element.of(leader)) == unfilled:
            yield _recode("Leader", element, leader), leader


def _008_faults(lhr: Subject, *, unfilled: bool) -> Faults:
    fixed = lhr.record.control("008")
    if fixed is not None and not VALID_008.match(fixed):
        for element in _wrong_elements(fixed, FIELD_008):
            if is_unfilled(element.of(fixed)) == unfilled:
                yield _recode("008", element, fixed), fixed


def _recode(field: str, element: Element, text: str) -> str:
    value = "blank" if is_unfilled(element.of(text)) else f'"{element.of(text)}"'
    return f"{field}/{element.positions} ({element.name}) is {value}; use {element.allowed}."


@on_record(
    Rule("leader-code-invalid", "Leader/05, 06, 17 or 18 has an undefined code.", "blocking", OCLC)
)
def invalid_leader_code(lhr: Subject) -> Faults:
    return _leader_faults(lhr, unfilled=False)


@on_record(Rule("leader-code-blank", "Leader/05, 06, 17 or 18 is blank."))
def blank_leader_code(lhr: Subject) -> Faults:
    return _leader_faults(lhr, unfilled=True)


@on_record(Rule("leader-level-low", "An LHR states holdings, but Leader/17 is below level 3."))
def low_encoding_level(lhr: Subject) -> Faults:
    leader = lhr.record.leader
    if ENCODING_LEVEL.of(leader) in "12" and not STATEMENT_TAGS.isdisjoint(lhr.record.tags):
        yield f"Leader/17 is {leader[17]}, which has no holdings statement; use 3 or 4.", leader


@on_record(Rule("007-missing", "An LHR has no 007.", "blocking", BOTH))
def missing_007(lhr: Subject) -> Faults:
    if "007" not in lhr.record.tags:
        yield 'Add an 007: "ta" for regular print.', ""


@on_record(Rule("007-invalid", "007/00 or 01 has an undefined code.", "blocking", OCLC))
def invalid_007(lhr: Subject) -> Faults:
    for text in lhr.record.controls("007"):
        if not VALID_007.fullmatch(text.rstrip()):
            yield f'007 "{text}" names no kind of material; regular print is "ta".', text


@on_record(Rule("008-missing", "An LHR has no 008.", "blocking", BOTH))
def missing_008(lhr: Subject) -> Faults:
    if "008" not in lhr.record.tags:
        yield f"Add a holdings 008 of {LENGTH} characters.", ""


@on_record(Rule("008-length", "A holdings 008 does not have 32 characters."))
def wrong_008_length(lhr: Subject) -> Faults:
    fixed = lhr.record.control("008")
    if fixed is not None and len(fixed) != LENGTH:
        yield f"The 008 has {len(fixed)} characters; make it {LENGTH}.", fixed


@on_record(Rule("008-code-invalid", "A holdings 008 has an undefined code.", "blocking", OCLC))
def invalid_008_code(lhr: Subject) -> Faults:
    return _008_faults(lhr, unfilled=False)


@on_record(Rule("008-code-blank", "A position of the holdings 008 that needs a code is blank."))
def blank_008_code(lhr: Subject) -> Faults:
    return _008_faults(lhr, unfilled=True)
