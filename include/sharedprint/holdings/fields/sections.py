"""Gather the statements of one section of a record from its coded and textual fields."""

from dataclasses import replace
from itertools import pairwise

from sharedprint.findings import Finding
from sharedprint.holdings.fields import rules
from sharedprint.holdings.fields.captions import NO_CAPTIONS, read_captions
from sharedprint.holdings.fields.implied_series import in_their_series
from sharedprint.holdings.fields.linked import LinkedField
from sharedprint.holdings.fields.pairs import followed_by, read_pairs
from sharedprint.holdings.notation.statement import (
    ONLY_MISSING,
    Statement,
    doubts_across,
    lies_within,
    parse_statement,
)
from sharedprint.holdings.ranges.coverage import Coverage, unite
from sharedprint.holdings.ranges.doubts import doubts_about
from sharedprint.holdings.ranges.series import Section
from sharedprint.marc.record import Record


class SectionTags:
    def __init__(self, section: Section, captions: str, enumeration: str, text: str) -> None:
        self.section: Section = section
        self.captions, self.enumeration, self.text = captions, enumeration, text
        self.every = frozenset((captions, enumeration, text))


SECTIONS = (
    SectionTags("main", "853", "863", "866"),
    SectionTags("supplement", "854", "864", "867"),
    SectionTags("index", "855", "865", "868"),
)

# Text with this link stands for all the coded pairs, if there are any.
ALL_PAIRS = 0


def read_textual(
    record: Record, tags: SectionTags, *, semicolon_is_gap: bool = False
) -> list[Statement]:
    """The statements of a section that has no coded fields."""
    texts = record.subfields(tags.text, "a")
    if len(texts) == 1 and (text := texts[0].strip()):
        return [parse_statement(text, tags.section, semicolon_is_gap=semicolon_is_gap)]
    return _taken_together(_read_texts(texts, tags.section, semicolon_is_gap))


def _taken_together(statements: list[Statement]) -> list[Statement]:
    """Read a section's fields as a whole: one may say what another lacks, or contradict it."""
    if len(statements) < 2:
        return statements
    statements = in_their_series(statements)
    if not (coverage := combined_coverage(statements)):
        return statements
    statements = [
        replace(each, status="clean", warnings=[])
        if each.warnings == [ONLY_MISSING] and lies_within(each.missing, coverage)
        else each
        for each in statements
    ]
    raised = {warning for statement in statements for warning in statement.warnings}
    doubts = [doubt for series in coverage for doubt in doubts_about(series)]
    for doubt in dict.fromkeys(doubts + doubts_across(statements, coverage)):
        if doubt not in raised:
            statements[-1] = statements[-1].doubted(doubt)
    return statements


def read_linked(
    record: Record, tags: SectionTags, findings: list[Finding], *, semicolon_is_gap: bool = False
) -> list[Statement]:
    """The statements of a section that has coded fields, in the order of their $8 links.

    Text replaces the pairs that it is linked to.
    """
    coded = _read_coded(record, tags, findings)
    if len(coded) == 1 and tags.text not in record.tags:
        return [*coded.values()]
    texts: dict[int | None, list[str]] = {}
    for encoded in record.values_of(tags.text):
        field = LinkedField(tags.text, encoded)
        values = [value for code, value in field.subfields if code == "a"]
        texts.setdefault(field.link, []).extend(values)
    linked = {link: [statement] for link, statement in coded.items()}
    for link, values in texts.items():
        statements = _read_texts(values, tags.section, semicolon_is_gap)
        replaced = [each for each in coded if link in (each, ALL_PAIRS)]
        if any(statement.coverage for statement in statements):
            findings += _disagreements(statements, [coded[each] for each in replaced], tags)
            linked = {each: kept for each, kept in linked.items() if each not in replaced}
        linked.setdefault(link, []).extend(statements)
    in_order = sorted(linked, key=_link_order)
    return _taken_together([each for link in in_order for each in linked[link]])


def _read_texts(values: list[str], section: Section, semicolon_is_gap: bool) -> list[Statement]:
    """A field that ends in a comma or semicolon is carried on by the next."""
    texts: list[str] = []
    for value in filter(None, map(str.strip, values)):
        if texts and texts[-1].endswith((",", ";")):
            texts[-1] += f" {value}"
        else:
            texts.append(value)
    return [parse_statement(text, section, semicolon_is_gap=semicolon_is_gap) for text in texts]


def _read_coded(
    record: Record, tags: SectionTags, findings: list[Finding]
) -> dict[int | None, Statement]:
    captions = {}
    for value in record.values_of(tags.captions):
        each = read_captions(tags.captions, value)
        captions[each.field.link] = each
    groups: dict[int | None, list[LinkedField]] = {}
    for value in record.values_of(tags.enumeration):
        field = LinkedField(tags.enumeration, value)
        groups.setdefault(field.link, []).append(field)
    for link, each in captions.items():
        if link not in groups:
            message = f"The {tags.captions} has no {tags.enumeration}; add one or remove it."
            findings.append(rules.CAPTIONS_UNMATCHED.finding(message, str(each.field)))
    coded = {}
    for link, fields in groups.items():
        coded[link] = read_pairs(captions.get(link, NO_CAPTIONS), fields, tags.section)
        if link not in captions:
            message = f"No {tags.captions} has the $8 link of this {tags.enumeration}; add one."
            findings.append(rules.ENUMERATION_UNMATCHED.finding(message, str(fields[0])))
            coded[link] = coded[link].doubted("It was read without its captions.")
    for link, following in pairwise(sorted(groups, key=_link_order)):
        coded[link] = followed_by(coded[link], groups[link], coded[following])
    return coded


def _link_order(link: int | None) -> int:
    return link or 0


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
    if len(statements) == 1:
        return statements[0].coverage
    return unite([statement.coverage for statement in statements])
