"""PAPR: a full extract of a symbol's LHRs, when any of them has changed and one is due.

What an extract leaves out is withdrawn. So a commitment that cannot be sent as it is now goes in
as it was last sent.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from sqlalchemy import select

from sharedprint.config import Config
from sharedprint.disclosure import commitments
from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import (
    WITHDRAWN,
    Entries,
    Entry,
    Member,
    digest_of,
    lhrs_in,
    pack_lhrs,
)
from sharedprint.disclosure.live_copies import LhrWriter
from sharedprint.disclosure.moves import BLOCKED, Destination, Moves, Place, plan_moves
from sharedprint.disclosure.receivers.papr_upgrade import recall_last_extracts
from sharedprint.findings import Rule
from sharedprint.marc.packing import unpack
from sharedprint.warehouse.bulk import Rows, page_rows
from sharedprint.warehouse.tables import out

HELD_BACK = Rule(
    "papr-held-back", "PAPR keeps a commitment's last good LHR, because today's cannot be sent."
)

_LHRS = """
SELECT l.title_key, l.symbol, l.holdings_key, l.is_papr_blocked, l.marc
FROM due CROSS JOIN out_lhr AS l
WHERE due.key BETWEEN :first AND :last AND l.title_key = due.key AND l.symbol <> ''
"""

# For each symbol: the title key, holdings key and packed LHR of each commitment that stays.
Staying = defaultdict[str, list[tuple[str, str, bytes]]]


def fingerprint(config: Config) -> str:
    return commitments.fingerprint(config)


def draft(comparison: Comparison) -> None:
    commitments.refresh(comparison.connection, comparison.config, comparison.today)
    if comparison.is_upgraded:
        recall_last_extracts(comparison.connection, comparison.home)
    is_due = cache(partial(comparison.is_due, cadence=comparison.config.papr.cadence))
    due = comparison.changed_titles()
    moves = plan_moves(comparison, due, partial(_destinations, comparison, is_due))
    staying: Staying = defaultdict(list)
    with comparison.due_keys(due) as pages:
        for page in pages:
            _compare_page(comparison, page, moves, staying)
    moves.order_batches()
    for symbol, batch in list(comparison.drafts.items()):
        if is_due(symbol):
            _write_extract(comparison, batch, staying[symbol])
        else:
            comparison.drop(symbol)
            comparison.is_deferred = True


def _destinations(
    comparison: Comparison, is_due: Callable[[str], bool], page: Sequence[str], entries: Entries
) -> Iterator[Destination]:
    for title_key, rows in page_rows(comparison.connection, _LHRS, page).items():
        for _, symbol, holdings_key, is_blocked, _ in rows:
            member, sent = Member(holdings_key, title_key), entries[title_key].get(symbol)
            is_early = not (is_due(symbol) or (sent and member in sent.members))
            waiting = f"the next extract for {symbol} is not yet due" if is_early else ""
            yield Destination(member, Place(title_key, symbol), BLOCKED if is_blocked else waiting)


def _compare_page(
    comparison: Comparison, page: Sequence[str], moves: Moves, staying: Staying
) -> None:
    rows = page_rows(comparison.connection, _LHRS, page)
    entries, findings = comparison.entries(page), Rows()
    for title_key in page:
        sent = entries[title_key]
        lhrs: dict[str, dict[str, bytes]] = {s: {} for s in sent if not sent[s].is_withdrawn}
        for _, symbol, holdings_key, is_blocked, marc in rows.get(title_key, ()):
            if not is_blocked:
                lhrs.setdefault(symbol, {})[holdings_key] = marc
        for symbol, own in sorted(lhrs.items()):
            kept = moves.keep(Place(title_key, symbol), HELD_BACK, findings)
            for holdings_key, marc in lhrs_in(sent[symbol]).items() if kept else ():
                if (holdings_key, title_key) in kept:
                    own[holdings_key] = marc
                    staying[symbol].append((title_key, holdings_key, marc))
            entry = _entry(title_key, own)
            if not own and moves.is_merged(Place(title_key, symbol)):
                comparison.draft(symbol).record_merge(title_key)
            elif comparison.is_news(symbol, sent.get(symbol), entry):
                comparison.draft(symbol).record(title_key, sent.get(symbol), entry)
    findings.insert(comparison.connection)


def _entry(title_key: str, lhrs: dict[str, bytes]) -> Entry:
    content = pack_lhrs(lhrs)
    members = frozenset(Member(holdings_key, title_key) for holdings_key in lhrs)
    return Entry(digest_of(content), members, content) if lhrs else WITHDRAWN


def _write_extract(
    comparison: Comparison, batch: BatchDraft, staying: list[tuple[str, str, bytes]]
) -> None:
    settings = comparison.config.papr
    name = f"{batch.symbol}.{settings.ils}.archived.{batch.batch_date:%Y%m%d}.mrc"
    file = batch.file("papr", name, is_uploadable=bool(settings.connection))
    lhr = out.lhr.c
    query = select(lhr.title_key, lhr.holdings_key, lhr.marc).where(
        lhr.symbol == batch.symbol, ~lhr.is_papr_blocked
    )
    query = query.order_by(lhr.title_key, lhr.holdings_key).execution_options(yield_per=2_000)
    writer = LhrWriter()
    current = map(tuple, comparison.connection.execute(query))
    for _, holdings_key, marc in heapq.merge(current, staying):
        file.write(writer.write(unpack(marc), holdings_key))
    batch.counts["LHRs"] = file.record_count
    if not file.record_count:
        batch.notes.add(f"The extract is empty: tell PAPR that {batch.symbol} has no commitments.")
