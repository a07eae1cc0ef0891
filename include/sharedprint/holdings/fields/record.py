"""What one holdings record says is held, missing and committed."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Literal

from sharedprint.findings import Finding
from sharedprint.holdings.fields import rules
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    COMPLETENESS_REVIEWED,
    ActionNote,
    action_notes,
)
from sharedprint.holdings.fields.notes import (
    MissingNote,
    in_only_series,
    missing_in_action,
    missing_in_public_notes,
)
from sharedprint.holdings.fields.review import note_finding, review_findings
from sharedprint.holdings.fields.sections import (
    SECTIONS,
    combined_coverage,
    read_linked,
    read_textual,
)
from sharedprint.holdings.notation.statement import (
    OTHER_YEARS,
    Statement,
    parse_materials,
    without_gaps_at,
)
from sharedprint.holdings.ranges.coverage import NOTHING, Coverage, Gap, Origin, unite
from sharedprint.holdings.ranges.doubts import dates_conflict
from sharedprint.marc.record import Record

HoldingsStatus = Literal["clean", "warned", "refused", "absent"]

ORIGINS: tuple[Origin, Origin] = ("statement", "note")
HOLDINGS_TAGS = frozenset(["583", *(tag for tags in SECTIONS for tag in tags.every)])
_TEXT = attrgetter("text")


@dataclass(slots=True)
class RecordHoldings:
    """What one record holds, lacks and commits.

    `statement` and `status` are about the main run. The coverages include supplements and indexes.
    """

    statement: str = ""
    status: HoldingsStatus = "absent"
    coverage: Coverage = NOTHING
    gaps: list[Gap] = field(default_factory=list)
    committed: Coverage = NOTHING
    remainder: Coverage = NOTHING
    is_partial: bool = False
    # Whether it is unsure where 583 $3 divides the run.
    is_division_in_doubt: bool = False
    committed_gaps: list[Gap] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_legacy: bool = False
    # The reviews' and public notes' lists of what is missing, as they were read.
    notes: list[MissingNote] = field(default_factory=list)
    semicolon_is_gap: bool = False


def read_holdings(record: Record, *, semicolon_is_gap: bool = False) -> RecordHoldings:
    holdings = RecordHoldings(semicolon_is_gap=semicolon_is_gap)
    present = HOLDINGS_TAGS.intersection(record.tags)
    if not present:
        return holdings
    statements = _read_statements(record, present, holdings, semicolon_is_gap)
    lacking = _find_gaps(holdings, statements)
    actions = action_notes(record) if "583" in present else []
    public_notes = missing_in_public_notes(record)
    materials = [each.materials for each in actions if each.action == COMMITTED]
    if materials and not holdings.coverage and all(materials):
        # The commitments' $3 stand in for a statement, and notes take their pieces from them.
        holdings.coverage = combined_coverage(_scopes(holdings, materials))
    if actions or public_notes:
        _apply_notes(holdings, actions, public_notes, lacking)
    holdings.remainder = holdings.coverage
    if materials:
        _commit(holdings, materials)
    return holdings


def committed_under(holdings: RecordHoldings, materials: list[str]) -> RecordHoldings:
    """The same record as if only the commitments with these $3 were on it."""
    part = replace(holdings, findings=[], is_partial=False, is_division_in_doubt=False)
    _commit(part, materials)
    return part


def gap_set(gaps: Sequence[Gap]) -> Coverage:
    return Coverage([gap.as_series() for gap in gaps]) if gaps else NOTHING


def in_order(gaps: list[Gap], coverage: Coverage) -> list[Gap]:
    if len(gaps) < 2:
        return gaps
    series = list(dict.fromkeys(each.scheme.key for each in coverage))
    rank = {key: at for at, key in enumerate(series)}
    return sorted(gaps, key=lambda gap: (rank.get(gap.series, len(rank)), gap.start))


def gaps_of(missing: Coverage, causes: Sequence[Gap], *, needs_review: bool) -> list[Gap]:
    """List what is missing as gaps, each with the origin and doubt of the cause that covers it."""
    if not missing:
        return []
    if not any(gap.origin == "note" or gap.needs_review for gap in causes):
        return in_order(missing.as_gaps(needs_review=needs_review), missing)
    noted = missing & gap_set([gap for gap in causes if gap.origin == "note"])
    doubtful = gap_set([gap for gap in causes if gap.needs_review])
    gaps = []
    for origin, part in zip(ORIGINS, (missing - noted, noted), strict=True):
        gaps += (part - doubtful).as_gaps(origin, needs_review=needs_review)
        gaps += (part & doubtful).as_gaps(origin, needs_review=True)
    return in_order(gaps, missing)


def _read_statements(
    record: Record, present: Set[str], holdings: RecordHoldings, semicolon_is_gap: bool
) -> list[Statement]:
    every: list[Statement] = []
    for tags in SECTIONS:
        if tags.captions in present or tags.enumeration in present:
            statements = read_linked(
                record, tags, holdings.findings, semicolon_is_gap=semicolon_is_gap
            )
        elif tags.text in present:
            statements = read_textual(record, tags, semicolon_is_gap=semicolon_is_gap)
        else:
            continue
        if statements and not every:
            holdings.status = _shared_status(statements)
            if tags.section == "main":
                holdings.statement = "; ".join(filter(None, map(_TEXT, statements)))
        every += statements
    for statement in every:
        if statement.status != "clean":
            holdings.findings.append(_statement_finding(statement))
        if statement.is_legacy:
            holdings.is_legacy = True
    return every


def _shared_status(statements: list[Statement]) -> HoldingsStatus:
    status = statements[0].status
    for other in statements:
        if other.status != status:
            return "warned"
    return status


def _statement_finding(statement: Statement) -> Finding:
    reasons = " ".join(statement.warnings)
    if statement.status == "refused":
        message = f"Restate the holdings in Z39.71, or move the text to a note. {reasons}"
        return rules.STATEMENT_REFUSED.finding(message, statement.text)
    return rules.STATEMENT_IN_DOUBT.finding(f"Check the statement. {reasons}", statement.text)


def _find_gaps(holdings: RecordHoldings, statements: list[Statement]) -> Coverage:
    """Set the coverage and gaps that the statements give, and return the gaps as a set."""
    stated = combined_coverage(statements)
    for statement in statements:
        if statement.unpublished is not NOTHING:
            stated = without_gaps_at(stated, statement.unpublished)
    holdings.coverage, absent = stated, None
    for statement in statements:
        if statement.missing is not NOTHING:
            # A field that has holdings of its own may be about one copy, which another completes.
            missing = statement.missing - stated if statement.coverage else statement.missing
            absent = (absent or NOTHING) | (stated.extent & missing)
    if absent is None:
        lacking = stated.lacking()
    else:
        holdings.coverage = stated - absent
        lacking = absent | holdings.coverage.lacking()
    if lacking is not NOTHING:
        in_doubt = holdings.status != "clean" or holdings.is_legacy
        holdings.gaps = lacking.as_gaps(needs_review=in_doubt)
    return lacking


def _apply_notes(
    holdings: RecordHoldings,
    actions: list[ActionNote],
    public_notes: list[MissingNote],
    lacking: Coverage,
) -> None:
    in_reviews = [note for action in actions for note in missing_in_action(action)]
    reviews = [action for action in actions if action.action == COMPLETENESS_REVIEWED]
    if not (in_reviews or public_notes or reviews):
        return
    holdings.notes = [_set_against(note, holdings.coverage) for note in in_reviews + public_notes]
    if not holdings.coverage:
        return
    notes = [note.statement for note in holdings.notes]
    if unpublished := [note for note in notes if note.unpublished]:
        lacking = _excuse_unpublished(holdings, unpublished, lacking)
    stated = holdings.coverage
    holdings.findings += filter(None, (note_finding(note, stated) for note in notes))
    if reviews and holdings.status == "clean":
        holdings.findings += review_findings(reviews, notes[: len(in_reviews)], stated, lacking)
    if notes:
        _confirm_gaps(holdings, notes, lacking)
        _add_noted_gaps(holdings, notes, lacking)


def _set_against(note: MissingNote, held: Coverage) -> MissingNote:
    """Place a note's pieces in the series that is held, and doubt it if its years do not fit."""
    read = note.statement
    read.missing = in_only_series(read.missing, held)
    read.unpublished = in_only_series(read.unpublished, held)
    read = _dated_against(read, read.missing | read.unpublished, held)
    return MissingNote(read, note.section, note.is_private)


