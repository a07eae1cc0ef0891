"""Rules on the 583 "committed to retain"."""

from datetime import date

from sharedprint.config import Config
from sharedprint.findings import Rule
from sharedprint.holdings.fields.actions import (
    ActionNote,
    plain_term,
    read_date,
    read_period,
    read_retention,
)
from sharedprint.quality.lhr_rules.registry import (
    BOTH,
    OCLC,
    PAPR,
    Faults,
    Subject,
    on_commitment,
    on_committed_record,
    on_record,
    show,
)

COMMITMENT_MISSING = Rule(
    "commitment-missing",
    'An LHR for PAPR, or under a shared print symbol, has no 583 "committed to retain".',
    "blocking",
    PAPR,
)


@on_record(COMMITMENT_MISSING)
def missing_commitment(lhr: Subject) -> Faults:
    if lhr.commitments:
        return
    symbol = lhr.config.symbols.get(lhr.symbol)
    # Under a primary symbol OCLC needs the uncommitted LHRs too.
    if lhr.receiver == "papr" or not symbol or symbol.shared_print:
        yield 'Add a 583 $a "committed to retain" with $c, $d and $f, or leave the LHR out.', ""


@on_record(
    Rule("delete-for-papr", "A file for PAPR holds a deleted record.", "blocking", PAPR),
    deletes_too=True,
)
def delete_for_papr(lhr: Subject) -> Faults:
    if lhr.receiver == "papr" and lhr.record.is_deleted:
        yield "Leave deleted records out: PAPR gets a full extract of what is committed.", ""


def _required(given: str, note: ActionNote, wanted: str) -> Faults:
    if not given:
        yield f"Add {wanted}.", show(note.field)


@on_commitment(
    Rule("commitment-date-missing", "A commitment has no date in 583 $c.", "blocking", BOTH)
)
def missing_commitment_date(note: ActionNote) -> Faults:
    return _required(note.action_date, note, "the date of the commitment in 583 $c, as YYYYMMDD")


@on_commitment(
    Rule("commitment-date-invalid", "A commitment's 583 $c is not a date.", "blocking", OCLC)
)
def invalid_commitment_date(note: ActionNote) -> Faults:
    if note.action_date and not read_period(note.action_date):
        yield "Write the date of the commitment in 583 $c as YYYYMMDD.", note.action_date


@on_commitment(Rule("commitment-date-vague", "A commitment's 583 $c is only a year or a month."))
def vague_commitment_date(note: ActionNote) -> Faults:
    if read_period(note.action_date) and not read_date(note.action_date):
        yield (
            "If the day is known, give it in 583 $c as YYYYMMDD.",
            note.action_date,
        )


@on_commitment(
    Rule("retention-date-missing", "A commitment has no end date in 583 $d.", "blocking", OCLC)
)
def missing_retention_date(note: ActionNote) -> Faults:
    wanted = 'the end of the commitment in 583 $d, like "December 31, 2035"'
    return _required(note.retain_until, note, wanted)


@on_committed_record(
    Rule(
        "retention-date-invalid",
        'A commitment\'s 583 $d is neither a date nor "permanent".',
        "blocking",
        OCLC,
    )
)
def invalid_retention_date(lhr: Subject) -> Faults:
    phrases = lhr.config.programs.retention_phrases
    for note in lhr.commitments:
        for text in note.texts_of("d"):
            if text.strip() and not read_retention(text, phrases, note.action_date):
                remedy = 'Write 583 $d as "December 31, 2035", "20351231" or "permanent"'
                yield f"{remedy}, or explain the phrase in [programs.retention_phrases].", text


def end_date_for_oclc(text: str, made_on: str, config: Config) -> str:
    """A 583 $d as OCLC should get it. A phrase is always replaced by what it means."""
    end = read_retention(text, config.programs.retention_phrases, made_on)
    if not end or (config.oclc.retention_date == "catalogued" and read_date(text)):
        return text
    return end.isoformat().replace("-", "") if isinstance(end, date) else end


