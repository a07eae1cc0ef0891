"""Notice a 583 that was meant to say "committed to retain", and says it a little wrong."""

import re
from difflib import get_close_matches

from sharedprint.findings import Finding, Rule
from sharedprint.holdings.fields.actions import COMMITTED, ActionNote, action_notes, is_committed
from sharedprint.marc.record import Record

COMMITMENT_MISSPELT = Rule(
    "commitment-misspelt",
    '583 $a is nearly "committed to retain". The record is neither disclosed nor withdrawn.',
    "blocking",
)

_COMMITTING = ("committed", "commit", "commitment")
_RETAINING = ("retain", "retained", "retention")
# Any other word, such as "not" or "ended", may mean that the promise is over.
_NEUTRAL = frozenset(["to", "for", "will", "until"])


def check_spelling(record: Record) -> list[Finding]:
    """Beside a sound commitment such a 583 erases nothing, and gets `action-unknown` instead."""
    notes = [] if is_committed(record) else list(filter(_was_meant_to_commit, action_notes(record)))
    if not notes:
        return []
    message = f'Write 583 $a as "{COMMITTED}". If there is no such promise, remove the 583.'
    return [COMMITMENT_MISSPELT.finding(message, notes[0].action)]


def _was_meant_to_commit(note: ActionNote) -> bool:
    words = [word for word in re.findall(r"[^\W\d_]+", note.action) if word not in _NEUTRAL]
    if not words:
        return bool(note.programs and note.retain_until)
    if len(words) == 1 and _resembles(words[0], (*_COMMITTING, *_RETAINING)):
        # "Retained" alone is also an ordinary local note.
        return bool(note.programs or note.retain_until)
    has_both = all(any(_resembles(w, terms) for w in words) for terms in (_COMMITTING, _RETAINING))
    return (has_both and len(words) == 2) or _has_one_slip(note.action.replace(" ", ""))


def _resembles(word: str, terms: tuple[str, ...]) -> bool:
    """The first letter must agree: "uncommitted" is spelt much like "committed"."""
    alike = [term for term in terms if term[0] == word[0]]
    return bool(get_close_matches(word, alike, n=1, cutoff=0.8))


def _has_one_slip(letters: str) -> bool:
    """Whether one letter was dropped, added, changed or swapped, wherever the spaces fell."""

    def shortened(text: str) -> set[str]:
        return {text, *(text[:at] + text[at + 1 :] for at in range(len(text)))}

    right = COMMITTED.replace(" ", "")
    return len(letters) <= len(right) + 1 and not shortened(letters).isdisjoint(shortened(right))