def _confirm_gaps(holdings: RecordHoldings, notes: list[Statement], lacking: Coverage) -> None:
    """A gap that a doubtful statement and a clear note both give is not in doubt."""
    doubtful = gap_set([gap for gap in holdings.gaps if gap.needs_review])
    if agreed := doubtful & unite([note.missing for note in notes if note.status == "clean"]):
        causes = (doubtful - agreed).as_gaps(needs_review=True)
        holdings.gaps = gaps_of(lacking, causes, needs_review=False)


def _excuse_unpublished(
    holdings: RecordHoldings, notes: list[Statement], lacking: Coverage
) -> Coverage:
    """Drop the gaps that were never published. If the note is doubtful, mark them for review."""
    sure = unite([note.unpublished for note in notes if note.status == "clean"])
    unsure = unite([note.unpublished for note in notes if note.status != "clean"])
    holdings.coverage = without_gaps_at(holdings.coverage, sure)
    lacking -= sure
    causes = holdings.gaps + (lacking & unsure).as_gaps(needs_review=True)
    holdings.gaps = gaps_of(lacking, causes, needs_review=False)
    return lacking


def _dated_against(statement: Statement, named: Coverage, held: Coverage) -> Statement:
    return statement.doubted(OTHER_YEARS) if dates_conflict(named, held) else statement


