"""Read a registry's own copy: LHRs as downloaded from OCLC, or PAPR's tab-delimited list."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from sharedprint.config import Config
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.marc.identifiers import (
    identifiers_of,
    issn_of,
    normalize_issn,
    normalize_oclc_number,
    oclc_number_of,
)
from sharedprint.marc.packing import pack
from sharedprint.marc.reading import read_file
from sharedprint.marc.record import Record
from sharedprint.spreadsheets import BadRow, Row, read_table
from sharedprint.spreadsheets.reading import columns_among, ungrouped

_NUMBERS = ("oclc_number", "issn")
_OPTIONAL = ("program", "retain_until")
_UNREADABLE = "unreadable, whose titles may seem to be missing"
_USUAL_HEADERS = {
    "OCLC Symbol": "symbol",
    "Institution Symbol": "symbol",
    "OCLC": "oclc_number",
    "OCN": "oclc_number",
    "Print ISSN": "issn",
    "Archived Holdings": "holdings",
    "Archiving Program": "program",
    "Retention Date": "retain_until",
    "Retention Period": "retain_until",
}


class Listed(NamedTuple):
    """A row of PAPR's list. The program and date are None if it has no such column."""

    statement: str
    program: str | None
    retain_until: str | None


class Holding(NamedTuple):
    """One of our symbols under a title's numbers, as the registry gives them."""

    symbol: str
    oclc_number: str | None
    issn: str | None


@dataclass
class Download:
    # Packed LHRs by their 001, so that a file given twice counts once; or rows.
    holdings: defaultdict[Holding, dict[object, bytes | Listed]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    # From the bibs that came among the LHRs: the numbers merged into each current one.
    former_numbers: dict[str, list[str]] = field(default_factory=dict)
    # What was read and not compared, by the reason.
    passed_over: Counter[str] = field(default_factory=Counter)
    is_list: bool = False
    # Those that a list names, in any library's rows.
    programs: set[str] = field(default_factory=set)


def read_download(
    paths: Sequence[Path], receiver: str, config: Config, own_symbols: Collection[str]
) -> Download:
    download = Download()
    symbols = {symbol.casefold(): symbol for symbol in own_symbols}
    aliases = _USUAL_HEADERS | {to: name for name, to in config.reconcile.papr_columns.items()}
    for path in paths:
        if not path.is_file():
            raise UsageError(f"There is no file {path}.")
        if receiver == "papr" and columns_among(path, ["symbol", "holdings", *_NUMBERS], aliases):
            _read_list(download, path, symbols, aliases)
        else:
            _read_lhrs(download, path, symbols, receiver)
    return download


def _read_lhrs(download: Download, path: Path, symbols: dict[str, str], receiver: str) -> None:
    is_marc = False
    for entry in read_file(path):
        if entry.is_truncated and is_marc:
            raise SharedPrintError(f"{path} is cut short, so titles would seem to be missing.")
        if entry.record is None:
            download.passed_over[_UNREADABLE] += 1
        elif entry.record.is_holdings:
            _add_lhr(download, entry.record, symbols)
        elif number := oclc_number_of(entry.record):
            former = (i for i in identifiers_of(entry.record) if i[::2] == ("oclc", "former"))
            download.former_numbers[number] = [identifier.value for identifier in former]
        is_marc |= entry.record is not None
    if not is_marc and path.stat().st_size:
        hint = ", nor the headers under [reconcile.papr_columns]" if receiver == "papr" else ""
        raise SharedPrintError(f"{path} has no MARC records{hint}.")


def _add_lhr(download: Download, lhr: Record, symbols: dict[str, str]) -> None:
    named = next(iter(lhr.subfields("852", "a")), "")
    symbol = symbols.get(named.strip(" .").casefold())
    number = oclc_number_of(lhr) or normalize_oclc_number(lhr.control("004") or "")
    if lhr.is_deleted:
        download.passed_over["marked as deleted"] += 1
    else:
        marc = pack(lhr)
        _add(download, symbol, number, issn_of(lhr), lhr.record_id or marc, marc)


def _read_list(
    download: Download, path: Path, symbols: dict[str, str], aliases: dict[str, str]
) -> None:
    download.is_list = True
    rows = read_table(path, ("symbol", "holdings"), aliases, _NUMBERS, _OPTIONAL)
    for row in rows:
        try:
            _add_row(download, row, symbols)
        except BadRow:
            download.passed_over[_UNREADABLE] += 1


def _add_row(download: Download, row: Row, symbols: dict[str, str]) -> None:
    cells = {name: row[name] for name in _OPTIONAL if name in row}
    listed = Listed(row["holdings"], cells.get("program"), cells.get("retain_until"))
    download.programs.update((listed.program or "").split(";"))
    number = normalize_oclc_number(ungrouped(row["oclc_number"]))
    symbol = symbols.get(row["symbol"].casefold())
    _add(download, symbol, number, normalize_issn(row["issn"]), listed, listed)


def _add(
    download: Download,
    symbol: str | None,
    number: str | None,
    issn: str | None,
    identity: object,
    item: bytes | Listed,
) -> None:
    if symbol is None:
        download.passed_over["of other libraries"] += 1
    elif not (number or issn):
        download.passed_over["with no OCLC number or ISSN"] += 1
    else:
        download.holdings[Holding(symbol, number, issn)][identity] = item
