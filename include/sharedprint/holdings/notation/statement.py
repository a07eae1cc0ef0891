"""Read one textual holdings statement."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from sharedprint.holdings.notation.assembly import SEMICOLON, SOME_MONTHS, SPLIT_YEARS, assemble
from sharedprint.holdings.notation.dating import assign_dates
from sharedprint.holdings.notation.grammar.clauses import Grammar
from sharedprint.holdings.notation.guessed_repairs import UNKNOWN_DIGIT, mend
from sharedprint.holdings.notation.legacy import is_legacy
from sharedprint.holdings.notation.model import Range, Role
from sharedprint.holdings.notation.placing import Placer
from sharedprint.holdings.notation.range_order import (
    ALTERNATIVE_DIFFERS,
    check_alternative,
    check_sequence,
)
from sharedprint.holdings.notation.tokens import BRACKETS, Tokens, marks_incomplete, tidy
from sharedprint.holdings.notation.variant_forms import in_usual_form
from sharedprint.holdings.notation.vocabulary import MISSING, UNPUBLISHED
from sharedprint.holdings.ranges.coverage import NOTHING, Coverage, Gap
from sharedprint.holdings.ranges.doubts import MONTHS_SKIPPED, dates_conflict
from sharedprint.holdings.ranges.gaps import unfinished_volumes
from sharedprint.holdings.ranges.series import YEARS, Section
from sharedprint.holdings.ranges.series_display import range_text
from sharedprint.holdings.ranges.spans import merge

Status = Literal["clean", "warned", "refused"]

# Twice what a MARC field can hold.
MAX_LENGTH = 20_000
MAX_SERIES = 50

TOO_LONG = f"A statement may have at most {MAX_LENGTH:,} characters."
TOO_MANY_SERIES = f"A statement may have at most {MAX_SERIES} series."
NO_HOLDINGS = "No volumes, issues or years were found."
ONLY_MISSING = "It says what is missing, but not what is held."
MISSING_ELSEWHERE = "Something called missing lies outside what is held, or cannot be placed."
OTHER_YEARS = "Its years do not fit those held: a typing error, or another series."
LEGACY_GAPS = "The gaps rest on UCLA's old B/U/N notation, which has no published key."

# These doubts are not about the wording, so rewriting a variant form would not remove them.
_UNDERSTOOD = frozenset((ONLY_MISSING, SEMICOLON, LEGACY_GAPS))
_VOLUME_AND_MONTH = re.compile(r"\([0-9/: ]*[A-Za-z]")


@dataclass(slots=True)
class Statement:
    """A statement as it was read. `coverage` is what is held: anything absent is taken out."""

    text: str
    status: Status
    warnings: list[str]
    coverage: Coverage = NOTHING
    missing: Coverage = NOTHING
    is_legacy: bool = False
    unpublished: Coverage = NOTHING

    @property
    def lacking(self) -> Coverage:
        """The gaps as a set."""
        lacking = self.coverage.lacking()
        return lacking | (self.coverage.extent & self.missing) if self.missing else lacking

    @property
    def gaps(self) -> list[Gap]:
        lacking = self.lacking
        return [] if lacking is NOTHING else lacking.as_gaps(needs_review=self.status != "clean")

    @property
    def notes(self) -> list[str]:
        """What a reader should know that is neither a sure gap nor a doubt about the reading."""
        stated = (
            self.coverage | self.coverage.extent & self.missing if self.missing else self.coverage
        )
        return [
            f"The rest of {range_text(series, (volume,), (volume,))} may be lacking."
            for series in stated
            if len(series.spans) > 1 and (series.part_captions or series.partial)
            for volume in unfinished_volumes(series)
            if series.scheme.section == "main"
        ]

    @property
    def normalized(self) -> str:
        return self.coverage.display()

    @property
    def first_year(self) -> int | None:
        return self.coverage.first_year

    @property
    def last_year(self) -> int | None:
        return self.coverage.last_year

    @property
    def is_open(self) -> bool:
        return self.coverage.is_open

    def doubted(self, warning: str) -> "Statement":
        status: Status = "refused" if self.status == "refused" else "warned"
        return replace(self, status=status, warnings=[*self.warnings, warning])


def parse_statement(
    text: str, section: Section = "main", *, semicolon_is_gap: bool = False
) -> Statement:
    """Never raises. `section` is the one that the field itself stands for, as an 867 does.

    In Z39.71 a semicolon marks a break that is no gap, but some libraries write it for a gap.
    """
    return _parse(text, section, "held", semicolon_is_gap)


def parse_missing(text: str, section: Section = "main") -> Statement:
    """Read a list of missing pieces, such as a completeness note, into `missing`."""
    return _parse(text, section, "missing")


def parse_unpublished(text: str, section: Section = "main") -> Statement:
    """Read a list of pieces that never came out, into `unpublished`."""
    return _parse(text, section, "unpublished")


def parse_materials(text: str, *, semicolon_is_gap: bool = False) -> Statement:
    """Read a $3, which cataloguers often close with a colon or put in parentheses."""
    plain = text.rstrip(": ")
    statement = parse_statement(plain, semicolon_is_gap=semicolon_is_gap)
    if statement.status == "refused" and plain.startswith("(") and plain.endswith(")"):
        statement = parse_statement(plain[1:-1], semicolon_is_gap=semicolon_is_gap)
    statement.text = text
    return statement


def without_gaps_at(coverage: Coverage, unpublished: Coverage) -> Coverage:
    """Take out what was never published, and mark it as a break that is no gap."""
    breaks = {series.scheme: series.spans for series in unpublished.in_terms_of(coverage)}
    return Coverage(
        replace(series, breaks=merge([*series.breaks, *breaks.get(series.scheme, ())]))
        for series in coverage - unpublished
    )


def lies_within(missing: Coverage, stated: Coverage) -> bool:
    return not missing.unmatched_in(stated) and missing <= stated.extent


def doubts_across(statements: list[Statement], coverage: Coverage) -> list[str]:
    """Doubts that show only when several fields are read as one statement.

    Split years, months or an alternative numbering may hide a gap between two fields.
    """
    text = ",".join([statement.text for statement in statements if statement.coverage])
    is_by_year = any(series.scheme.unit == YEARS for series in coverage)
    if not (is_by_year or "=" in text or _VOLUME_AND_MONTH.search(text)):
        return []
    # The months of a year are not hidden: they are its second level.
    hidden = (
        ALTERNATIVE_DIFFERS,
        *([SPLIT_YEARS] if is_by_year else [SOME_MONTHS, MONTHS_SKIPPED]),
    )
    return [each for each in parse_statement(text).warnings if each.endswith(hidden)]


def _parse(text: str, section: Section, role: Role, semicolon_is_gap: bool = False) -> Statement:
    if len(text) > MAX_LENGTH:
        return Statement(text, "refused", [TOO_LONG])
    plain = tidy(text)
    statement = _read(text, plain, section, role, semicolon_is_gap)
    if statement.status == "clean":
        return statement
    if not _UNDERSTOOD.issuperset(statement.warnings) and (usual := in_usual_form(plain)) != plain:
        return _read(text, usual, section, role, semicolon_is_gap)
    return statement


def _read(text: str, plain: str, section: Section, role: Role, semicolon_is_gap: bool) -> Statement:
    legacy = is_legacy(plain)
    doubts = [BRACKETS] if "[" in text and marks_incomplete(text) else []
    tokens = Tokens(mend(plain, doubts, legacy=legacy))
    points = Grammar(tokens, doubts, section, role).statement()
    ranges = Placer(points, doubts).ranges()
    if not ranges:
        if UNKNOWN_DIGIT in doubts:
            return Statement(text, "warned", [UNKNOWN_DIGIT])
        return Statement(text, "refused", [NO_HOLDINGS])
    if len(ranges) > MAX_SERIES and len({each.start.scheme for each in ranges}) > MAX_SERIES:
        return Statement(text, "refused", [TOO_MANY_SERIES])
    assign_dates(ranges, doubts)
    if len(ranges) > 1:
        check_sequence(ranges, doubts)
        if "=" in plain:
            check_alternative(ranges, doubts)
    if semicolon_is_gap:
        # Until now a semicolon has also told where a list of issues or a chronology ends.
        for point in points:
            point.link = "," if point.link == ";" else point.link
    coverage, missing, unpublished = Coverage(assemble(ranges, "held", doubts)), NOTHING, NOTHING
    if role != "held" or MISSING in tokens.kinds or UNPUBLISHED in tokens.kinds:
        coverage, missing, unpublished = _take_out_absent(coverage, ranges, doubts)
        if not coverage and role == "held":
            doubts.append(ONLY_MISSING)
    if legacy and len(ranges) > 1 and coverage.lacking():
        doubts.append(LEGACY_GAPS)
    warnings = list(dict.fromkeys(doubts)) if doubts else doubts
    status: Status = "warned" if doubts else "clean"
    return Statement(text, status, warnings, coverage, missing, legacy, unpublished)


def _take_out_absent(
    stated: Coverage, ranges: list[Range], doubts: list[str]
) -> tuple[Coverage, Coverage, Coverage]:
    missing = Coverage(assemble(ranges, "missing", doubts))
    unpublished = Coverage(assemble(ranges, "unpublished", doubts))
    if stated and not lies_within(_to_be_placed(missing, stated, ranges), stated):
        doubts.append(MISSING_ELSEWHERE)
    if dates_conflict(missing, stated):
        doubts.append(OTHER_YEARS)
    return without_gaps_at(stated - missing, unpublished), missing, unpublished


def _to_be_placed(missing: Coverage, stated: Coverage, ranges: list[Range]) -> Coverage:
    """The missing pieces that ought to lie within what is held.

    A missing index or supplement need not, if the statement holds none. But the v.7 of "lacks index
    v.5, v.7" may be a volume, and so must.
    """
    sections = {"main", *(series.scheme.section for series in stated)}
    for before, after in pairwise(ranges):
        if before.end.point.section == after.start.point.section:
            sections.add(after.start.point.section)
    return Coverage(series for series in missing if series.scheme.section in sections)