def _add_noted_gaps(holdings: RecordHoldings, notes: list[Statement], known: Coverage) -> None:
    extent = holdings.coverage.extent
    for status in ("clean", "warned"):
        if not (named := [note.missing for note in notes if note.status == status]):
            continue
        holdings.gaps += unite(named).whole_numbers_in(holdings.coverage).as_gaps("note")
        noted = unite([extent & missing for missing in named])
        if not noted:
            continue
        needs_review = status == "warned" or holdings.status != "clean"
        holdings.gaps += (noted - known).as_gaps("note", needs_review=needs_review)
        holdings.coverage -= noted
        known |= noted
    holdings.gaps = in_order(holdings.gaps, extent)


def _commit(holdings: RecordHoldings, materials: list[str]) -> None:
    """Divide the holdings into the committed part and the remainder.

    A commitment with no $3 covers everything. One whose $3 cannot be read covers nothing.
    """
    held = holdings.coverage
    if not all(materials):
        holdings.committed, holdings.remainder = held, NOTHING
        holdings.committed_gaps = list(holdings.gaps)
        return
    scopes = [_dated_against(each, each.coverage, held) for each in _scopes(holdings, materials)]
    for scope in scopes:
        holdings.findings += _scope_findings(scope, held)
    named = combined_coverage(scopes)
    holdings.committed = held & named
    holdings.remainder = held - named
    holdings.is_partial = bool(holdings.remainder) or not named
    missing = holdings.committed.lacking() | (gap_set(holdings.gaps) & named)
    in_doubt = any(scope.status != "clean" for scope in scopes)
    in_doubt |= holdings.status in ("warned", "refused")
    # Years alone are kept whole, so 1970/1971 cannot be parted from 1971/1972.
    has_split_years = "/" in holdings.statement and any(run.level == "year" for run in held.runs)
    holdings.is_division_in_doubt = (
        in_doubt or not holdings.committed or (holdings.is_partial and has_split_years)
    )
    holdings.committed_gaps = gaps_of(missing, holdings.gaps, needs_review=in_doubt)


def _scopes(holdings: RecordHoldings, materials: list[str]) -> list[Statement]:
    is_gap = holdings.semicolon_is_gap
    return [parse_materials(text, semicolon_is_gap=is_gap) for text in dict.fromkeys(materials)]


def _scope_findings(scope: Statement, held: Coverage) -> Iterator[Finding]:
    unmatched = scope.coverage.unmatched_in(held)
    if not scope.coverage or not unmatched.is_comparable(held):
        message = "Give the committed volumes in 583 $3 as the holdings statement numbers them."
        yield rules.MATERIALS_UNREAD.finding(message, scope.text)
        return
    if scope.warnings:
        message = f"Check 583 $3. {' '.join(scope.warnings)}"
        yield rules.MATERIALS_IN_DOUBT.finding(message, scope.text)
    if held and (beyond := scope.coverage - held.extent):
        message = f"583 $3 commits {beyond.display()}, which is not in the holdings statement."
        yield rules.MATERIALS_NOT_HELD.finding(message, scope.text)
