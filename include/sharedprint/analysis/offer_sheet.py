"""Read an offer's spreadsheet, and lay the answers out. Every row gets one."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from pathlib import Path

from sharedprint.analysis.offers import Answer, Offer
from sharedprint.analysis.query import Table, Value
from sharedprint.exports.titles import OTHER_HEADERS, issn_in, oclc_number_in, statement_in
from sharedprint.spreadsheets import BadRow, Row, read_table

_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}

# Each set of volumes: its name in `Answer`, its column, and its label on a terminal.
_SETS = (
    ("fills_gaps", "needed_for_gaps", "Needed, to fill gaps"),
    ("extends", "needed_to_extend", "Needed, to extend the run"),
    ("kept", "already_kept", "Already kept"),
    ("to_check", "to_check", "To check"),
    ("not_committed", "no_commitment", "Under no commitment"),
    ("uncommitted", "held_uncommitted", "We hold uncommitted"),
)


def read_offers(path: Path) -> Iterator[Offer]:
    rows = read_table(path, ["holdings"], _ALIASES, ["issn", "oclc_number"], optional=["title"])
    rows.warn_if_partly_read()
    return map(_offer, rows)


def _offer(row: Row) -> Offer:
    faults: list[str] = []

    def cell(read: Callable[[Row], str | None]) -> str | None:
        try:
            return read(row)
        except BadRow as fault:
            faults.append(f"The row cannot be trusted: {fault.reason}.")
            return None

    issn, oclc_number = cell(issn_in), cell(oclc_number_in)
    if not (issn or oclc_number or faults):
        faults.append("The row has neither an ISSN nor an OCLC number.")
    title = cell(itemgetter("title")) or ""
    statement = cell(statement_in) or cell(itemgetter("holdings")) or ""
    return Offer(row.line, title, issn, oclc_number, statement, tuple(dict.fromkeys(faults)))


def answer_table(answers: Iterable[Answer]) -> Table:
    header = ["line", "title", "issn", "oclc_number", "offered", "verdict"]
    header += [*(column for _, column, _ in _SETS), "our_title", "notes"]
    return Table(header, map(_answer_row, answers))


def _answer_row(answer: Answer) -> list[Value]:
    offer = answer.offer
    cells = [offer.title, offer.issn, offer.oclc_number, offer.statement, answer.verdict]
    cells += [getattr(answer, name).display() for name, _, _ in _SETS]
    cells += [answer.our_title, " ".join(answer.notes)]
    return [offer.line, *(cell or None for cell in cells)]


def answer_lines(answers: Iterable[Answer]) -> Iterator[str]:
    verdicts: Counter[str] = Counter()
    width = max(len(label) for _, _, label in _SETS)
    for answer in answers:
        offer = answer.offer
        verdicts[answer.verdict] += 1
        names = (answer.our_title or offer.title, offer.issn or offer.oclc_number)
        yield f"{', '.join(filter(None, (f'Line {offer.line}', *names)))}: {answer.verdict}"
        sets = [(label, getattr(answer, name).display()) for name, _, label in _SETS]
        for label, volumes in [("Offered", offer.statement), *sets]:
            if volumes:
                yield f"  {label:{width}}  {volumes}"
        yield from (f"  {note}" for note in answer.notes)
        yield ""
    counts = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(verdicts.items()))
    yield f"In all: {counts}." if counts else "The offer has no rows below its header."
