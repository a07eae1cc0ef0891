"""Set what notes call missing against what the statement says is held."""

from collections.abc import Iterator

from sharedprint.findings import Finding
from sharedprint.holdings.fields import rules
from sharedprint.holdings.fields.actions import ActionNote
from sharedprint.holdings.notation.statement import Statement, parse_materials
from sharedprint.holdings.ranges.coverage import Coverage, Gap

ISSUE_LEVELS = ("issue-level", "page-level")


def note_findings(note: Statement, stated: Coverage) -> Iterator[Finding]:
    if note.status == "refused":
        message = "The note does not say which pieces are missing; list their volumes and issues."
        yield rules.NOTE_UNREAD.finding(message, note.text)
        return
    if note.warnings:
        yield rules.NOTE_IN_DOUBT.finding(f"Check the note. {' '.join(note.warnings)}", note.text)
    unmatched = note.missing.unmatched_in(stated)
    if not unmatched.is_comparable(stated):
        message = f"Number {unmatched.display()} as the statement does; it could not be placed."
        yield rules.NOTE_UNREAD.finding(message, note.text)
    elif outside := note.missing - stated.extent:
        message = f"{outside.display()} is outside the stated holdings, and so is not a gap."
        yield rules.NOTE_OUTSIDE.finding(message, note.text)


def review_findings(
    reviews: list[ActionNote], notes: list[Statement], stated: Coverage, lacking: Coverage
) -> Iterator[Finding]:
    """A review by volume may pass over a missing issue. A statement may not."""
    noted = Coverage(series for note in notes for series in note.missing.in_terms_of(stated))
    if held := (stated & noted).as_gaps():
        message = f"The review says that {_listed(held)} is missing, but the statement includes it."
        yield rules.REVIEW_DISAGREES.finding(f"{message} Correct one of them.", _listed(held))
    if any(note.status != "clean" or note.missing.unmatched_in(stated) for note in notes):
        return
    if all(review.materials for review in reviews):
        scopes = [parse_materials(review.materials).coverage.extent for review in reviews]
        lacking &= Coverage(series for scope in scopes for series in scope)
    by_issue = any(review.level in ISSUE_LEVELS for review in reviews)
    if unnoted := [gap for gap in (lacking - noted).as_gaps() if by_issue or gap.level != "issue"]:
        message = f"The statement lacks {_listed(unnoted)}, but the review does not say so."
        yield rules.REVIEW_DISAGREES.finding(f"{message} Correct one of them.", _listed(unnoted))


def _listed(gaps: list[Gap]) -> str:
    return ", ".join(gap.text for gap in gaps)
