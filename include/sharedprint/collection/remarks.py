"""Judge a free-text note. One that is not understood is a doubt, unless it is a mere code."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sharedprint.collection import note_words as words
from sharedprint.collection.evidence import (
    DAMAGED,
    IN_DOUBT,
    MISSING,
    NOT_PRINT,
    Evidence,
    placed,
)
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.mentions import names_a_year, names_volumes, volumes_in
from sharedprint.holdings.fields.notes import NAMES_LEAVES, lists_absences, plain_text, read_note
from sharedprint.holdings.ranges.coverage import NOTHING
from sharedprint.holdings.ranges.series import Section

_CLAUSE_END = re.compile(
    r"; *|(?<=[a-z]{4})[.,] (?=[A-Z]|v\.|vol|no\.|[0-9]{4})|(?<=[0-9])\. (?=[A-Z])"
)
_A_WORD = re.compile(r"\b(?!vols?\b|volumes?\b|issues?\b|nos\b|and\b)[^\W\d]{3,}", re.IGNORECASE)
_NUMBERS = re.compile(r"\b(?:v|vols?|nos?|pts?)\b|[0-9]", re.IGNORECASE)
_LOWER_CASE_WORD = re.compile(r"\b[a-z]{3,}")
_PROSE_WORD = re.compile(r"(?<!\w)[^\W\d]{3,}(?!\w)")
_A_DATE = re.compile(r"(?<![\w#-])(?:(?:19|20)[0-9]{2}|[0-9]{1,2}/[0-9]{2,4})(?!\w)")
_BARE_RANGE = re.compile(r"(?<![\w./-])[0-9]{1,3}(?: ?[-:] ?|, )[0-9]{1,3}(?![\w./-])")


class Remark(NamedTuple):
    """A free-text note, and what is known of it from the field that it stands in."""

    text: str
    # Where it stands, such as "866 $z".
    place: str
    is_private: bool
    # The volumes of the field that it stands in, if that is only a part of the copy.
    scope: Coverage | None = None
    section: Section = "main"
    # Whether its list of missing pieces has been taken from the holdings already.
    is_applied: bool = False
    # False if it can only raise a doubt: a bib's note, say, may be about another copy.
    can_be_sure: bool = True
    # The 583 $l that it follows. A term that is not known to be harmless raises a doubt.
    term: str = ""


class _Topics(NamedTuple):
    """What a note, or one clause of it, speaks of."""

    risk: str
    has_volumes: bool
    has_year: bool
    has_absences: bool


def judge_remark(remark: Remark, stated: Coverage) -> Iterator[Evidence]:
    if not remark.term and _says_nothing(remark.text):
        return
    text, is_applied = _without_false_alarms(remark.text), remark.is_applied
    if remark.can_be_sure and not is_applied and _topics(text).has_absences:
        notes = [*read_note(text, remark.section)]
        is_applied = bool(notes) and all(note.status == "clean" and note.missing for note in notes)
        for note in notes if is_applied else ():
            yield from placed(_evidence(remark, MISSING, is_sure=True), note.missing, stated)
    for clause in _clauses(text):
        if not (is_applied and _topics(clause).has_absences) or NAMES_LEAVES.search(clause):
            yield from [*_judge_clause(clause, remark, stated)] or _if_unexplained(clause, remark)


@lru_cache(maxsize=1024)
def says_not_ours(note: str) -> bool:
    return bool(words.NOT_OURS.search(_without_false_alarms(note)))


def _without_false_alarms(note: str) -> str:
    """Put a harmless word in place of phrases such as "do not discard"."""
    return words.NO_ALARM.sub("shelved", plain_text(note))


@lru_cache(maxsize=8192)
def _says_nothing(note: str) -> bool:
    """Most notes are stock phrases with no bearing on what is held, so the answer is cached."""
    text = plain_text(note)
    if any(_topics(text)) or any(map(_is_unexplained, _clauses(text))):
        return False
    return not words.NAMES_A_FORM.search(text)


@lru_cache(maxsize=1024)
def _topics(text: str) -> _Topics:
    """Cached, as most notes are one clause and are asked about both as a note and as a clause."""
    has_volumes = words.COUNTS_VOLUMES.search(text) or _BARE_RANGE.search(text)
    return _Topics(
        risk=risk_in(text),
        has_volumes=bool(has_volumes) or names_volumes(text),
        has_year=names_a_year(text),
        has_absences=lists_absences(text),
    )


def _if_unexplained(clause: str, remark: Remark) -> Iterator[Evidence]:
    if not _is_unexplained(clause):
        return
    if not remark.is_private:
        yield Evidence(f'a note in {remark.place} says "{remark.text}"', remark.scope)
    # Staff sign their notes, and jot codes of a word or two.
    elif len(_PROSE_WORD.findall(clause)) > 2 or _is_alarming(clause):
        yield Evidence(f"a staff note in {remark.place} was not understood", remark.scope)


@lru_cache(maxsize=1024)
def _is_unexplained(clause: str) -> bool:
    """No list has every word for a loss, so any prose with no known subject is a doubt."""
    is_prose = len(_PROSE_WORD.findall(clause)) > 1
    return (is_prose and not _has_known_subject(clause)) or _is_alarming(clause)


def _is_alarming(clause: str) -> bool:
    """Whether it gives another owner, leaves a matter open, limits, or denies something."""
    if words.NOT_OURS.search(clause) or words.UNSETTLED.search(clause):
        return True
    if words.SAYS_ONLY.search(clause) and not words.ACCESS.search(clause):
        return True
    return not all(map(_may_be_denied, words.DENIES.findall(clause)))


def _has_known_subject(clause: str) -> bool:
    """Each known word excuses two unknown ones. Words with a capital are taken for names."""
    rest, known = words.TITLE_FOLLOWS.subn("", clause)
    for subject in (words.OTHER_FORM_TOO, words.ACCESS, words.HARMLESS, words.ROUTINE):
        rest, count = subject.subn("", rest)
        known += count
    if not known:
        return False
    rest = words.SMALL_WORDS.sub("", words.PLAIN_WORDS.sub("", rest))
    return len(_LOWER_CASE_WORD.findall(rest)) <= 2 * known


def _may_be_denied(phrase: str) -> bool:
    """Notes such as "no renewals" and "do not bind" are harmless, unlike "never returned"."""
    return any(each.search(phrase) for each in (words.ACCESS, words.ROUTINE, words.HARMLESS))


def ends_receipt(note: str) -> bool:
    """Whether receipt has ended. A dated note on the order must say that it goes on."""
    if words.SAYS_STOPPED.search(note):
        return True
    if not words.NAMES_THE_ORDER.search(note):
        return False
    is_unclear = _A_DATE.search(note) and not words.ORDER_GOES_ON.search(note)
    return bool(is_unclear or words.ORDER_ENDS.search(note))


def only_volumes_in(note: str, section: Section) -> Coverage:
    """The volumes of a note such as "v.3 incomplete", if it surely speaks of no others."""
    is_narrow = names_volumes(note) and not words.WIDENS.search(note)
    return volumes_in(note, section) if is_narrow else NOTHING


def _judge_clause(clause: str, remark: Remark, stated: Coverage) -> Iterator[Evidence]:
    risk, has_volumes, has_year, _ = _topics(clause)
    is_numbered = bool(remark.term) or has_volumes
    if not (risk or is_numbered or has_year):
        return
    is_limited = is_numbered and words.RESTRICTS.search(clause)
    if not (risk or is_limited) and _is_harmless(remark.term or clause, is_numbered=is_numbered):
        return
    is_sure = remark.can_be_sure and risk == NOT_PRINT and _is_only_a_form(clause)
    evidence = _evidence(remark, risk or IN_DOUBT, is_sure=is_sure)
    # The whole copy is in doubt if a lone year may date the loss ("lost 1985"), or if unknown
    # words beside volumes may mean that only those are held.
    is_wide = not (risk or remark.term) if is_numbered else risk in (MISSING, DAMAGED)
    is_narrow = is_sure or not (is_wide or words.WIDENS.search(clause))
    if is_narrow and (named := volumes_in(clause, remark.section)):
        yield from placed(evidence, named, stated)
    else:
        # A field's note that gives numbers may be about any of the copy's volumes.
        has_numbers = _NUMBERS.search(clause)
        scope = None if has_numbers and remark.section == "main" else remark.scope
        yield evidence._replace(volumes=scope, is_sure=is_sure and not has_numbers)


def _is_harmless(clause: str, *, is_numbered: bool) -> bool:
    """A clause that names volumes may have only harmless words, and names with a capital."""
    if not words.HARMLESS.search(clause):
        return False
    if not is_numbered:
        return True
    rest = words.TITLE_FOLLOWS.sub(
        "", clause if _LOWER_CASE_WORD.search(clause) else clause.lower()
    )
    rest = words.PLAIN_WORDS.sub("", words.HARMLESS.sub("", rest))
    return not _LOWER_CASE_WORD.search(rest)


@lru_cache(maxsize=8192)
def risk_in(clause: str) -> str:
    """The risk that the words speak of, or nothing."""
    if words.SAYS_GONE.search(clause):
        return DAMAGED if NAMES_LEAVES.search(clause) else MISSING
    if words.SAYS_DAMAGED.search(clause):
        return DAMAGED
    if not words.NAMES_A_FORM.search(clause):
        return ""
    is_extra = words.OTHER_FORM_TOO.search(clause) and not words.RESTRICTS.search(clause)
    return "" if is_extra else NOT_PRINT


def _is_only_a_form(clause: str) -> bool:
    """As in "Microfilm", or "v.1-10 on microfiche only"."""
    return bool(words.ONLY_A_FORM.fullmatch(_NUMBERS.sub(" ", clause)))


def _evidence(remark: Remark, risk: str, *, is_sure: bool) -> Evidence:
    if not remark.is_private:
        reason = f'a note in {remark.place} says "{remark.text}"'
        return Evidence(reason, None, risk, is_sure, public_note=remark.text)
    about = {
        MISSING: "speaks of a loss",
        DAMAGED: "speaks of damage",
        NOT_PRINT: "speaks of a form other than print",
        IN_DOUBT: "names volumes and was not understood",
    }
    return Evidence(f"a staff note in {remark.place} {about[risk]}", None, risk, is_sure)


@lru_cache(maxsize=1024)
def _clauses(text: str) -> tuple[str, ...]:
    """Split a note. Bare numbers, as in "v.3; v.5 torn; v.9", join the clauses beside them."""
    clauses: list[str] = []
    numbers = ""
    for part in _CLAUSE_END.split(text):
        if not _A_WORD.search(part):
            numbers += f"{part}; "
            continue
        if clauses and numbers:
            clauses[-1] += f"; {numbers}"
        clauses.append(numbers + part)
        numbers = ""
    if not clauses:
        return (text,)
    clauses[-1] += f"; {numbers}" if numbers else ""
    return tuple(clauses)
