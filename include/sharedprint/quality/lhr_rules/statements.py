"""Rules on what an LHR says is held, with CRL's checks against the publication."""

import re
from collections.abc import Iterator
from functools import lru_cache

from sharedprint.findings import Rule
from sharedprint.marc.description import Description, describe
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules.registry import (
    Faults,
    Shape,
    Subject,
    on_committed_record,
    on_record,
    on_shapes,
)
from sharedprint.quality.lhr_rules.standard import ENUMERATION_TAGS, STATEMENT_TAGS, TEXTUAL_TAGS

_COMPLETENESS_WORDS = frozenset(
    ["incomplete", "incompl", "incomp", "inc", "lack", "lacks", "lacking", "missing", "wanting",
     "wants", "scattered", "gap", "gaps"]
)  # fmt: skip
_BINDING_WORDS = frozenset(["bound", "unbound", "rebound", "binding", "bindery"])
_NON_PRINT_WORDS = frozenset(
    f"{word}{plural}"
    for word in ["microfilm", "microfiche", "microform", "microcard", "microprint", "fiche", "reel",
                 "online", "electronic", "cd", "cdrom", "dvd"]
    for plural in ("", "s")
)  # fmt: skip
_WORD = re.compile("[a-z]{2,}")
_QUALIFIED_YEAR = re.compile(r"[0-9]{4}\?")
_NON_PRINT_CATEGORIES = "cghmosv"


@on_committed_record(
    Rule("statement-missing", "A committed serial has no 863-868 saying what is held.")
)
def missing_statement(lhr: Subject) -> Faults:
    if any(map(str.strip, lhr.statements)):
        return
    is_single_part = lhr.record.leader[6] == "x" and "022" not in lhr.record.tags
    if not is_single_part and not any(tag in ENUMERATION_TAGS for tag in lhr.record.tags):
        yield "State the committed volumes in an 866, or in 853/863 pairs.", ""


def words_of(statement: str) -> set[str]:
    return set(_WORD.findall(statement.lower()))


def _words_in_statement(lhr: Subject, words: frozenset[str], remedy: str) -> Faults:
    if words.isdisjoint(lhr.statement_words):
        return
    for statement in lhr.statements:
        if found := words & words_of(statement):
            yield f'The holdings statement says "{min(found)}". {remedy}', statement


@on_committed_record(
    Rule("statement-completeness-words", '866-868 $a has a word like "incomplete".')
)
def completeness_words(lhr: Subject) -> Faults:
    remedy = 'State only what is held; what is missing goes in a 583 "completeness reviewed".'
    return _words_in_statement(lhr, _COMPLETENESS_WORDS, remedy)


@on_committed_record(Rule("statement-binding-words", '866-868 $a has a word like "unbound".'))
def binding_words(lhr: Subject) -> Faults:
    return _words_in_statement(lhr, _BINDING_WORDS, "Move notes on binding to $z.")


@on_committed_record(Rule("statement-non-print-words", '866-868 $a has a word like "microfilm".'))
def non_print_words(lhr: Subject) -> Faults:
    return _words_in_statement(lhr, _NON_PRINT_WORDS, "Give other formats their own record.")


@on_record(Rule("statement-year-qualified", '866-868 $a has a year like "1981?".'))
def qualified_year(lhr: Subject) -> Faults:
    for text in lhr.statements:
        if "?" in text and _QUALIFIED_YEAR.search(text):
            yield "A question mark stands for an unknown last digit (198?), not for doubt.", text


@on_shapes(TEXTUAL_TAGS, Rule("notation-source-missing", "An 866-868 has indicator 7 but no $2."))
def missing_notation_source(field: Shape) -> Iterator[str]:
    if field.indicator2 == "7" and "2" not in field.codes:
        yield f"Name the notation in {field.tag} $2, or change the second indicator."


@on_record(
    Rule("statement-level-differs", "863-868 and Leader/17 give different holdings levels.", "note")
)
def level_unlike_leader(lhr: Subject) -> Faults:
    record, level = lhr.record, lhr.record.leader[17]
    for tag, value in record.pairs():
        if tag in STATEMENT_TAGS and level in "345" and value[:1] not in (b" ", level.encode()):
            yield f"Match the first indicator of {tag} to Leader/17 ({level}), or code that m.", ""


def publication_of(bib: Record) -> Description:
    """The bib's carrier and years, from its leader and 008 alone."""
    return _described(bib.leader, bib.control("008") or "")


# A title's copies are checked one after another.
@lru_cache(maxsize=1)
def _described(leader: str, fixed: str) -> Description:
    return describe(Record(leader, ["008"], [fixed.encode()]))


@on_committed_record(Rule("title-not-serial", "A commitment is on a bib that is not a serial."))
def not_a_serial(lhr: Subject) -> Faults:
    if lhr.bib and lhr.bib.leader[7] != "s":
        message = f'The bib\'s Leader/07 is "{lhr.bib.leader[7]}"; PAPR registers serials ("s").'
        yield f"{message} Check that the holdings are on the right bib.", ""


@on_committed_record(
    Rule("title-not-print", "A commitment is on a microform, online or other non-print copy.")
)
def not_print(lhr: Subject) -> Faults:
    carrier = lhr.record.control("007") or "t"
    if carrier[0] in _NON_PRINT_CATEGORIES:
        yield f'007 "{carrier}" is not print. Correct it, or move the commitment.', carrier
    elif lhr.publication and not lhr.publication.is_print:
        yield (
            "The bib is not for print (Leader/06, 008/23). Move the holdings to the print bib.",
            "",
        )


@on_committed_record(
    Rule("holdings-outside-publication", "Holdings begin before or end after the bib's dates.")
)
def outside_publication_dates(lhr: Subject) -> Faults:
    title = lhr.publication
    if not (title and title.is_serial and lhr.holdings):
        return
    held = lhr.holdings.coverage
    remedy = "Correct the years, or move the volumes to the earlier or later title."
    # A year's grace, for volumes such as 1949/50 and for annuals published the year after.
    if title.first_year and (first := held.first_year) and first < title.first_year - 1:
        fault = f"Holdings begin in {first}, the title in {title.first_year}."
        yield f"{fault} {remedy}", str(first)
    if title.last_year and (last := held.last_year) and last > title.last_year + 1:
        fault = f"Holdings end in {last}, the title in {title.last_year}."
        yield f"{fault} {remedy}", str(last)
