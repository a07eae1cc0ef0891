"""Notice a 583 that was meant to say "committed to retain", and says it a little wrong."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from sharedprint.findings import Finding, Rule
from sharedprint.holdings.fields.actions import (
    COMMITTED,
    ActionNote,
    action_notes,
    is_committed,
    plain_term,
)
from sharedprint.marc.record import Record

COMMITMENT_MISSPELT = Rule(
    "commitment-misspelt",
    '583 $a is nearly "committed to retain". Receivers keep what they had until it is mended.',
    "blocking",
)

_COMMITTING = ("committed", "commit", "commitment")
_RETAINING = ("retain", "retained", "retention", "ret")
_FILLERS = frozenset(["to", "for", "will", "until"])
_SAYS_ENDED = re.compile(
    r"\b(?:no(?!\.| ?\d)|not|never|(?:un|de|non)-?com\w*|former|previous|was|were"
    r"|ended|ceased|lapsed"
    r"|(?:cancel|withdr|releas|revok|rescind|remov|expir|terminat|transfer|declin|propos)\w*)\b",
    re.IGNORECASE,
)


def check_spelling(record: Record, programs: Collection[str]) -> list[Finding]:
    """`programs` are the library's own. Naming one is what tells a promise from a local note."""
    for note in action_notes(record):
        if note.action != COMMITTED and (
            _garbles_the_phrase(note)
            or (_is_part_of_the_phrase(note, programs) and not is_committed(record))
        ):
            message = f'Write 583 $a as "{COMMITTED}". If there is no such promise, remove the 583.'
            return [COMMITMENT_MISSPELT.finding(message, note.action)]
    return []


def _garbles_the_phrase(note: ActionNote) -> bool:
    """One slip, or both of its main words in some form, as in "commit to retain (EAST)"."""
    if _has_one_slip(note.action.replace(" ", "")):
        return True
    words = _words(note)
    has_both = all(any(_resembles(w, terms) for w in words) for terms in (_COMMITTING, _RETAINING))
    return has_both and bool(note.programs or note.retain_until) and not _has_ended(note)


def _is_part_of_the_phrase(note: ActionNote, programs: Collection[str]) -> bool:
    """Such as "retained", or no $a at all."""
    is_part = all(_resembles(word, (*_COMMITTING, *_RETAINING)) for word in _words(note))
    is_ours = not set(map(plain_term, programs)).isdisjoint(map(plain_term, note.programs))
    return is_part and is_ours and not _has_ended(note)


def _words(note: ActionNote) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", note.action) if word not in _FILLERS]


def _has_ended(note: ActionNote) -> bool:
    return any(_SAYS_ENDED.search(text) for code, text in note.subfields if code in "alxz")


@lru_cache(maxsize=4096)
def _resembles(word: str, terms: tuple[str, ...]) -> bool:
    return bool(get_close_matches(word, terms, n=1, cutoff=0.8))


@lru_cache(maxsize=4096)
def _has_one_slip(letters: str) -> bool:
    """Whether one letter was dropped, added, changed or swapped, wherever the spaces fell."""

    def shortened(text: str) -> set[str]:
        return {text, *(text[:at] + text[at + 1 :] for at in range(len(text)))}

    right = COMMITTED.replace(" ", "")
    return len(letters) <= len(right) + 1 and not shortened(letters).isdisjoint(shortened(right))
