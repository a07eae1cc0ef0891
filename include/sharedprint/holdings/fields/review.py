"""Findings from comparing the notes of missing pieces with the holdings statement."""

from collections.abc import Iterator

from sharedprint.findings import Finding
from sharedprint.holdings.fields import rules
from sharedprint.holdings.fields.actions import ActionNote
from sharedprint.holdings.notation.statement import Statement, parse_materials
from sharedprint.holdings.ranges.coverage import Coverage, Gap

ISSUE_LEVELS = ("issue-level", "page-level")


def is_placed(pieces: Coverage, stated: Coverage) -> bool:
    """Whether these pieces are numbered so that they can be compared with the statement."""
    return pieces.unmatched_in(stated).is_comparable(stated)


def note_finding(note: Statement, stated: Coverage) -> Finding | None:
    """The most serious fault of a note, if it has any."""
    if note.status == "refused":
        message = "The note does not say which pieces are missing; list their volumes and issues."
        return rules.NOTE_UNREAD.finding(message, note.text)
    if not is_placed(note.missing, stated):
        unmatched = note.missing.unmatched_in(stated)
        message = f"Number {unmatched.display()} as the statement does; it could not be placed."
        return rules.NOTE_UNREAD.finding(message, note.text)
    if note.warnings:
        return rules.NOTE_IN_DOUBT.finding(f"Check the note. {' '.join(note.warnings)}", note.text)
    if outside := note.missing - stated.extent:
        message = f"{outside.display()} is outside the stated holdings, and so is not a gap."
        return rules.NOTE_OUTSIDE.finding(message, note.text)
    return None


def review_findings(
    reviews: list[ActionNote], notes: list[Statement], stated: Coverage, lacking: Coverage
) -> Iterator[Finding]:
    """Report where a completeness review and the statement disagree.

    A statement may include a volume of which the review lists missing issues. An unclear note has a
    finding of its own, and is not compared.
    """
    if not (notes or lacking):
        return
    clear = [note for note in notes if note.status == "clean" and is_placed(note.missing, stated)]
    noted = Coverage(series for note in clear for series in note.missing.in_terms_of(stated))
    faults = []
    if held := [gap for gap in (stated & noted).as_gaps() if gap.level != "issue"]:
        says = f"The review says that {_listed(held)} is missing, but the statement includes it."
        faults.append(says)
    is_clear = len(clear) == len(notes) and not noted.unmatched_in(stated)
    unnoted = _unnoted(reviews, lacking - noted) if is_clear else []
    if unnoted:
        faults.append(f"The statement lacks {_listed(unnoted)}, but the review does not say so.")
    if faults:
        message = f"{' '.join(faults)} Correct one of them."
        yield rules.REVIEW_DISAGREES.finding(message, _listed(held + unnoted))


def _unnoted(reviews: list[ActionNote], lacking: Coverage) -> list[Gap]:
    """The statement's gaps that the reviews should have listed.

    A volume-level review need not list issues, and no review need list what is outside its $3.
    """
    if all(review.materials for review in reviews):
        scopes = [parse_materials(review.materials).coverage.extent for review in reviews]
        lacking &= Coverage(series for scope in scopes for series in scope)
    by_issue = any(review.level in ISSUE_LEVELS for review in reviews)
    return [gap for gap in lacking.as_gaps() if by_issue or gap.level != "issue"]


def _listed(gaps: list[Gap]) -> str:
    return ", ".join(gap.text for gap in gaps)
