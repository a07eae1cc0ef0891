"""Melvyl: each touched bib, completed with all its live holdings, combined and converted.

The DAG combines into a folder, and converts from it in a second task. The commands do both at once.
"""

import pickle
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from sharedprint.atomic import atomic_file
from sharedprint.config import Config
from sharedprint.disclosure import ledger
from sharedprint.disclosure.batch_draft import BatchDraft, DraftFile
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import Entry, digest_of
from sharedprint.disclosure.out_findings import add_findings
from sharedprint.findings import Finding, Rule
from sharedprint.marc.packing import unpack
from sharedprint.marc.record import Record
from sharedprint.melvyl.combine import NO_BIB, NO_HOLDINGS, combine_group
from sharedprint.melvyl.convert import Conversion, Converter
from sharedprint.melvyl.rejects import reject_marc
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import changes, keys
from sharedprint.warehouse.bulk import Rows, key_pages, key_table, page_rows, run
from sharedprint.warehouse.loads import Load, find_loads
from sharedprint.warehouse.tables import raw

REJECTED = Rule("melvyl-rejected", "A bib could not be converted, so Melvyl did not get it.")

_DELETED = "deleted"

Task = Literal["convert", "delete", "no bib", "no holdings"]

# A bib whose every load is withdrawn has no current version, but its delete needs one.
_BIBS = """
SELECT due.key, r.marc, f.name, came.position, live.is_live,
  live.is_live IS NOT NULL AND came.is_deleted, t.is_suppressed, e.digest
FROM due
LEFT JOIN live_record AS live ON live.record_key = due.key
LEFT JOIN live_title AS t ON t.bib_key = due.key
LEFT JOIN ledger_entry AS e ON e.receiver = 'melvyl' AND e.entry_key = due.key
LEFT JOIN raw_record AS came ON came.version_id = COALESCE(
  live.newest_id, (SELECT MAX(version_id) FROM raw_record WHERE record_key = e.entry_key))
LEFT JOIN raw_record AS r ON r.kind = 'bib'
  AND r.version_id = COALESCE(came.same_as, came.version_id)
LEFT JOIN raw_file AS f ON f.file_id = came.file_id
WHERE due.key BETWEEN :first AND :last
"""

# Only the links that an 004 makes. A record that came unchanged is placed by its newest coming.
_HOLDINGS = """
SELECT due.key, r.marc, f.name, came.position, h.is_suppressed
FROM due CROSS JOIN live_holdings AS h CROSS JOIN raw_record AS r CROSS JOIN live_record AS live
CROSS JOIN raw_record AS came CROSS JOIN raw_file AS f
WHERE due.key BETWEEN :first AND :last AND h.bib_key = due.key AND r.version_id = h.version_id
  AND live.record_key = h.holdings_key AND came.version_id = live.newest_id
  AND f.file_id = came.file_id AND (h.ordinal = 0 OR EXISTS (
    SELECT 1 FROM stage_link AS k WHERE k.version_id = h.version_id AND k.bib_key = h.bib_key))
ORDER BY due.key, f.file_date, f.name, came.position, h.holdings_key
"""

_HAD_HOLDINGS = """
SELECT 1 FROM stage_link AS k CROSS JOIN raw_record AS r CROSS JOIN raw_load AS l
WHERE k.bib_key = :bib_key AND r.version_id = k.version_id
  AND l.load_id = r.load_id AND l.status = 'accepted' LIMIT 1
"""

_STAGING_REJECTS = """
SELECT r.marc, r.reason, f.name, r.position, r.record_id
FROM raw_reject AS r JOIN raw_file AS f USING (file_id)
WHERE r.version_id BETWEEN :first AND :last AND f.role <> 'items' ORDER BY r.version_id
"""


class Stored(NamedTuple):
    marc: bytes
    file: str
    position: int


class Group(NamedTuple):
    bib_key: str
    task: Task
    bib: Stored | None
    holdings: list[Stored]
    sent_digest: str | None


class Combined(NamedTuple):
    """A bib with its holdings; or a bib or holdings record that has to go alone."""

    bib_key: str
    task: Task
    record: Record
    file: str
    position: int
    sent_digest: str | None


