"""Read an offer's spreadsheet, and lay the answers out. Every row gets one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from sharedprint.analysis.offers import Answer, Offer
from sharedprint.analysis.query import Table, Value
from sharedprint.marc.identifiers import normalize_issn, normalize_oclc_number
from sharedprint.spreadsheets import BadRow, Row, read_table

OTHER_HEADERS = {
    "issn": ("print_issn", "issn_print", "pissn", "issns", "022", "022a"),
    "oclc_number": ("oclc", "oclc_no", "oclc_num", "ocn", "oclc_control_number", "035", "035a"),
    "holdings": (
        "holdings_statement", "statement", "summary_holdings", "holdings_offered", "offered",
        "volumes_offered", "volumes", "coverage", "run", "866", "866a",
    ),
    "title": ("journal_title", "journal", "245"),
}  # fmt: skip
_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}
# What people type where there is no number.
_NO_NUMBER = re.compile(r"[-–—?]*|#?n/?a|nan|none|null|no issn", re.IGNORECASE)
_GROUPED_NUMBER = re.compile(r"[0-9]{1,3}(?:[,. '][0-9]{3})+")
_ISSN_DIGITS = re.compile(r"[0-9]{4,7}")
_ISSN_IN_TEXT = re.compile(r"[0-9]{4}\W{0,3}[0-9]{3}[0-9Xx]")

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
    return map(_offer, read_table(path, ["holdings"], _ALIASES, one_of=["issn", "oclc_number"]))


def _offer(row: Row) -> Offer:
    faults: list[str] = []

    def cell(name: str) -> str:
        try:
            return row[name]
        except BadRow as fault:
            faults.append(f"The row cannot be trusted: {fault.reason}.")
            return ""

    def number(name: str, label: str, read: Callable[[str], str | None]) -> str | None:
        if _NO_NUMBER.fullmatch(text := unicodedata.normalize("NFKC", cell(name))):
            return None
        if not (found := read(text)):
            faults.append(f"{text!r} is not one valid {label}.")
        return found

    issn = number("issn", "ISSN", _issn)
    oclc_number = number("oclc_number", "OCLC number", _oclc_number)
    title, statement = cell("title"), cell("holdings")
    if not (issn or oclc_number or faults):
        faults.append("The row has neither an ISSN nor an OCLC number.")
    return Offer(row.line, title, issn, oclc_number, statement, tuple(dict.fromkeys(faults)))


def _issn(text: str) -> str | None:
    """A spreadsheet takes an ISSN with no dash for a number, and drops its leading zeros."""
    if len(set(map(normalize_issn, _ISSN_IN_TEXT.findall(text)))) > 1:
        return None
    return normalize_issn(text.zfill(8) if _ISSN_DIGITS.fullmatch(text) else text)


def _oclc_number(text: str) -> str | None:
    digits = re.sub(r"\D", "", text) if _GROUPED_NUMBER.fullmatch(text) else text
    return normalize_oclc_number(digits.lstrip("#"))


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
