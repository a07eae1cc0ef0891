"""Items from the table that comes with a week's files, and when one is unavailable."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sharedprint.config.model import Primo
from sharedprint.findings import Finding, Rule
from sharedprint.primo.statuses import read_statuses
from sharedprint.spreadsheets import BadRow, Row, read_table
from sharedprint.spreadsheets.cells import flag_in, id_in, text_in
from sharedprint.spreadsheets.reading import columns_among, place_of, ungrouped

STATUS_UNKNOWN = Rule("item-status-unknown", "An item's status is empty, or not one of Voyager's.")

REQUIRED_COLUMNS = ("item_id", "holdings_id", "status")
SUPPRESSION_COLUMNS = ("suppressed", "holdings_suppressed", "bib_suppressed")
# The names in Voyager's own tables, and other likely ones.
OTHER_HEADERS = {
    "holdings_id": ("mfhd_id", "holding_id", "mfhd"),
    "status": ("item_status_desc", "item_status", "statuses"),
    "enumeration": ("item_enum", "enum"),
    "chronology": ("chron",),
    "loans": ("historical_charges", "loan_count", "historic_loans", "number_of_loans"),
    "suppressed": ("suppress_in_opac", "is_suppressed", "suppression", "suppress"),
    "holdings_suppressed": ("mfhd_suppressed", "mfhd_suppress_in_opac"),
    "bib_suppressed": ("bib_suppress_in_opac",),
    "modify_operator_id": ("modify_operator", "operator", "operator_id"),
    "create_operator_id": ("create_operator",),
    "modify_location_id": ("modify_location", "happening_location", "happening_location_id"),
    "create_location_id": ("create_location",),
    "holdings_operator": ("mfhd_operator", "holdings_operator_id", "mfhd_operator_id"),
    "holdings_happening_location": ("mfhd_happening_location",),
    "bib_operator": ("bib_operator_id",),
}
LOSSES_WORST_FIRST = ("withdrawn", "lost", "missing", "damaged")

_OPTIONAL_COLUMNS = (
    *(name for name in OTHER_HEADERS if name not in REQUIRED_COLUMNS),
    "year",
    "bib_happening_location",
)
_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}


class Item(NamedTuple):
    """Each operator and happening location is that of the record's last change."""

    item_id: str
    holdings_id: str
    status: str
    enumeration: str = ""
    chronology: str = ""
    year: str = ""
    loan_count: int = 0
    is_suppressed: bool = False
    operator: str = ""
    happening_location: str = ""
    holdings_operator: str = ""
    holdings_happening_location: str = ""
    bib_operator: str = ""
    bib_happening_location: str = ""


class ItemReject(NamedTuple):
    line: int
    item_id: str
    reason: str
    sheet: str = ""

    @property
    def place(self) -> str:
        return place_of(self.sheet, self.line)


def is_items_file(path: Path) -> bool:
    """Two of the required columns are enough, so that `read_items` can name the one it lacks."""
    return len(columns_among(path, REQUIRED_COLUMNS, _ALIASES)) >= 2


def read_items(path: Path, notes: list[Finding] | None = None) -> Iterator[Item | ItemReject]:
    """One result for each row. An item with several statuses may have several rows.

    Before the first, `notes` is told which sheets and columns are read.
    """
    table = read_table(path, REQUIRED_COLUMNS, _ALIASES, optional=_OPTIONAL_COLUMNS)
    if notes is not None:
        notes += table.findings()
    for row in table:
        item_id = ""
        try:
            item_id = id_in(row, "item_id")
            yield _item(item_id, row)
        except BadRow as fault:
            yield ItemReject(row.line, item_id, fault.reason, row.sheet)


def is_unavailable(item: Item, settings: Primo) -> bool:
    statuses, _ = read_statuses(item.status)
    places = (
        item.happening_location,
        item.holdings_happening_location,
        item.bib_happening_location,
    )
    operators = (item.operator, item.holdings_operator, item.bib_operator)
    return (
        any(status.is_unavailable for status in statuses)
        or item.is_suppressed
        or _any_excluded(places, settings.excluded_happening_locations)
        or _any_excluded(operators, settings.excluded_operators)
    )


def loss(item: Item) -> str | None:
    """What puts a commitment to this item at risk, if anything."""
    losses = {status.loss for status in read_statuses(item.status)[0]}
    return next((worst for worst in LOSSES_WORST_FIRST if worst in losses), None)


def check_item(item: Item) -> list[Finding]:
    known, unknown = read_statuses(item.status)
    if not known and not unknown:
        message = f"Item {item.item_id} has no status, so it counts as available; give it one."
        return [STATUS_UNKNOWN.finding(message)]
    return [
        STATUS_UNKNOWN.finding(
            f"Item {item.item_id} has a status that is not Voyager's, so it does not count "
            "against availability; export Voyager's own status.",
            text,
        )
        for text in unknown
    ]


def _any_excluded(values: tuple[str, ...], excluded: list[str]) -> bool:
    return any(
        value.casefold() == each.casefold() for each in excluded for value in values if value
    )


def _item(item_id: str, row: Row) -> Item:
    return Item(
        item_id=item_id,
        holdings_id=id_in(row, "holdings_id"),
        status=text_in(row, "status"),
        enumeration=text_in(row, "enumeration"),
        chronology=text_in(row, "chronology"),
        year=text_in(row, "year"),
        loan_count=_loans(row),
        is_suppressed=any(flag_in(row, name, "suppressed") for name in SUPPRESSION_COLUMNS),
        operator=_last_change(row, "modify_operator_id", "create_operator_id"),
        happening_location=_last_change(row, "modify_location_id", "create_location_id"),
        holdings_operator=text_in(row, "holdings_operator"),
        holdings_happening_location=text_in(row, "holdings_happening_location"),
        bib_operator=text_in(row, "bib_operator"),
        bib_happening_location=text_in(row, "bib_happening_location"),
    )


def _loans(row: Row) -> int:
    text = ungrouped(text_in(row, "loans")) or "0"
    if not (text.isdecimal() and len(text) <= 6):
        raise row.fault(
            f"the number of loans, {text[:40]!r}, is not a whole number under a million"
        )
    return int(text)


def _last_change(row: Row, modified: str, created: str) -> str:
    """The creation counts only for an item that was never modified. No real id is 0."""
    text = text_in(row, modified)
    return text_in(row, created) if text in ("", "0") else text
