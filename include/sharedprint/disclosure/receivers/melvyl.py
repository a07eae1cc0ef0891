"""Melvyl: each touched bib, completed with all its live holdings, combined and converted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Literal, NamedTuple

from sharedprint.config import Config
from sharedprint.disclosure.draft import Draft, DraftFile, Entry
from sharedprint.disclosure.job import Job, add_findings
from sharedprint.findings import Finding, Rule
from sharedprint.marc.packing import unpack
from sharedprint.melvyl.combine import NO_BIB, NO_HOLDINGS, combine_group
from sharedprint.melvyl.convert import Conversion, Converter
from sharedprint.melvyl.rejects import reject_marc
from sharedprint.parallel import ordered_map
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import Rows, page_rows, run
from sharedprint.warehouse.loads import Load, find_loads
from sharedprint.warehouse.tables import raw

REJECTED = Rule("melvyl-rejected", "A bib could not be converted, so Melvyl did not get it.")

_DELETED = "deleted"

# A bib whose every load is withdrawn has no current version, but its delete needs one.
_BIBS = """
SELECT due.key, r.marc, f.name, r.position, live.is_live, live.is_live IS NOT NULL AND r.is_deleted,
  t.is_suppressed, e.digest
FROM due
LEFT JOIN live_record AS live ON live.record_key = due.key
LEFT JOIN live_title AS t ON t.bib_key = due.key
LEFT JOIN ledger_entry AS e ON e.receiver = 'melvyl' AND e.entry_key = due.key
LEFT JOIN raw_record AS r ON r.kind = 'bib' AND r.version_id = COALESCE(
  live.version_id, (SELECT MAX(version_id) FROM raw_record WHERE record_key = e.entry_key))
LEFT JOIN raw_file AS f ON f.file_id = r.file_id
WHERE due.key BETWEEN :first AND :last
"""

_HOLDINGS = """
SELECT due.key, r.marc, f.name, r.position, h.is_suppressed
FROM due CROSS JOIN live_holdings AS h CROSS JOIN raw_record AS r CROSS JOIN raw_file AS f
WHERE due.key BETWEEN :first AND :last AND h.bib_key = due.key
  AND r.version_id = h.version_id AND f.file_id = r.file_id
ORDER BY due.key, f.file_date, f.name, r.position, h.holdings_key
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
    task: Literal["convert", "delete", "no bib", "no holdings"]
    bib: Stored | None
    holdings: list[Stored]
    sent_digest: str | None


@dataclass
class Converted:
    """A page's share of the three files, and of the ledger."""

    records: defaultdict[str, list[bytes]] = field(default_factory=lambda: defaultdict(list))
    digests: list[tuple[str, str | None, str]] = field(default_factory=list)
    findings: Rows = field(default_factory=Rows)


def fingerprint(config: Config) -> str:
    return f"{config.fingerprint('sources')} {Converter(config, date.min).fingerprint}"


def draft(job: Job) -> None:
    for name, source in job.config.sources.items():
        if source.melvyl:
            _draft_source(job, name)


def _draft_source(job: Job, source: str) -> None:
    batch = job.draft(source, source)
    loads = _fresh_loads(job, source)
    file_date = loads[-1].file_date if loads else batch.batch_date
    converter = Converter(job.config, file_date, source=source)
    with job.due_keys(_touched_bibs(job, source)) as pages:
        groups = (list(_groups(job, page)) for page in pages)
        for converted in ordered_map(partial(_convert_page, converter, job.resend), groups):
            _take(batch, converted)
            converted.findings.insert(job.connection)
    for marc in _staging_rejects(job, loads):
        _file(batch, "rejects").write(marc)
    if batch.files:
        for kind in ("load", "errors", "rejects"):
            batch.counts[f"records in {kind}"] = _file(batch, kind).record_count


def _fresh_loads(job: Job, source: str) -> list[Load]:
    """Those accepted since the last batch."""
    load = raw.load.c
    fresh = (load.status == "accepted", load.change_number > job.unseen.after)
    return find_loads(job.connection, load.source == source, *fresh)


