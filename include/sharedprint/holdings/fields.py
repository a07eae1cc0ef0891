"""Gather the statements of one section of a record from its coded and textual fields."""

from dataclasses import replace
from typing import NamedTuple

from pymarc import Field

from sharedprint.findings import Finding
from sharedprint.holdings import rules
from sharedprint.holdings.coverage import Coverage, unite
from sharedprint.holdings.doubts import doubts_about
from sharedprint.holdings.pairs import link_of, read_pairs
from sharedprint.holdings.series import Section
from sharedprint.holdings.statement import ONLY_MISSING, Statement, lies_within, parse_statement
from sharedprint.marc.record import Record


class SectionTags(NamedTuple):
    section: Section
    captions: str
    enumeration: str
    text: str


SECTIONS = (
    SectionTags("main", "853", "863", "866"),
    SectionTags("supplement", "854", "864", "867"),
    SectionTags("index", "855", "865", "868"),
)

# Text with this link stands for all the coded pairs, if there are any.
ALL_PAIRS = 0


def read_section(record: Record, tags: SectionTags, findings: list[Finding]) -> list[Statement]:
    if tags.captions in record.tags or tags.enumeration in record.tags:
        statements = _read_linked(record, tags, findings)
    elif tags.text in record.tags:
        statements = _read_texts(record.subfields(tags.text, "a"), tags.section)
    else:
        return []
    return _taken_together(statements) if len(statements) > 1 else statements


def _taken_together(statements: list[Statement]) -> list[Statement]:
    """One field may say what another lacks, and two clear fields may contradict each other."""
    coverage = combined_coverage(statements)
    if not coverage:
        return statements
    statements = [
        replace(each, status="clean", warnings=[])
        if each.warnings == [ONLY_MISSING] and lies_within(each.missing, coverage)
        else each
        for each in statements
    ]
    raised = {warning for statement in statements for warning in statement.warnings}
    for doubt in dict.fromkeys(doubt for series in coverage for doubt in doubts_about(series)):
        if doubt not in raised:
            statements[-1] = statements[-1].doubted(doubt)
    return statements


def _read_linked(record: Record, tags: SectionTags, findings: list[Finding]) -> list[Statement]:
    """In the order of their links. Text replaces the pairs that it is linked to."""
    coded = _read_coded(record, tags, findings)
    texts: dict[int | None, list[str]] = {}
    for field in record.fields(tags.text):
        texts.setdefault(link_of(field)[0], []).extend(field.get_subfields("a"))
    linked = {link: [statement] for link, statement in coded.items()}
    for link, values in texts.items():
        statements = _read_texts(values, tags.section)
        replaced = [each for each in coded if link in (each, ALL_PAIRS)]
        if any(statement.coverage for statement in statements):
            findings += _disagreements(statements, [coded[each] for each in replaced], tags)
            linked = {each: kept for each, kept in linked.items() if each not in replaced}
        linked.setdefault(link, []).extend(statements)
    return [each for link in sorted(linked, key=lambda link: link or 0) for each in linked[link]]


def _read_texts(values: list[str], section: Section) -> list[Statement]:
    """A field that ends in a comma or semicolon is carried on by the next."""
    texts: list[str] = []
    for value in filter(None, map(str.strip, values)):
        if texts and texts[-1].endswith((",", ";")):
            texts[-1] += f" {value}"
        else:
            texts.append(value)
    return [parse_statement(text, section) for text in texts]


def _read_coded(
    record: Record, tags: SectionTags, findings: list[Finding]
) -> dict[int | None, Statement]:
    captions = {link_of(field)[0]: field for field in record.fields(tags.captions)}
    groups: dict[int | None, list[Field]] = {}
    for field in record.fields(tags.enumeration):
        groups.setdefault(link_of(field)[0], []).append(field)
    for link in (link for link in captions if link not in groups):
        message = f"The {tags.captions} has no {tags.enumeration}; add one or remove it."
        findings.append(rules.CAPTIONS_UNMATCHED.finding(message, str(captions[link])))
    coded = {}
    for link, fields in groups.items():
        coded[link] = read_pairs(captions.get(link) or Field(tags.captions), fields, tags.section)
        if link not in captions:
            message = f"No {tags.captions} has the $8 link of this {tags.enumeration}; add one."
            findings.append(rules.ENUMERATION_UNMATCHED.finding(message, str(fields[0])))
            coded[link] = coded[link].doubted("It was read without its captions.")
    return coded


def _disagreements(
    texts: list[Statement], pairs: list[Statement], tags: SectionTags
) -> list[Finding]:
    stated = combined_coverage(texts)
    coded = combined_coverage(pairs)
    difference = (coded - stated) | (coded.lacking() & stated)
    if not difference or not coded.is_comparable(stated):
        return []
    message = (
        f"The {tags.text} and the {tags.enumeration}s that it replaces differ over "
        f"{difference.display()}; the text was used. Correct one of them."
    )
    return [rules.TEXT_DISAGREES.finding(message, texts[0].text)]


def combined_coverage(statements: list[Statement]) -> Coverage:
    return unite([statement.coverage for statement in statements])
