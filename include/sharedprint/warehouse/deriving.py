"""Derive the stage rows from the stored records: for a new piece, or all over again.

Both go through `stage_piece`, so a warehouse that was upgraded equals one that was loaded anew.
"""

import hashlib
import json
import logging
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sqlalchemy import Connection, select

from sharedprint.config import Config
from sharedprint.marc.packing import unpack
from sharedprint.parallel import Progress, ordered_map
from sharedprint.primo.items import Item, check_item, loss
from sharedprint.warehouse import acceptance, keys, loads, pieces, record_rows, settings
from sharedprint.warehouse.bulk import Rows, analyze, run, tables_in
from sharedprint.warehouse.database import hold_lock
from sharedprint.warehouse.pieces import Piece
from sharedprint.warehouse.tables import raw, stage
from sharedprint.warehouse.versions import add_findings

log = logging.getLogger(__name__)

# Pieces share this lock. Deriving everything again takes it alone.
STAGE_ROWS_LOCK = "stage rows"
PROGRESS_SECONDS = 5

_PAGE = 500
_SECTIONS_USED = {"retention", "programs", "collection"}
# Listed by exception, so that a new setting counts until somebody says that it need not.
_SOURCE_SETTINGS_NOT_USED = {
    "connection", "folder", "changes", "full", "items", "marker", "melvyl", "campus_symbol",
    "suppressed_locations", "suppressed_bib_ids", "suppressed_holdings_ids",
}  # fmt: skip
_RECORD_KINDS = {"bibs": "'bib'", "holdings": "'holdings'", "records": "'bib', 'holdings'"}

_RECORDS = "raw_record WHERE same_as IS NULL AND kind IN ({kinds})"
_ITEMS = "stage_item WHERE TRUE"
_COPY_RAW_FINDINGS = """
INSERT INTO stage_finding (version_id, ordinal, code, message, excerpt)
SELECT version_id, -1 - ordinal, code, message, excerpt FROM raw_finding AS f
WHERE version_id BETWEEN :first AND :last
  AND (SELECT 1 FROM {versions} AND version_id = f.version_id) IS NOT NULL
"""


def stage_piece(connection: Connection, config: Config, piece: Piece, progress: Progress) -> None:
    span = {"first": piece.first_version_id, "last": piece.last_version_id}
    if kinds := _RECORD_KINDS.get(piece.kind):
        records = _RECORDS.format(kinds=kinds)
        pages = _pages(
            connection, f"SELECT version_id, record_key, kind, marc FROM {records}", piece
        )
        for rows, count in ordered_map(partial(_read_records, config), pages):
            rows.insert(connection)
            progress(count)
        run(connection, _COPY_RAW_FINDINGS.format(versions=records), **span)
    if piece.kind in ("items", "records"):
        query = f"SELECT version_id, loss, {', '.join(Item._fields)} FROM {_ITEMS}"
        for page in _pages(connection, query, piece):
            _stage_items(connection, page)
            progress(len(page))
        run(connection, _COPY_RAW_FINDINGS.format(versions=_ITEMS), **span)


def fingerprint(config: Config, source: str) -> str:
    """A digest of the settings that go into reading and staging a source's records."""
    own = config.sources[source].model_dump(mode="json", exclude=_SOURCE_SETTINGS_NOT_USED)
    text = json.dumps([own, config.fingerprint(*_SECTIONS_USED)])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def loaded_sources(connection: Connection) -> list[str]:
    return sorted(connection.scalars(select(raw.load.c.source).distinct()))


def outdated_sources(connection: Connection, config: Config) -> list[str]:
    """The sources whose settings have changed since their records were staged."""
    return [
        source
        for source in loaded_sources(connection)
        if source in config.sources
        and settings.read(connection, f"staged {source}") != fingerprint(config, source)
    ]


def mark_current(connection: Connection, config: Config, source: str) -> None:
    settings.write(connection, f"staged {source}", fingerprint(config, source))


def derive_again(connection: Connection, config: Config, sources: Sequence[str]) -> None:
    """Stage every stored version of these sources anew, and choose the current ones again.

    The titles are not yet linked anew. `apply_policy` does that, once for both causes.
    """
    hold_lock(connection, STAGE_ROWS_LOCK)
    stored = loads.find_loads(connection, raw.load.c.source.in_(sources))
    count = "SELECT COUNT(*) FROM raw_record WHERE version_id BETWEEN :first AND :last"
    wholes = []
    for load in stored:
        versions = keys.version_range(load.load_id)
        records = run(connection, f"{count} AND same_as IS NULL", **versions).scalar_one()
        items = loads.counts_of(connection, load.load_id).item_count
        wholes.append(pieces.whole_load(load.load_id, records + items))
    total = sum(piece.record_count for piece in wholes)
    log.warning("Reading the %s stored records of %s again.", f"{total:,}", ", ".join(sources))
    progress = _logged_progress(total)
    for piece in wholes:
        for table in set(tables_in("stage")) - {stage.item.name}:
            delete = f"DELETE FROM {table} WHERE version_id BETWEEN :first AND :last"
            run(connection, delete, **keys.version_range(piece.load_id))
        stage_piece(connection, config, piece, progress)
        pieces.mark_staged(connection, piece.load_id)
    analyze(connection, *tables_in("stage"))
    acceptance.choose_anew(connection, config, stored)
    settings.write(connection, "policy", "")
    for source in sources:
        mark_current(connection, config, source)


def _logged_progress(total: int) -> Progress:
    done, logged = 0, time.monotonic()

    def advance(records: int) -> None:
        nonlocal done, logged
        done += records
        if time.monotonic() - logged >= PROGRESS_SECONDS:
            log.warning("Read %s of %s records.", f"{done:,}", f"{total:,}")
            logged = time.monotonic()

    return advance


def _pages(connection: Connection, query: str, piece: Piece) -> Iterator[list[tuple[Any, ...]]]:
    query += f" AND version_id BETWEEN :first AND :last ORDER BY version_id LIMIT {_PAGE}"
    first = piece.first_version_id
    while page := list(map(tuple, run(connection, query, first=first, last=piece.last_version_id))):
        yield page
        first = page[-1][0] + 1


def _read_records(config: Config, page: Sequence[tuple[Any, ...]]) -> tuple[Rows, int]:
    rows = Rows()
    for version_id, key, kind, marc in page:
        version = record_rows.Version(version_id, key, keys.source_of(key), unpack(marc))
        add_rows = record_rows.add_bib if kind == "bib" else record_rows.add_holdings
        if findings := add_rows(rows, version, config):
            add_findings(rows, stage.finding, version_id, findings)
    return rows, len(page)


def _stage_items(connection: Connection, page: Sequence[tuple[Any, ...]]) -> None:
    rows = Rows()
    for version_id, stored_loss, *values in page:
        item = Item(*values)
        add_findings(rows, stage.finding, version_id, check_item(item))
        if loss(item) != stored_loss:
            update = "UPDATE stage_item SET loss = :loss WHERE version_id = :version_id"
            run(connection, update, loss=loss(item), version_id=version_id)
    rows.insert(connection)
