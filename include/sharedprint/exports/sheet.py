"""Make a spreadsheet's rows into the records that a catalogue would have exported."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from operator import itemgetter
from pathlib import Path

from sharedprint.config.model import Source
from sharedprint.exports import titles
from sharedprint.exports.fields import Fields, commitment_fields, data_field, holdings_fields
from sharedprint.findings import Finding
from sharedprint.marc.entry import Entry
from sharedprint.marc.identifiers import ISSN_INVALID
from sharedprint.marc.layouts.unfolding import holdings_leader, record_of
from sharedprint.marc.record import Record
from sharedprint.spreadsheets import BadRow, Row, read_table
from sharedprint.spreadsheets.cells import code_in, flag_in, id_in, text_in
from sharedprint.spreadsheets.reading import columns_among

OTHER_HEADERS = titles.OTHER_HEADERS | {
    "id": (
        "holdings_id", "holding_id", "mfhd_id", "mfhd", "record_id", "local_id", "row_id",
        "holdings_hrid", "record_number", "mms_id",
    ),
    "location": ("location_code", "shelving_location", "852b"),
    "call_number": ("call_no", "shelfmark"),
    "symbol": ("oclc_symbol", "institution_symbol", "library_symbol", "852a"),
    "format": ("medium", "carrier"),
    "gaps": ("lacks", "lacking", "missing", "missing_volumes", "missing_issues", "wanting"),
    "supplements": ("867",),
    "indexes": ("868",),
    "note": ("notes", "public_note"),
    "committed": ("commitment", "is_committed", "committed_to_retain", "retained", "583a"),
    "program": ("programs", "programme", "archiving_program", "retention_program", "583f"),
    "program_url": ("583u",),
    "commitment_date": ("committed_on", "date_committed", "583c"),
    "retain_until": (
        "retention_date", "retention_end", "retention_end_date", "retained_until", "until",
        "committed_until", "commitment_end", "end_date", "583d",
    ),
    "committed_volumes": ("volumes_committed", "committed_holdings", "5833"),
    "deleted": ("delete", "is_deleted"),
}  # fmt: skip
_ALIASES = {other: name for name, others in OTHER_HEADERS.items() for other in others}
_NUMBERS = ("issn", "oclc_number")
_BIB_LEADER = "00000nas a2200000ui 4500"
# The 003 for a source that accepts any, and names none.
_ORG_CODE = "sheet"


def is_holdings_sheet(path: Path) -> bool:
    """A table of items may have these columns too, but has one row for each item."""
    found = columns_among(path, ["holdings", *_NUMBERS, "item_id"], _ALIASES)
    return "item_id" not in found and bool(found)


def read_sheet(path: Path, source: Source) -> Iterator[Entry]:
    """A holdings record or a reject for each row, and a bib before the first row of each title."""
    # A registry's list of its members' holdings has no ids.
    required = ["holdings"] if source.partner else ["id", "holdings"]
    others = [name for name in OTHER_HEADERS if name not in (*required, *_NUMBERS)]
    optional = [name for name in others if name != "symbol" or source.partner]
    table = read_table(path, required, _ALIASES, _NUMBERS, optional)
    notes, sheet = table.findings(), _Sheet(source)
    for row in table:
        for entry in sheet.entries(row):
            if entry.record and notes:
                entry.findings, notes = [*notes, *entry.findings], []
            yield entry


class _Sheet:
    """Remembers the titles and ids that earlier rows had."""

    def __init__(self, source: Source) -> None:
        self._is_partner = source.partner
        self._org_code = source.default_org_code or next(iter(source.org_codes), _ORG_CODE)
        self._positions = count(1)
        self._bib_ids: set[str] = set()
        self._first_rows: dict[str, tuple[str, int]] = {}
        self._made_up: Counter[str] = Counter()

    def entries(self, row: Row) -> Iterator[Entry]:
        holdings_id = ""
        try:
            holdings_id = self._holdings_id(row)
            for record, findings in self._records(row, holdings_id):
                place = row.place if record.is_holdings else ""
                yield Entry(next(self._positions), record, b"", findings, row=place)
        except BadRow as fault:
            yield Entry(
                next(self._positions),
                None,
                row.as_found.encode(errors="replace"),
                reason=fault.reason,
                salvaged_id=holdings_id,
                row=row.place,
            )

    def _holdings_id(self, row: Row) -> str:
        """Partners' ids are unique only within each library, if they have any."""
        symbol = code_in(row, "symbol").upper() if self._is_partner else ""
        if "id" in row:
            return "-".join(filter(None, [symbol, " ".join(id_in(row, "id").split())]))
        bib_id, _ = _title_numbers(row, [])
        made_up = "-".join(filter(None, [symbol, bib_id, *code_in(row, "location").split()]))
        self._made_up[made_up] += 1
        return f"{made_up}-{self._made_up[made_up]}"

    def _records(self, row: Row, holdings_id: str) -> Iterator[tuple[Record, list[Finding]]]:
        findings: list[Finding] = []
        fields = self._identity(holdings_id)
        is_deleted = flag_in(row, "deleted", "deleted")
        if not is_deleted:
            if not any(text_in(row, name) for name in ("holdings", "supplements", "indexes")):
                raise row.fault("the row has no holdings statement")
            bib_id, numbers = _title_numbers(row, findings)
            # Before the row's other faults show, or a full load would take the title for deleted.
            if bib_id not in self._bib_ids:
                title = data_field("245", "00", [("a", text_in(row, "title"))])
                self._bib_ids.add(bib_id)
                yield record_of(_BIB_LEADER, [*self._identity(bib_id), *numbers, *title]), []
            fields += [("004", bib_id.encode()), *numbers]
            fields += holdings_fields(row, self._is_partner)
            fields += commitment_fields(row, self._is_partner)
        holdings = record_of(holdings_leader("y"), sorted(fields, key=itemgetter(0)))
        if is_deleted:
            holdings.mark_deleted()
        self._check_id(row, holdings)
        yield holdings, findings

    def _identity(self, record_id: str) -> Fields:
        return [("001", record_id.encode()), ("003", self._org_code.encode())]

    def _check_id(self, row: Row, holdings: Record) -> None:
        content = hash(tuple(holdings.values))
        place, first = self._first_rows.setdefault(holdings.record_id, (row.place, content))
        if first != content:
            raise row.fault(f"{place} has the id {holdings.record_id} too; give each row its own")


def _title_numbers(row: Row, findings: list[Finding]) -> tuple[str, Fields]:
    """The id of the row's bib, and its 022 and 035."""
    oclc_number, issn = titles.oclc_number_in(row), None
    try:
        issn = titles.issn_in(row)
    except BadRow as fault:
        if not oclc_number:
            raise
        findings.append(ISSN_INVALID.finding(f"{fault.reason}, so it was left out.", row["issn"]))
    if not (issn or oclc_number):
        raise row.fault("the row has neither an ISSN nor an OCLC number")
    numbers = data_field("022", "  ", [("a", issn or "")])
    numbers += data_field("035", "  ", [("a", f"(OCoLC){oclc_number}" if oclc_number else "")])
    return f"oclc-{oclc_number}" if oclc_number else f"issn-{issn}", numbers
