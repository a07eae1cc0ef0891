"""Rules on the 583 "committed to retain"."""

from sharedprint.findings import Rule
from sharedprint.holdings.actions import PERMANENT, ActionNote, plain_term
from sharedprint.quality.lhr_rules.action_notes import YYYYMMDD, note_date, program_key
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    PAPR,
    Faults,
    Subject,
    is_commitment,
    on_action_note,
    on_record,
    show,
)

COMMITMENT_EXPIRED = Rule("commitment-expired", "The retention date in 583 $d has passed.")


@on_record(
    Rule(
        "commitment-missing",
        'An LHR for PAPR, or under a shared print symbol, has no 583 "committed to retain".',
        "blocking",
        PAPR,
    )
)
def missing_commitment(lhr: Subject) -> Faults:
    symbol = lhr.config.symbols.get(lhr.symbol)
    # Under a primary symbol OCLC needs the uncommitted LHRs too.
    may_be_uncommitted = symbol and not symbol.shared_print and lhr.receiver != "papr"
    if not lhr.commitments and not may_be_uncommitted:
        yield 'Add a 583 $a "committed to retain" with $c, $d and $f, or leave the LHR out.', ""


@on_record(
    Rule("delete-for-papr", "A file for PAPR holds a deleted record.", "blocking", PAPR),
    deletes_too=True,
)
def delete_for_papr(lhr: Subject) -> Faults:
    if lhr.receiver == "papr" and lhr.record.is_deleted:
        yield "Leave deleted records out: PAPR gets a full extract of what is committed.", ""


@on_action_note(
    Rule("commitment-date-missing", "A commitment has no date in 583 $c.", "blocking", BOTH)
)
def missing_commitment_date(note: ActionNote) -> Faults:
    if is_commitment(note) and not note.action_date:
        yield "Add the date of the commitment in 583 $c, as YYYYMMDD.", show(note.field)


@on_action_note(
    Rule("commitment-date-invalid", "A commitment's 583 $c is not a date.", "blocking", OCLC)
)
def invalid_commitment_date(note: ActionNote) -> Faults:
    if is_commitment(note) and note.action_date and not note_date(note.action_date):
        yield "Write the date of the commitment in 583 $c as YYYYMMDD.", note.action_date


@on_action_note(
    Rule("retention-date-missing", "A commitment has no end date in 583 $d.", "blocking", OCLC)
)
def missing_retention_date(note: ActionNote) -> Faults:
    if is_commitment(note) and not note.retain_until:
        yield 'Add the end of the commitment in 583 $d, like "December 31, 2035".', show(note.field)


@on_action_note(
    Rule(
        "retention-date-invalid",
        'A commitment\'s 583 $d is neither a date nor "permanent".',
        "blocking",
        OCLC,
    )
)
def invalid_retention_date(note: ActionNote) -> Faults:
    for text in note.field.get_subfields("d") if is_commitment(note) else ():
        if text.strip() and not note_date(text) and plain_term(text) != PERMANENT:
            yield 'Write 583 $d as "December 31, 2035", "20351231" or "permanent".', text


@on_record(
    Rule(
        "retention-date-form",
        "583 $d in a file for OCLC is not the YYYYMMDD that its shared print flag needs.",
        "warning",
        OCLC,
    )
)
def retention_date_in_words(lhr: Subject) -> Faults:
    if lhr.receiver == "oclc" and lhr.config.oclc.retention_date == "yyyymmdd":
        for note in lhr.commitments:
            day = note_date(note.retain_until)
            if day and not YYYYMMDD.fullmatch(note.retain_until):
                yield f"Write 583 $d as {day:%Y%m%d} for OCLC.", note.retain_until


@on_action_note(Rule("retention-date-early", "A commitment ends (583 $d) before it begins ($c)."))
def ends_before_it_begins(note: ActionNote) -> Faults:
    start, end = note_date(note.action_date), note_date(note.retain_until)
    if is_commitment(note) and start and end and end < start:
        yield "Correct 583 $c or $d: the commitment ends before it begins.", show(note.field)


@on_record(COMMITMENT_EXPIRED)
def expired_commitment(lhr: Subject) -> Faults:
    ends = [(note, note_date(note.retain_until)) for note in lhr.commitments]
    renewed = {note.materials for note, end in ends if not end or end >= lhr.today}
    for note, end in ends:
        # A commitment without $3 covers the whole run.
        if end and end < lhr.today and renewed.isdisjoint(("", note.materials)):
            message = f"The commitment ended on {end}. Renew 583 $d, or remove the 583."
            yield message, note.retain_until


@on_action_note(
    Rule("commitment-program-missing", "A commitment has no program in 583 $f.", "blocking", BOTH)
)
def missing_commitment_program(note: ActionNote) -> Faults:
    if is_commitment(note) and not note.programs:
        yield "Name the archiving program in 583 $f.", show(note.field)


@on_record(
    Rule("program-required", "A commitment lacks a program that the configuration requires in $f.")
)
def missing_required_program(lhr: Subject) -> Faults:
    for program in lhr.config.programs.required if lhr.commitments else ():
        if program_key(program) not in lhr.programs:
            yield f'Add $f "{program}" to the 583 "committed to retain".', ""


@on_record(Rule("commitment-repeated", "Two 583s commit the same volumes to the same programs."))
def repeated_commitment(lhr: Subject) -> Faults:
    seen = set()
    for note in lhr.commitments if len(lhr.commitments) > 1 else ():
        scope = (note.materials, frozenset(map(program_key, note.programs)))
        if scope in seen:
            yield "Keep one of the two commitments, or tell them apart in $3.", show(note.field)
        seen.add(scope)