@dataclass
class Converted:
    """A page's share of the three files, and of the ledger."""

    records: defaultdict[str, list[bytes]] = field(default_factory=lambda: defaultdict(list))
    digests: list[tuple[str, str | None, str]] = field(default_factory=list)
    findings: Rows = field(default_factory=Rows)


def fingerprint(config: Config) -> str:
    return f"{config.fingerprint('sources')} {Converter(config, date.min).fingerprint}"


def combine(comparison: Comparison, parent: Path) -> tuple[Path, int]:
    """Write each source's combined records in a new folder. Gives it, and how many there are."""
    folder, count = parent / _state(comparison), 0
    connection = comparison.connection
    for source in _sources(comparison.config):
        due = key_table(connection, "due", _touched_bibs(comparison, source), receiver="melvyl")
        with due, atomic_file(folder / source) as stream:
            groups = (list(_groups(comparison, page)) for page in key_pages(connection, "due"))
            for records in ordered_map(_combine_page, groups):
                pickle.dump(records, stream)
                count += len(records)
    return folder, count


def draft(comparison: Comparison, folder: Path | None = None) -> None:
    """Convert what `combine` left in the folder. If that is gone or out of date, combine anew."""
    if folder and folder.name != _state(comparison):
        folder = None
    for source in _sources(comparison.config):
        _draft_source(comparison, source, folder / source if folder else None)


def _sources(config: Config) -> list[str]:
    return [name for name, source in config.sources.items() if source.melvyl and not source.partner]


def _state(comparison: Comparison) -> str:
    """Names all that combined records depend on: the policy, the warehouse and the ledger."""
    connection = comparison.connection
    sent = [ledger.last_batch(connection, "melvyl", name) for name in _sources(comparison.config)]
    numbers = (changes.latest_number(connection), [last and last.batch_id for last in sent])
    return digest_of(repr((comparison.fingerprint, comparison.unseen, numbers)).encode())


def _draft_source(comparison: Comparison, source: str, combined: Path | None) -> None:
    batch = comparison.draft(source, source)
    loads = _fresh_loads(comparison, source)
    file_date = loads[-1].file_date if loads else batch.batch_date
    converter = Converter(comparison.config, file_date, source=source)
    convert = partial(_convert_page, converter, batch.is_resend)
    with comparison.due_keys(_touched_bibs(comparison, source)) as pages:
        if combined and combined.is_file():
            results = ordered_map(convert, _read_combined(combined))
        else:
            groups = (list(_groups(comparison, page)) for page in pages)
            results = ordered_map(partial(_combine_and_convert, convert), groups)
        for converted in results:
            _take(batch, converted)
            converted.findings.insert(comparison.connection)
    for marc in _staging_rejects(comparison, loads):
        _file(batch, "rejects").write(marc)
    if batch.files:
        for kind in ("load", "errors", "rejects"):
            batch.counts[f"records in {kind}"] = _file(batch, kind).record_count


def _fresh_loads(comparison: Comparison, source: str) -> list[Load]:
    """Those accepted since the last batch."""
    load = raw.load.c
    fresh = (load.status == "accepted", load.change_number > comparison.unseen.after)
    return find_loads(comparison.connection, load.source == source, *fresh)


def _touched_bibs(comparison: Comparison, source: str) -> list[str]:
    # A source's name is only letters, digits, - and _.
    own = "BETWEEN '{first_key}' AND '{last_key}'".format(**keys.source_range(source))
    if not comparison.unseen.everything:
        return [f"{comparison.unseen.query('bib_key')} AND bib_key {own}"]
    return [
        f"SELECT record_key FROM live_record WHERE record_key {own} AND record_key LIKE '%|b|%'",
        f"SELECT bib_key FROM live_holdings WHERE bib_key {own}",
        f"SELECT entry_key FROM ledger_entry WHERE receiver = :receiver AND entry_key {own}",
        f"SELECT scope_key FROM out_finding WHERE scope = :receiver AND scope_key {own}",
    ]


