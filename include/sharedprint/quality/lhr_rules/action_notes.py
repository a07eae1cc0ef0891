"""Rules on any 583: its action, date and programs."""

from functools import lru_cache

from sharedprint.findings import Rule
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    COMPLETENESS_REVIEWED,
    CONDITION_REVIEWED,
    ActionNote,
    plain_term,
    read_date,
    read_period,
)
from sharedprint.quality.lhr_rules.registry import (
    Faults,
    Subject,
    is_commitment,
    on_action_note,
    on_record,
    show,
)

ACTIONS = (COMMITTED, COMPLETENESS_REVIEWED, CONDITION_REVIEWED)


@lru_cache(maxsize=4096)
def yyyymmdd(text: str) -> str | None:
    """A date in the standard's form, or None if it is no date. A year or month stays one."""
    if not (period := read_period(text)):
        return None
    first, last = period
    length = 8 if first == last else 6 if first.month == last.month else 4
    return first.isoformat().replace("-", "")[:length]


@lru_cache(maxsize=16)
def _plain_terms(programs: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(plain_term, programs))


@on_action_note(Rule("action-unknown", "583 $a is none of the three shared print actions."))
def unknown_action(note: ActionNote) -> Faults:
    if note.action and note.action not in ACTIONS:
        yield f"Check 583 $a: the shared print actions are {', '.join(ACTIONS)}.", note.action


@on_action_note(Rule("action-form", "583 $a has the right words in the wrong case or punctuation."))
def inexact_action(note: ActionNote) -> Faults:
    for text in note.texts_of("a"):
        if text not in ACTIONS and plain_term(text) in ACTIONS:
            yield f'Write 583 $a exactly as "{plain_term(text)}", which OCLC matches on.', text


@on_action_note(Rule("action-private", "A 583 in an LHR is marked private (first indicator 0)."))
def private_action(note: ActionNote) -> Faults:
    if not note.encoded.startswith(b"0"):
        return
    if is_commitment(note):
        yield "A commitment is public: set the first indicator of its 583 to 1.", note.action
    else:
        yield "Remove the private 583 before sending, or set its first indicator to 1.", ""


@on_action_note(Rule("action-date-missing", "A review or other 583 has no date in $c."))
def missing_action_date(note: ActionNote) -> Faults:
    if not note.action_date and not is_commitment(note):
        yield f'Add the date of "{note.action}" in 583 $c, as YYYYMMDD.', show(note.field)


@on_action_note(Rule("action-date-invalid", "$c of a review or other 583 is not a date."))
def invalid_action_date(note: ActionNote) -> Faults:
    if note.action_date and not read_period(note.action_date) and not is_commitment(note):
        yield f'Write the date of "{note.action}" in 583 $c as YYYYMMDD.', note.action_date


@on_action_note(Rule("action-date-form", "583 $c is a date, but not written as YYYYMMDD."))
def untidy_action_date(note: ActionNote) -> Faults:
    if (standard := yyyymmdd(note.action_date)) and standard != note.action_date:
        yield f"Write 583 $c as {standard}.", note.action_date


@on_action_note(Rule("action-date-repeated", "A 583 has more than one $c."))
def repeated_action_date(note: ActionNote) -> Faults:
    if len(dates := note.texts_of("c")) > 1:
        yield "Give each 583 one date in $c; a second action takes its own 583.", ", ".join(dates)


@on_record(Rule("action-date-future", "583 $c dates a commitment or review in the future."))
def future_action_date(lhr: Subject) -> Faults:
    for note in lhr.notes:
        if (day := read_date(note.action_date)) and day > lhr.today:
            yield f'Correct 583 $c: "{note.action}" is dated in the future.', note.action_date


@on_action_note(Rule("action-program-missing", "A review or other 583 names no program in $f."))
def missing_action_program(note: ActionNote) -> Faults:
    if not note.programs and not is_commitment(note):
        yield f'Add the program to the "{note.action}" 583, in $f.', show(note.field)


@on_record(Rule("program-unknown", "583 $f names a program that is not in the configuration."))
def unknown_program(lhr: Subject) -> Faults:
    known = _plain_terms(lhr.config.programs.names)
    named = dict.fromkeys(program for note in lhr.notes for program in note.programs)
    unknown = [program for program in named if plain_term(program) not in known]
    # A library that lists no programs has nothing to compare them with.
    if unknown and known:
        quoted = " and ".join(f'"{program}"' for program in unknown)
        yield f"Correct 583 $f {quoted}, or add to programs.known.", "; ".join(unknown)


@on_action_note(Rule("action-source-obsolete", '583 $2 is "pda", which "spa" replaced.', "note"))
def obsolete_term_source(note: ActionNote) -> Faults:
    if note.action in ACTIONS and "pda" in map(plain_term, note.texts_of("2")):
        yield 'Change 583 $2 to "spa", the source of shared print terms since 2024.', "pda"
