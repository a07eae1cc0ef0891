"""Read an offer's spreadsheet. Every row makes an offer, with its faults if it has any."""

from collections.abc import Callable, Iterator
from operator import itemgetter
from pathlib import Path

from sharedprint.analysis.offers import Offer
from sharedprint.exports.titles import OTHER_HEADERS, issn_in, oclc_number_in, statement_in
from sharedprint.spreadsheets import BadRow, Row, read_table

_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}


def read_offers(path: Path) -> Iterator[Offer]:
    rows = read_table(path, ["holdings"], _ALIASES, ["issn", "oclc_number"], optional=["title"])
    rows.warn_if_partly_read()
    return (_offer(row, rows.has_several_sheets) for row in rows)


def _offer(row: Row, names_sheet: bool) -> Offer:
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
    sheet = row.sheet if names_sheet else ""
    return Offer(row.line, title, issn, oclc_number, statement, tuple(dict.fromkeys(faults)), sheet)
