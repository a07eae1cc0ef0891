"""PAPR: a full extract of a symbol's LHRs, when any of them has changed and one is due."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import select

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.draft import Draft, Entry, Member, digest_of
from sharedprint.disclosure.job import Job
from sharedprint.disclosure.titles import LhrWriter
from sharedprint.marc.packing import unpack
from sharedprint.warehouse.bulk import page_rows
from sharedprint.warehouse.tables import out

_WITHDRAWN = Entry("withdrawn", is_withdrawn=True)

_LHRS = """
SELECT l.title_key, l.symbol, l.holdings_key, l.marc FROM due CROSS JOIN out_lhr AS l
WHERE due.key BETWEEN :first AND :last AND l.title_key = due.key AND NOT l.is_papr_blocked
ORDER BY l.title_key, l.holdings_key
"""


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config)


def draft(job: Job) -> None:
    commitments.refresh(job.connection, job.config, job.today)
    with job.due_keys(job.changed_titles()) as pages:
        for page in pages:
            lhrs = page_rows(job.connection, _LHRS, page)
            entries = job.entries(page)
            for title_key in page:
                _compare(job, title_key, lhrs.get(title_key, ()), entries[title_key])
    for symbol, batch in list(job.drafts.items()):
        if job.is_due(symbol, job.config.papr.cadence):
            _write_extract(job, batch)
        else:
            job.drop(symbol)
            job.is_deferred = True


def _compare(job: Job, title_key: str, rows: Sequence[Any], sent: dict[str, Entry]) -> None:
    by_symbol = defaultdict(list)
    for row in rows:
        by_symbol[row.symbol].append(row)
    in_force = {symbol for symbol, entry in sent.items() if not entry.is_withdrawn}
    for symbol in sorted(by_symbol.keys() | in_force):
        own = by_symbol[symbol]
        members = frozenset(Member(row.holdings_key, title_key) for row in own)
        content = (part for row in own for part in (row.holdings_key.encode(), row.marc))
        entry = Entry(digest_of(*content), members) if own else _WITHDRAWN
        if job.is_news(sent.get(symbol), entry):
            job.draft(symbol).record(title_key, sent.get(symbol), entry)


def _write_extract(job: Job, batch: Draft) -> None:
    settings = job.config.papr
    name = f"{batch.symbol}.{settings.ils}.archived.{batch.batch_date:%Y%m%d}.mrc"
    file = batch.file("papr", name, is_uploadable=bool(settings.connection))
    lhr = out.lhr.c
    query = select(lhr.holdings_key, lhr.marc).where(
        lhr.symbol == batch.symbol, ~lhr.is_papr_blocked
    )
    query = query.order_by(lhr.title_key, lhr.holdings_key).execution_options(yield_per=2_000)
    writer = LhrWriter()
    for holdings_key, marc in job.connection.execute(query):
        file.write(writer.write(unpack(marc), holdings_key))
    batch.counts["LHRs"] = file.record_count
    if not file.record_count:
        batch.notes.add(f"The extract is empty: tell PAPR that {batch.symbol} has no commitments.")