def _groups(comparison: Comparison, page: Sequence[str]) -> Iterator[Group]:
    bibs = page_rows(comparison.connection, _BIBS, page)
    holdings = page_rows(comparison.connection, _HOLDINGS, page)
    for bib_key in page:
        _, marc, file, position, is_live, is_deleted, is_suppressed, sent = bibs[bib_key][0]
        bib = Stored(marc, file, position) if marc else None
        rows = holdings.get(bib_key, ())
        shown = [Stored(*row[1:4]) for row in rows if not row[4]]
        if bib and is_live and shown:
            yield Group(bib_key, "convert", bib, shown, sent)
        elif bib and (sent or is_deleted):
            yield Group(bib_key, "delete", bib, [], sent)
        elif bib and is_live and not (is_suppressed or rows):
            # Melvyl may have had the bib since before this ledger began.
            has_lost_them = run(comparison.connection, _HAD_HOLDINGS, bib_key=bib_key).first()
            yield Group(bib_key, "delete" if has_lost_them else "no holdings", bib, [], sent)
        elif shown:
            yield Group(bib_key, "no bib", None, shown, sent)


def _combine_page(groups: Sequence[Group]) -> list[Combined]:
    records = []
    for bib_key, task, bib, holdings, sent in groups:
        for marc, file, position in [bib] if bib else holdings:
            record = unpack(marc)
            if task == "convert":
                record = combine_group(record, [unpack(each.marc) for each in holdings])
            records.append(Combined(bib_key, task, record, file, position, sent))
    return records


def _read_combined(path: Path) -> Iterator[list[Combined]]:
    with path.open("rb") as stream:
        while stream.peek(1):
            yield pickle.load(stream)


def _combine_and_convert(
    convert: Callable[[Sequence[Combined]], Converted], groups: Sequence[Group]
) -> Converted:
    return convert(_combine_page(groups))


def _convert_page(converter: Converter, resend: bool, records: Sequence[Combined]) -> Converted:
    converted = Converted()
    for each in records:
        if findings := _convert(converter, resend, each, converted):
            add_findings(converted.findings, "melvyl", each.bib_key, each.bib_key, None, findings)
    return converted


def _convert(
    converter: Converter, resend: bool, combined: Combined, converted: Converted
) -> list[Finding]:
    bib_key, task, record, file, position, sent_digest = combined
    if task == "convert":
        conversion = converter.convert(record)
    elif task == "delete":
        conversion = converter.convert_delete(record)
    else:
        conversion = Conversion(reason=NO_BIB if task == "no bib" else NO_HOLDINGS)
    if conversion.marc is None:
        reject = reject_marc(record, conversion.reason, file=file, position=position)
        converted.records["rejects"].append(reject)
        message = f"Melvyl did not get this record: {conversion.reason}."
        # Holdings with no bib have a finding already, from staging.
        return [] if task == "no bib" else [REJECTED.finding(message)]
    digest = _DELETED if task == "delete" else conversion.digest.hex()
    if resend or digest != sent_digest:
        converted.digests.append((bib_key, sent_digest, digest))
        converted.records["load"].append(conversion.marc)
        if conversion.errors:
            converted.records["errors"].append(conversion.marc)
    return conversion.errors


def _take(batch: BatchDraft, converted: Converted) -> None:
    for kind, records in converted.records.items():
        _file(batch, kind).write(b"".join(records), len(records))
    for bib_key, sent, digest in converted.digests:
        before = Entry(sent, is_withdrawn=sent == _DELETED) if sent else None
        batch.record(bib_key, before, Entry(digest, is_withdrawn=digest == _DELETED))


def _staging_rejects(comparison: Comparison, loads: Sequence[Load]) -> Iterator[bytes]:
    for load in loads:
        rejects = run(comparison.connection, _STAGING_REJECTS, **keys.version_range(load.load_id))
        for marc, reason, file, position, record_id in rejects:
            record = unpack(marc) if marc else None
            yield reject_marc(record, reason, file=file, position=position, record_id=record_id)


def _file(batch: BatchDraft, kind: str) -> DraftFile:
    return batch.file("melvyl", f"{batch.symbol}.{batch.batch_date:%Y%m%d}.{kind}.mrc")
