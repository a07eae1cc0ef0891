"""Format the answers to an offer, as a table or for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from sharedprint.analysis.offers import Answer
from sharedprint.analysis.query import Table, Value

# Each set of volumes: its name in `Comparison`, its column, and its label on a terminal.
_SETS = (
    ("fills_gaps", "needed_for_gaps", "Needed, to fill gaps"),
    ("extends", "needed_to_extend", "Needed, to extend the run"),
    ("kept", "already_kept", "Already kept"),
    ("to_check", "to_check", "To check"),
    ("not_committed", "no_commitment", "Under no commitment"),
    ("uncommitted", "held_uncommitted", "We hold uncommitted"),
)
# Columns that stay empty unless a partner source is configured, with their labels.
_ELSEWHERE = {
    "library_count": "Libraries that keep it",
    "last_copy": "Ours is the last copy",
    "kept_elsewhere": "Kept often enough",
    "fills_partner_gaps": "Fills a partner's gap",
}


def answer_table(answers: Iterable[Answer]) -> Table:
    header = ["line", "title", "issn", "oclc_number", "offered", "verdict"]
    header += [*(column for _, column, _ in _SETS), "our_title", "notes"]
    header += ["matched_on", *_ELSEWHERE]
    answers = iter(answers)
    first = list(islice(answers, 1))
    if first and first[0].offer.sheet:
        header.append("sheet")
    return Table(header, (_answer_row(answer)[: len(header)] for answer in chain(first, answers)))


def answer_lines(answers: Iterable[Answer]) -> Iterator[str]:
    verdicts: Counter[str] = Counter()
    labels = ["Offered", "Matched on", *(label for _, _, label in _SETS), *_ELSEWHERE.values()]
    width = max(map(len, labels))
    for answer in answers:
        offer = answer.offer
        verdicts[answer.verdict] += 1
        place = f"Sheet {offer.sheet}, line {offer.line}" if offer.sheet else f"Line {offer.line}"
        names = (answer.our_title or offer.title, offer.issn or offer.oclc_number)
        yield f"{', '.join(filter(None, (place, *names)))}: {answer.verdict}"
        values = [offer.statement, answer.matched_on, *_volumes(answer), *_elsewhere(answer)]
        for label, value in zip(labels, values, strict=True):
            if value not in ("", None):
                yield f"  {label:{width}}  {value}"
        yield from (f"  {note}" for note in answer.notes)
        yield ""
    counts = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(verdicts.items()))
    yield f"In all: {counts}." if counts else "The offer has no rows below its header."


def _answer_row(answer: Answer) -> list[Value]:
    offer = answer.offer
    cells: list[Value] = [offer.line, offer.title, offer.issn, offer.oclc_number, offer.statement]
    cells += [answer.verdict, *_volumes(answer), answer.our_title, " ".join(answer.notes)]
    cells += [answer.matched_on, *_elsewhere(answer), offer.sheet]
    return [None if cell == "" else cell for cell in cells]


def _volumes(answer: Answer) -> list[str]:
    sets = (getattr(answer.comparison, name) for name, _, _ in _SETS)
    return [volumes.display() for volumes in sets]


def _elsewhere(answer: Answer) -> list[Value]:
    if not (found := answer.elsewhere):
        return [None] * len(_ELSEWHERE)
    volumes = (found.last_copy.display(), found.kept_enough.display())
    return [found.library_count, *volumes, found.fills_text]