@on_record(
    Rule(
        "retention-date-form",
        "583 $d in a file for OCLC is not the YYYYMMDD that its shared print flag needs.",
        "warning",
        OCLC,
    )
)
def retention_date_in_words(lhr: Subject) -> Faults:
    for note in lhr.commitments if lhr.receiver == "oclc" else ():
        standard = end_date_for_oclc(note.retain_until, note.action_date, lhr.config)
        if standard != note.retain_until:
            yield f"Write 583 $d as {standard} for OCLC.", note.retain_until


@on_commitment(
    Rule("retention-date-repeated", "A commitment has more than one end date in 583 $d.")
)
def repeated_retention_date(note: ActionNote) -> Faults:
    if len(ends := note.texts_of("d")) > 1:
        yield "Keep one 583 $d; a program with another end takes its own 583.", ", ".join(ends)


@on_commitment(Rule("retention-date-early", "A commitment ends (583 $d) before it begins ($c)."))
def ends_before_it_begins(note: ActionNote) -> Faults:
    start, end = read_date(note.action_date), read_date(note.retain_until)
    if start and end and end < start:
        yield "Correct 583 $c or $d: the commitment ends before it begins.", show(note.field)


@on_committed_record(
    Rule("retention-date-unusual", "583 $d is not the date that is configured for its program.")
)
def unusual_retention_date(lhr: Subject) -> Faults:
    standard = {plain_term(name): day for name, day in lhr.config.programs.retain_until.items()}
    for note in lhr.commitments:
        programs = [name for name in note.programs if plain_term(name) in standard]
        end = read_date(note.retain_until)
        # One that has ended has a finding of its own, or has been renewed.
        if programs and end and end >= lhr.today:
            days = [standard[plain_term(name)] for name in programs]
            if end not in days:
                message = f"{programs[0]} commitments end on {days[0]}, but this one on {end}."
                yield f"{message} Check 583 $d.", note.retain_until


@on_committed_record(Rule("commitment-expired", "The retention date in 583 $d has passed."))
def expired_commitment(lhr: Subject) -> Faults:
    for note in lhr.commitments:
        if _has_ended(note, lhr.today) and not _is_renewed(note, lhr):
            ending = f"The commitment ended on {read_date(note.retain_until)}."
            yield f"{ending} Renew 583 $d, or remove the 583.", note.retain_until


def _has_ended(note: ActionNote, today: date) -> bool:
    return (read_date(note.retain_until) or today) < today


def _is_renewed(ended: ActionNote, lhr: Subject) -> bool:
    # A commitment without $3 covers the whole run.
    covering = (note for note in lhr.commitments if note.materials in ("", ended.materials))
    return not all(_has_ended(note, lhr.today) for note in covering)


@on_commitment(
    Rule("commitment-program-missing", "A commitment has no program in 583 $f.", "blocking", BOTH)
)
def missing_commitment_program(note: ActionNote) -> Faults:
    if not note.programs:
        yield "Name the archiving program in 583 $f.", show(note.field)


@on_commitment(
    Rule("commitment-link-missing", "A commitment has no link to its program in 583 $u.", "note")
)
def missing_program_link(note: ActionNote) -> Faults:
    links = note.texts_of("u")
    if not any("://" in link for link in links):
        yield "Give the URL of the program's public documentation in 583 $u.", " ".join(links)


@on_committed_record(
    Rule("program-required", "A commitment lacks a program that the configuration requires in $f.")
)
def missing_required_program(lhr: Subject) -> Faults:
    for program in lhr.config.programs.required:
        if plain_term(program) not in lhr.programs:
            remedy = f'Add $f "{program}" to the 583 "committed to retain"'
            yield f"{remedy}, or take it out of programs.required.", ""


@on_record(Rule("commitment-repeated", "Two 583s commit the same volumes to the same programs."))
def repeated_commitment(lhr: Subject) -> Faults:
    seen = set()
    for note in lhr.commitments if len(lhr.commitments) > 1 else ():
        # An ended commitment may stand beside its renewal.
        if _has_ended(note, lhr.today):
            continue
        scope = (note.materials, frozenset(map(plain_term, note.programs)))
        if scope in seen:
            yield "Keep one of the two commitments, or tell them apart in $3.", show(note.field)
        seen.add(scope)
