"""PAPR's collection analysis: the print journals that are not government documents.

Each symbol gets WEST's two files, `bib` and `holdings`, with what is not yet archived. The
`analysis` file has the same holdings records whole, and the committed ones too.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint import collection
from sharedprint.config import Config
from sharedprint.disclosure import commitments, ledger
from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import digest_of
from sharedprint.disclosure.lhr import Title, analysis_lhr, remainder_lhr
from sharedprint.disclosure.lhr.analysis_records import (
    analysis_bib,
    is_government_document,
    linked_to,
)
from sharedprint.disclosure.live_copies import LiveCopy, copies_of
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.findings import Rule
from sharedprint.holdings import Coverage
from sharedprint.marc import iso2709
from sharedprint.marc.record import Record
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import changes
from sharedprint.warehouse.bulk import Rows, page_rows

LEFT_OUT = Rule("analysis-left-out", "Journal holdings were left out of the collection analysis.")

_IS_JOURNAL = """NOT h.is_suppressed AND (
  h.is_serial OR (h.bib_version_id IS NULL AND (h.is_committed OR h.issn IS NOT NULL)))"""

_BIBS = (
    f"SELECT bib_key FROM live_holdings AS h WHERE {_IS_JOURNAL}",
    "SELECT scope_key FROM out_finding WHERE scope = :receiver",
)

# Two catalogues may use one 001, and a file that has both must tell them apart.
_EARLIER_NAMESAKES = """
SELECT own.bib_key, other.bib_key
FROM due CROSS JOIN live_title AS own CROSS JOIN live_title AS other
WHERE due.key BETWEEN :first AND :last AND own.bib_key = due.key
  AND other.bib_id = own.bib_id AND other.bib_key < own.bib_key
"""

# A file's symbol, and its type: bib, holdings or analysis.
FileKey = tuple[str, str]


class Journal(NamedTuple):
    bib_key: str
    copies: list[LiveCopy]
    # Added to its ids where an earlier bib has the same 001.
    id_suffix: str


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config, "papr", "collection")


def draft(comparison: Comparison) -> None:
    cadence = comparison.config.papr.analysis_cadence
    is_changed = comparison.unseen.everything or comparison.unseen.after < changes.latest_number(
        comparison.connection
    )
    if cadence == "never" or not is_changed:
        return
    if not comparison.is_due("", cadence):
        comparison.is_deferred = True
        return
    batch = comparison.draft("")
    _write_files(comparison, batch)
    batch.digest = digest_of(*(file.hash.digest() for _, file in sorted(batch.files.items())))
    last = ledger.last_batch(comparison.connection, comparison.receiver, "")
    if last and last.digest == batch.digest and not comparison.resend:
        comparison.drop("")


def _write_files(comparison: Comparison, batch: BatchDraft) -> None:
    counted = {"analysis": "holdings records", "holdings": "not archived", "bib": "bibs"}
    with comparison.due_keys(_BIBS) as pages:
        journals = (_journals(comparison.connection, page) for page in pages)
        for files, findings in ordered_map(
            partial(_build_page, comparison.config, comparison.today), journals
        ):
            for (symbol, kind), records in files.items():
                name = f"{symbol}.{comparison.config.papr.ils}.{kind}.{batch.batch_date:%Y%m%d}.mrc"
                batch.file(comparison.receiver, name).write(b"".join(records), len(records))
                batch.counts[counted[kind]] += len(records)
            findings.insert(comparison.connection)


def _journals(connection: Connection, page: Sequence[str]) -> list[Journal]:
    namesakes = page_rows(connection, _EARLIER_NAMESAKES, page)
    return [
        Journal(key, copies, f"-{len(namesakes[key]) + 1}" if key in namesakes else "")
        for key, copies in copies_of(connection, page, _IS_JOURNAL, "bib_key").items()
    ]


def _build_page(
    config: Config, today: date, journals: Sequence[Journal]
) -> tuple[Mapping[FileKey, list[bytes]], Rows]:
    files = defaultdict(list)
    findings = Rows()
    for bib_key, copies, id_suffix in journals:
        title = copies[0].title()
        if title.bib and is_government_document(title.bib):
            continue
        symbols_with_bib: set[str] = set()
        for copy in copies:
            try:
                records = _records(config, today, copy, title, id_suffix, symbols_with_bib)
                written = [(file, iso2709.write(record)) for file, record in records]
            except (iso2709.TooLong, _NoSymbol) as error:
                finding = LEFT_OUT.finding(f"The record is not in the analysis file: {error}.")
                place = ("papr-analysis", bib_key, bib_key, copy.holdings_key)
                add_findings(findings, *place, [finding])
                continue
            for (symbol, kind), marc in written:
                files[symbol, kind].append(marc)
                if kind == "bib":
                    symbols_with_bib.add(symbol)
    return files, findings


class _NoSymbol(Exception):
    """A copy whose location and source give no symbol has no file to go in."""


def _records(
    config: Config, today: date, copy: LiveCopy, title: Title, id_suffix: str, with_bib: set[str]
) -> Iterator[tuple[FileKey, Record]]:
    record = copy.record(config)
    if not collection.is_print(record, title.bib, copy.location_code, config):
        return
    campus = copy.primary_symbol(config) or copy.symbol
    if not campus:
        raise _NoSymbol("no symbol is configured for its location")
    title = title._replace(oclc_number=copy.oclc_number, issn=copy.issn)
    bib_id, suffix = f"{copy.bib_id}{id_suffix}", f"{copy.id_suffix}{id_suffix}"

    def linked(lhr: Record) -> Record:
        return linked_to(lhr, bib_id) if title.bib else lhr

    symbol = copy.symbol if copy.is_committed and copy.symbol else campus
    whole = linked(analysis_lhr(record, title, copy.placement(config, symbol), suffix))
    yield (symbol, "analysis"), whole
    if not copy.is_committed:
        yield (campus, "holdings"), whole
    elif rest := _not_archived(config, today, copy, record, title):
        lhr = remainder_lhr(record, rest, title, copy.placement(config, campus), suffix)
        yield (campus, "holdings"), linked(lhr.record)
    else:
        return
    if title.bib and campus not in with_bib:
        yield (campus, "bib"), analysis_bib(title.bib, bib_id)


def _not_archived(
    config: Config, today: date, copy: LiveCopy, record: Record, title: Title
) -> Coverage:
    """What a committed copy has under no promise in force. Nothing, if that is unsure."""
    semicolon_is_gap = config.sources[copy.source].semicolon_is_gap
    shelved = collection.Copy("", "", record, title.bib, semicolon_is_gap=semicolon_is_gap)
    shelf = collection.read_shelf(shelved, config, today)
    return Coverage() if shelf.is_unread else shelf.unpromised
