"""Items from the table that comes with a week's files, and when one is unavailable."""

import re
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from sharedprint.config.model import Primo
from sharedprint.findings import Finding, Rule
from sharedprint.primo.statuses import read_statuses
from sharedprint.spreadsheets import BadRow, Row, has_columns, read_table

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

_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}
_FLAGS = dict.fromkeys(("y", "yes", "t", "true", "1", "-1", "x", "suppressed"), True)
_FLAGS |= dict.fromkeys(("n", "no", "f", "false", "0", ""), False)
# How database tools write an empty value.
_NULLS = frozenset({"NULL", "null", "(null)", "\\N", "NaN", "N/A", "n/a"})
_GROUPED_NUMBER = re.compile(r"[0-9]{1,3}(?:[,. '][0-9]{3})+")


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


def is_items_file(path: Path) -> bool:
    """Two of the required columns are enough, so that `read_items` can name the one it lacks."""
    return any(has_columns(path, pair, _ALIASES) for pair in combinations(REQUIRED_COLUMNS, 2))


def read_items(path: Path) -> Iterator[Item | ItemReject]:
    """One result for each row. An item with several statuses may have several rows."""
    for row in read_table(path, REQUIRED_COLUMNS, _ALIASES):
        item_id = ""
        try:
            item_id = _id(row, "item_id")
            yield _item(item_id, row)
        except BadRow as fault:
            yield ItemReject(row.line, item_id, fault.reason)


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
        holdings_id=_id(row, "holdings_id"),
        status=_text(row, "status"),
        enumeration=_text(row, "enumeration"),
        chronology=_text(row, "chronology"),
        year=_text(row, "year"),
        loan_count=_loans(row),
        is_suppressed=any(_flag(row, name) for name in SUPPRESSION_COLUMNS),
        operator=_last_change(row, "modify_operator_id", "create_operator_id"),
        happening_location=_last_change(row, "modify_location_id", "create_location_id"),
        holdings_operator=_text(row, "holdings_operator"),
        holdings_happening_location=_text(row, "holdings_happening_location"),
        bib_operator=_text(row, "bib_operator"),
        bib_happening_location=_text(row, "bib_happening_location"),
    )


def _text(row: Row, name: str) -> str:
    text = row[name]
    return "" if text in _NULLS else text


def _ungrouped(text: str) -> str:
    """A spreadsheet may show 520001 as 520,001."""
    return re.sub(r"[^0-9]", "", text) if _GROUPED_NUMBER.fullmatch(text) else text


def _id(row: Row, name: str) -> str:
    if text := _text(row, name):
        return _ungrouped(text)
    raise row.fault(f"the {name} is empty")


def _loans(row: Row) -> int:
    text = _ungrouped(_text(row, "loans")) or "0"
    if not (text.isdecimal() and len(text) <= 6):
        raise row.fault(
            f"the number of loans, {text[:40]!r}, is not a whole number under a million"
        )
    return int(text)


def _flag(row: Row, name: str) -> bool:
    text = _text(row, name)
    if text.lower() not in _FLAGS:
        raise row.fault(f"{name} is {text[:40]!r}, which is neither Y nor N")
    return _FLAGS[text.lower()]


def _last_change(row: Row, modified: str, created: str) -> str:
    """The creation counts only for an item that was never modified. No real id is 0."""
    text = _text(row, modified)
    return _text(row, created) if text in ("", "0") else text
