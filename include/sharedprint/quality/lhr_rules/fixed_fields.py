"""Rules on the coded positions of the leader, 007 and 008."""

from collections.abc import Iterable

from sharedprint.findings import Rule
from sharedprint.holdings.retention.field008 import LENGTH
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    Faults,
    Skeleton,
    Subject,
    on_record,
    on_skeleton,
)
from sharedprint.quality.lhr_rules.standard import (
    ENCODING_LEVEL,
    FIELD_008,
    ITEM_TAGS,
    LEADER,
    STATEMENT_TAGS,
    VALID_007,
    VALID_008,
    Element,
    is_unfilled,
)


def _miscoded(name: str, text: str, elements: Iterable[Element], *, unfilled: bool) -> Faults:
    for element in elements:
        code = element.of(text)
        if not element.pattern.fullmatch(code) and is_unfilled(code) == unfilled:
            given = "blank" if unfilled else f'"{code}"'
            place = f"{name}/{element.positions} ({element.name})"
            yield f"{place} is {given}; use {element.allowed}.", text


def _miscoded_008(lhr: Subject, *, unfilled: bool) -> Faults:
    fixed = lhr.record.control("008") or ""
    if not VALID_008.match(fixed):
        yield from _miscoded("008", fixed, FIELD_008, unfilled=unfilled)


@on_skeleton(
    Rule("leader-code-invalid", "Leader/05, 06, 17 or 18 has an undefined code.", "blocking", OCLC)
)
def invalid_leader_code(lhr: Skeleton) -> Faults:
    return _miscoded("Leader", lhr.leader, LEADER, unfilled=False)


@on_skeleton(Rule("leader-code-blank", "Leader/05, 06, 17 or 18 is blank."))
def blank_leader_code(lhr: Skeleton) -> Faults:
    return _miscoded("Leader", lhr.leader, LEADER, unfilled=True)


@on_skeleton(Rule("leader-level-low", "An LHR states holdings, but Leader/17 is below level 3."))
def low_encoding_level(lhr: Skeleton) -> Faults:
    leader = lhr.leader
    if ENCODING_LEVEL.of(leader) in "12" and not STATEMENT_TAGS.isdisjoint(lhr.tags):
        yield f"Leader/17 is {leader[17]}, which has no holdings statement; use 3 or 4.", leader


@on_skeleton(Rule("leader-items-denied", 'An LHR has 876-878, but Leader/18 is "n".', "note"))
def items_denied(lhr: Skeleton) -> Faults:
    if lhr.leader[18] == "n" and not ITEM_TAGS.isdisjoint(lhr.tags):
        yield 'Set Leader/18 to "i", since the record has item information.', lhr.leader


@on_record(Rule("leader-not-serial", "An LHR has an ISSN, but is coded as a single part."))
def single_part_serial(lhr: Subject) -> Faults:
    # With the bib at hand, `title-not-serial` says more.
    if lhr.record.leader[6] == "x" and lhr.issns and not lhr.bib:
        yield 'Set Leader/06 to "y" if this is a serial.', lhr.record.leader


@on_skeleton(Rule("007-missing", "An LHR has no 007.", "blocking", BOTH))
def missing_007(lhr: Skeleton) -> Faults:
    if "007" not in lhr.tags:
        yield 'Add an 007: "ta" for regular print.', ""


@on_record(Rule("007-invalid", "007/00 or 01 has an undefined code.", "blocking", OCLC))
def invalid_007(lhr: Subject) -> Faults:
    for text in lhr.record.controls("007"):
        if not VALID_007.fullmatch(text.rstrip()):
            yield f'007 "{text}" names no kind of material; regular print is "ta".', text


@on_skeleton(Rule("008-missing", "An LHR has no 008.", "blocking", BOTH))
def missing_008(lhr: Skeleton) -> Faults:
    if "008" not in lhr.tags:
        yield f"Add a holdings 008 of {LENGTH} characters.", ""


@on_record(Rule("008-length", "A holdings 008 does not have 32 characters."), having=["008"])
def wrong_008_length(lhr: Subject) -> Faults:
    fixed = lhr.record.control("008") or ""
    if len(fixed) != LENGTH:
        yield f"The 008 has {len(fixed)} characters; make it {LENGTH}.", fixed


@on_record(
    Rule("008-code-invalid", "A holdings 008 has an undefined code.", "blocking", OCLC),
    having=["008"],
)
def invalid_008_code(lhr: Subject) -> Faults:
    return _miscoded_008(lhr, unfilled=False)


@on_record(
    Rule("008-code-blank", "A position of the holdings 008 that needs a code is blank."),
    having=["008"],
)
def blank_008_code(lhr: Subject) -> Faults:
    return _miscoded_008(lhr, unfilled=True)