def _touched_bibs(job: Job, source: str) -> list[str]:
    # A source's name is only letters, digits, - and _.
    own = "BETWEEN '{first_key}' AND '{last_key}'".format(**keys.source_range(source))
    if not job.unseen.everything:
        return [f"{job.unseen.query('bib_key')} AND bib_key {own}"]
    return [
        f"SELECT record_key FROM live_record WHERE record_key {own} AND record_key LIKE '%|b|%'",
        f"SELECT bib_key FROM live_holdings WHERE bib_key {own}",
        f"SELECT entry_key FROM ledger_entry WHERE receiver = :receiver AND entry_key {own}",
        f"SELECT scope_key FROM out_finding WHERE scope = :receiver AND scope_key {own}",
    ]


def _groups(job: Job, page: Sequence[str]) -> Iterator[Group]:
    bibs = page_rows(job.connection, _BIBS, page)
    holdings = page_rows(job.connection, _HOLDINGS, page)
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
            has_lost_them = run(job.connection, _HAD_HOLDINGS, bib_key=bib_key).first()
            yield Group(bib_key, "delete" if has_lost_them else "no holdings", bib, [], sent)
        elif shown:
            yield Group(bib_key, "no bib", None, shown, sent)


def _convert_page(converter: Converter, resend: bool, groups: Sequence[Group]) -> Converted:
    converted = Converted()
    for group in groups:
        if group.bib is None:
            converted.records["rejects"] += [_reject(each, NO_BIB) for each in group.holdings]
        else:
            findings = _convert(converter, resend, group, group.bib, converted)
            if findings:
                add_findings(
                    converted.findings, "melvyl", group.bib_key, group.bib_key, None, findings
                )
    return converted


def _convert(
    converter: Converter, resend: bool, group: Group, bib: Stored, converted: Converted
) -> list[Finding]:
    record = unpack(bib.marc)
    if group.task == "convert":
        record = combine_group(record, [unpack(each.marc) for each in group.holdings])
        conversion = converter.convert(record)
    elif group.task == "delete":
        conversion = converter.convert_delete(record)
    else:
        conversion = Conversion(reason=NO_HOLDINGS)
    if conversion.marc is None:
        reject = reject_marc(record, conversion.reason, file=bib.file, position=bib.position)
        converted.records["rejects"].append(reject)
        return [REJECTED.finding(f"Melvyl did not get this record: {conversion.reason}.")]
    digest = _DELETED if group.task == "delete" else conversion.digest.hex()
    if resend or digest != group.sent_digest:
        converted.digests.append((group.bib_key, group.sent_digest, digest))
        converted.records["load"].append(conversion.marc)
        if conversion.errors:
            converted.records["errors"].append(conversion.marc)
    return conversion.errors


def _reject(stored: Stored, reason: str) -> bytes:
    return reject_marc(unpack(stored.marc), reason, file=stored.file, position=stored.position)


def _take(batch: Draft, converted: Converted) -> None:
    for kind, records in converted.records.items():
        _file(batch, kind).write(b"".join(records), len(records))
    for bib_key, sent, digest in converted.digests:
        before = Entry(sent, is_withdrawn=sent == _DELETED) if sent else None
        batch.record(bib_key, before, Entry(digest, is_withdrawn=digest == _DELETED))


def _staging_rejects(job: Job, loads: Sequence[Load]) -> Iterator[bytes]:
    for load in loads:
        rejects = run(job.connection, _STAGING_REJECTS, **keys.version_range(load.load_id))
        for marc, reason, file, position, record_id in rejects:
            record = unpack(marc) if marc else None
            yield reject_marc(record, reason, file=file, position=position, record_id=record_id)


def _file(batch: Draft, kind: str) -> DraftFile:
    return batch.file("melvyl", f"{batch.symbol}.{batch.batch_date:%Y%m%d}.{kind}.mrc")
