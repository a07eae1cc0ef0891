"""Rules on what an LHR says is held, with CRL's checks against the publication."""

import re

from pymarc import Field

from sharedprint.findings import Rule
from sharedprint.quality.lhr_rules.registry import Faults, Subject, on_fields, on_record, show
from sharedprint.quality.lhr_rules.standard import STATEMENT_TAGS, TEXTUAL_TAGS

_COMPLETENESS_WORDS = re.compile(
    r"\b(incomplete|incompl?|inc|lacks?|lacking|missing|wanting|wants|scattered|gaps?)\b"
)
_BINDING_WORDS = re.compile(r"\b(bound|unbound|rebound|binding|bindery)\b")
_NON_PRINT_WORDS = re.compile(
    r"\b(micro(film|fiche|form|card|print)s?|fiche|reels?|online|electronic|cd-?roms?|dvds?)\b"
)
_QUALIFIED_YEAR = re.compile(r"[0-9]{4}\?")
_NON_PRINT_CATEGORIES = "cghmosv"


@on_record(Rule("statement-missing", "A committed serial has no 863-868 saying what is held."))
def missing_statement(lhr: Subject) -> Faults:
    is_single_part = lhr.record.leader[6] == "x" and "022" not in lhr.record.tags
    if lhr.commitments and not is_single_part:
        tags = STATEMENT_TAGS.intersection(lhr.record.tags)
        if not any(tag not in TEXTUAL_TAGS or lhr.record.subfields(tag, "a") for tag in tags):
            yield "State the committed volumes in an 866, or in 853/863 pairs.", ""


def _words_in_statement(lhr: Subject, words: re.Pattern[str], remedy: str) -> Faults:
    for statement in lhr.statements if lhr.commitments else ():
        if word := words.search(statement.lower()):
            yield f'The holdings statement says "{word[0]}". {remedy}', statement


@on_record(Rule("statement-completeness-words", '866-868 $a has a word like "incomplete".'))
def completeness_words(lhr: Subject) -> Faults:
    remedy = 'State only what is held; what is missing goes in a 583 "completeness reviewed".'
    return _words_in_statement(lhr, _COMPLETENESS_WORDS, remedy)


@on_record(Rule("statement-binding-words", '866-868 $a has a word like "unbound".'))
def binding_words(lhr: Subject) -> Faults:
    return _words_in_statement(lhr, _BINDING_WORDS, "Move notes on binding to $z.")


@on_record(Rule("statement-non-print-words", '866-868 $a has a word like "microfilm".'))
def non_print_words(lhr: Subject) -> Faults:
    return _words_in_statement(lhr, _NON_PRINT_WORDS, "Give other formats their own record.")


@on_fields(TEXTUAL_TAGS, Rule("statement-year-qualified", '866-868 $a has a year like "1981?".'))
def qualified_year(field: Field) -> Faults:
    text = field.get("a") or ""
    if "?" in text and _QUALIFIED_YEAR.search(text):
        yield "A question mark stands for an unknown last digit (198?), not for doubt.", text


@on_fields(TEXTUAL_TAGS, Rule("notation-source-missing", "An 866-868 has indicator 7 but no $2."))
def missing_notation_source(field: Field) -> Faults:
    if field.indicator2 == "7" and not field.get("2"):
        yield f"Name the notation in {field.tag} $2, or change the second indicator.", show(field)


@on_record(
    Rule("statement-level-differs", "863-868 and Leader/17 give different holdings levels.", "note")
)
def level_unlike_leader(lhr: Subject) -> Faults:
    record, level = lhr.record, lhr.record.leader[17]
    for tag, value in zip(record.tags, record.values, strict=True):
        if tag in STATEMENT_TAGS and level in "345" and value[:1] not in (b" ", level.encode()):
            yield f"Match the first indicator of {tag} to Leader/17 ({level}), or code that m.", ""


@on_record(Rule("title-not-serial", "A commitment is on a bib that is not a serial."))
def not_a_serial(lhr: Subject) -> Faults:
    if lhr.commitments and lhr.bib and lhr.bib.leader[7] != "s":
        message = f'The bib\'s Leader/07 is "{lhr.bib.leader[7]}"; PAPR registers serials ("s").'
        yield f"{message} Check that the holdings are on the right bib.", ""


@on_record(
    Rule("title-not-print", "A commitment is on a microform, online or other non-print copy.")
)
def not_print(lhr: Subject) -> Faults:
    if not lhr.commitments:
        return
    carrier = lhr.record.control("007") or "t"
    if carrier[0] in _NON_PRINT_CATEGORIES:
        yield f'007 "{carrier}" is not print. Correct it, or move the commitment.', carrier
    elif lhr.description and not lhr.description.is_print:
        yield (
            "The bib is not for print (Leader/06, 008/23). Move the holdings to the print bib.",
            "",
        )


@on_record(
    Rule("holdings-outside-publication", "Holdings begin before or end after the bib's dates.")
)
def outside_publication_dates(lhr: Subject) -> Faults:
    title, held = lhr.description, lhr.holdings.coverage if lhr.holdings else None
    if not (title and title.is_serial and held):
        return
    remedy = "Correct the years, or move the volumes to the earlier or later title."
    # A year's grace, for volumes such as 1949/50 and for annuals published the year after.
    if title.first_year and held.first_year and held.first_year < title.first_year - 1:
        fault = f"Holdings begin in {held.first_year}, the title in {title.first_year}."
        yield f"{fault} {remedy}", str(held.first_year)
    if title.last_year and held.last_year and held.last_year > title.last_year + 1:
        fault = f"Holdings end in {held.last_year}, the title in {title.last_year}."
        yield f"{fault} {remedy}", str(held.last_year)
