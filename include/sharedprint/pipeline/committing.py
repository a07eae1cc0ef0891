"""Turn a sheet of chosen holdings into records to load into the catalogue.

The warehouse is only read. It learns of the commitments when the catalogue exports them.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from sharedprint.atomic import atomic_file
from sharedprint.config import Config
from sharedprint.config.model import Source
from sharedprint.disclosure.live_copies import LiveCopy, copies_of
from sharedprint.disclosure.new_commitments import commit
from sharedprint.disclosure.new_notes import Choice, Refusal, Terms
from sharedprint.marc import iso2709
from sharedprint.marc.layouts.unfolding import swap_library_and_location
from sharedprint.marc.packing import unpack
from sharedprint.marc.record import Record
from sharedprint.pipeline.workspace import Workspace
from sharedprint.spreadsheets import BadRow, Row, read_table
from sharedprint.spreadsheets.reading import ungrouped
from sharedprint.warehouse.bulk import key_pages, key_table
from sharedprint.warehouse.keys import record_id_of, source_of

RECORDS, REPORT = "holdings.mrc", "report.json"

_REBUILT = (
    "The export may have only part of this holdings record, inside its bib. Load it with a merge"
    " rule that adds 561 and 583, and not as an overlay."
)
_FROM_KEY = "A spreadsheet had changed the holdings_id, so it was taken from the holdings_key."

_ALIASES = {"mfhd_id": "holdings_id", "holding_id": "holdings_id", "level": "review_level"}
_OPTIONAL = ("source", "holdings_key", *Choice._fields)
_SPREADSHEET_DIGITS = 15

_BIBS = (
    "SELECT h.bib_key FROM chosen CROSS JOIN live_holdings AS h WHERE h.holdings_id = chosen.key"
)
_IS_CHOSEN = "EXISTS (SELECT 1 FROM chosen WHERE chosen.key = h.holdings_id)"

# By holdings id. A bound-with is there once for each of its titles.
Copies = Mapping[str, list[LiveCopy]]


@dataclass
class Commitments:
    """What became of a sheet's rows. Two rows may commit different parts of one record."""

    columns: str
    records: dict[str, Record] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    # Where each record was first chosen in each way. A bound-with is a candidate under each title.
    places: dict[tuple[str, Choice], str] = field(default_factory=dict)

    def counts(self) -> dict[str, int]:
        outcomes = Counter(row["outcome"] for row in self.rows)
        counted = {name: outcomes[name] for name in ("committed", "reviewed", "refused")}
        return {"read": len(self.rows), **counted, "records": len(self.records)}


def commit_sheet(workspace: Workspace, sheet: Path, terms: Terms, out: Path) -> Commitments:
    table = read_table(sheet, ["holdings_id"], _ALIASES, optional=_OPTIONAL)
    result, rows = Commitments(table.description()), list(table)
    with workspace.reading() as connection:
        chosen = _chosen_copies(connection, rows)
    for row in rows:
        result.rows.append(_commit_row(chosen, workspace.config, terms, row, result))
    with atomic_file(out / RECORDS) as stream:
        for key, record in result.records.items():
            source = workspace.source(source_of(key))
            stream.write(iso2709.write(_as_catalogued(record, source)))
    report = {**result.counts(), "columns": result.columns, "rows": result.rows}
    with atomic_file(out / REPORT) as stream:
        stream.write(json.dumps(report, indent=2, ensure_ascii=False).encode())
    return result


def _as_catalogued(record: Record, source: Source) -> Record:
    if source.layout != "alma":
        return record
    values = [swap_library_and_location(v) if tag == "852" else v for tag, v in record.pairs()]
    return Record(record.leader, record.tags, values)


def _chosen_copies(connection: Connection, rows: Sequence[Row]) -> Copies:
    ids, found = set(), defaultdict(list)
    for row in rows:
        with suppress(BadRow):  # it is refused in its turn
            ids.add(_holdings_id(row))
    with key_table(connection, "chosen", []):
        if ids:
            connection.execute(text("INSERT INTO chosen VALUES (:id)"), [{"id": i} for i in ids])
        with key_table(connection, "due", [_BIBS]):
            for page in key_pages(connection, "due"):
                for copies in copies_of(connection, page, _IS_CHOSEN, "bib_key").values():
                    for copy in copies:
                        found[copy.holdings_id].append(copy)
    return found


def _commit_row(
    chosen: Copies, config: Config, terms: Terms, row: Row, result: Commitments
) -> dict[str, Any]:
    said: dict[str, Any] = {"sheet": row.sheet, "line": row.line, "source": "", "holdings_id": ""}
    try:
        said |= {"source": row["source"], "holdings_id": _holdings_id(row)}
        copies = _find(chosen, config, said["source"], said["holdings_id"], row["holdings_key"])
        key = copies[0].holdings_key
        record = result.records.get(key) or unpack(copies[0].marc)
        choice = Choice(*(row[name] for name in Choice._fields))
        if earlier := result.places.get((key, choice)):
            raise Refusal(f"it repeats {earlier}")
        committed = commit(record, copies, choice, terms, config)
    except (Refusal, BadRow) as error:
        reason = error.reason if isinstance(error, BadRow) else str(error)
        return said | {"outcome": "refused", "reason": reason}
    result.records[key] = committed.record
    result.places[key, choice] = row.place
    outcome = "reviewed" if committed.is_review_only else "committed"
    warnings = committed.warnings + [_REBUILT] * (
        config.source(copies[0].source).layout != "voyager"
    )
    if said["holdings_id"] != _shown_id(row):
        warnings.append(_FROM_KEY)
    return said | {"source": copies[0].source, "outcome": outcome, "warnings": warnings}


def _holdings_id(row: Row) -> str:
    """A spreadsheet drops leading zeros and rounds long ids, but leaves a holdings_key whole.

    An id that someone has changed to another is taken as it stands.
    """
    key = row["holdings_key"]
    whole = record_id_of(key) if key.count("|") >= 3 else ""
    if (shown := _shown_id(row)) is None:
        return whole or row["holdings_id"]
    if not (shown.isdecimal() and whole.isdecimal()):
        return shown
    unit = 10 ** max(len(whole.lstrip("0")) - _SPREADSHEET_DIGITS, 0)
    is_rounded = int(shown) % unit == 0 and abs(int(shown) - int(whole)) < unit
    return whole if is_rounded else shown


def _shown_id(row: Row) -> str | None:
    """None if it was rounded to the like of 2.28533E+16."""
    try:
        return ungrouped(row["holdings_id"])
    except BadRow:
        return None


def _find(
    chosen: Copies, config: Config, source: str, holdings_id: str, key: str
) -> list[LiveCopy]:
    own = [name for name, settings in config.sources.items() if not settings.partner]
    sources = [name for name in own if source.lower() in ("", name.lower())]
    if not holdings_id:
        raise Refusal("it has no holdings_id")
    if not sources:
        raise Refusal(f'"{source}" is not one of our own sources ({", ".join(own)})')
    copies = [copy for copy in chosen.get(holdings_id, ()) if copy.source in sources]
    if not copies:
        raise Refusal(f"the warehouse has no holdings record {holdings_id}")
    copies = [copy for copy in copies if copy.holdings_key == key] or copies
    if len(keys := sorted({copy.holdings_key for copy in copies})) > 1:
        advice = "name its source, or its holdings_key"
        raise Refusal(f"several holdings records have this id ({', '.join(keys)}); {advice}")
    return sorted(copies, key=lambda copy: copy.ordinal)
