"""Rules on the 583s "completeness reviewed" and "condition reviewed"."""

import re

from sharedprint.findings import Rule
from sharedprint.holdings.fields.actions import (
    COMPLETENESS_REVIEWED,
    CONDITION_REVIEWED,
    ActionNote,
    plain_term,
)
from sharedprint.quality.lhr_rules.registry import (
    Faults,
    Subject,
    on_committed_record,
    on_review,
    show,
)

# From the least thorough to the most.
LEVELS = ("volume-level", "issue-level", "page-level")

_PARTS = "(volume|issue|page|cover|image|ad|advertisement|foldout|plate|supplement|unit)s?"
_MISSING = f"missing( ({_PARTS}|index(es)?)([ /]{_PARTS})*)?"
# The standard's terms, and their kin that archives use. Singular and plural are alike.
STATUS_TERMS = {
    COMPLETENESS_REVIEWED: re.compile(f"{_MISSING}|reprints?|binding patterns? var(y|ies)"),
    CONDITION_REVIEWED: re.compile(
        f"{_MISSING}|brittle paper|tight bindings?|marginalia|highlighting ?/ ?underlining"
        "|highlighting|underlining|(loose|damaged|torn) (page|cover|binding)s?"
    ),
}
_EXAMPLES = {
    COMPLETENESS_REVIEWED: "missing volumes, missing issues, reprints or binding patterns vary",
    CONDITION_REVIEWED: "brittle paper, tight binding, marginalia or highlighting/underlining",
}
_NEEDS_NO_NOTE = re.compile("marginalia|highlighting|underlining")


@on_review(Rule("review-level-missing", "A review has no validation level in 583 $i."))
def missing_level(note: ActionNote) -> Faults:
    if not note.level:
        yield f'Add the level of "{note.action}" in $i: {", ".join(LEVELS)}.', show(note.field)


@on_review(Rule("review-level-unknown", "583 $i is not volume, issue or page level."))
def unknown_level(note: ActionNote) -> Faults:
    for text in note.texts_of("i"):
        if text.strip() and plain_term(text).replace(" ", "-") not in LEVELS:
            yield f"Change 583 $i to one of {', '.join(LEVELS)}.", text


@on_review(Rule("review-status-unknown", "583 $l is not a term for that kind of review."))
def unknown_status(note: ActionNote) -> Faults:
    for status in note.statuses:
        if status.term and not STATUS_TERMS[note.action].fullmatch(status.term):
            message = f"Use a term like {_EXAMPLES[note.action]} in 583 $l; details go in $z."
            yield message, status.term


@on_review(Rule("review-note-missing", "583 $l has no $z after it saying which volumes."))
def status_without_note(note: ActionNote) -> Faults:
    for status in note.statuses:
        if status.term and not any(status.notes) and not _NEEDS_NO_NOTE.match(status.term):
            yield f'Follow 583 $l "{status.term}" with a $z naming the volumes.', status.term


@on_review(Rule("review-status-missing", "A review's 583 $z has no $l before it."))
def note_without_status(note: ActionNote) -> Faults:
    for status in note.statuses:
        if not status.term and status.notes:
            yield "Put a status term in $l before this 583 $z.", status.notes[0]


def _needed_reviews(lhr: Subject) -> list[tuple[str, str, str]]:
    """The program, action and least level of each review that the commitments call for."""
    return [
        (program, f"{kind} reviewed", level)
        for program, reviews in lhr.config.programs.reviews.items()
        if plain_term(program) in lhr.programs
        for kind, level in reviews.items()
    ]


@on_committed_record(
    Rule("review-missing", "A program, such as WEST Gold, needs a review that is absent.")
)
def missing_review(lhr: Subject) -> Faults:
    for program, action, level in _needed_reviews(lhr):
        if action not in [note.action for note in lhr.notes]:
            yield f'{program} needs a 583 "{action}" at {level}. Add it once it is done.', program


@on_committed_record(
    Rule("review-level-low", "A review is less thorough than its program requires.")
)
def shallow_review(lhr: Subject) -> Faults:
    for program, action, level in _needed_reviews(lhr):
        done = [note.level for note in lhr.notes if note.action == action and note.level in LEVELS]
        if done and max(map(LEVELS.index, done)) < LEVELS.index(level):
            yield f'{program} needs "{action}" at {level}. Review again, or correct $i.', done[0]
