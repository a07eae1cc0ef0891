"""The guard: which batches wait for a person, and what that person has decided.

A held batch is drafted anew by every build. A decision names the batch by its token, a digest of
all that it would send, so an approval never covers a batch that has changed since it was shown.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import Connection

from sharedprint.disclosure import ledger
from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.entries import Member
from sharedprint.disclosure.ledger import Batch, Decision
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.keys import record_id_of, source_of

# A row if the record is live, and no load has had it or its bib since the receiver last got it.
_IS_UNTOUCHED = """
SELECT 1 FROM ledger_member AS m CROSS JOIN ledger_batch AS sent CROSS JOIN live_record AS live
WHERE m.holdings_key = :holdings_key AND m.receiver = :receiver AND sent.batch_id = m.batch_id
  AND live.record_key = m.holdings_key AND live.is_live AND NOT EXISTS (
    SELECT 1 FROM raw_record AS r CROSS JOIN raw_load AS l
    WHERE l.load_id = r.load_id AND l.change_number > sent.change_number AND r.record_key IN (
      SELECT m.holdings_key
      UNION ALL SELECT bib_key FROM stage_link WHERE version_id = live.version_id))
"""

# The record may be gone, so this is its last bib: for choice, one that had the title's number.
_LAST_TITLE = """
SELECT COALESCE(b.title, h.title), COALESCE(b.issn, h.issn), k.bib_key
FROM raw_record AS own CROSS JOIN stage_link AS k CROSS JOIN stage_holdings AS h
LEFT JOIN raw_record AS bib ON bib.record_key = k.bib_key
LEFT JOIN stage_bib AS b ON b.version_id = bib.version_id
WHERE own.record_key = :holdings_key AND k.version_id = own.version_id
  AND h.version_id = own.version_id
ORDER BY COALESCE(b.oclc_number, '') = :title_key DESC, b.title IS NULL, own.version_id DESC,
  bib.version_id DESC
LIMIT 1
"""


class TitleAtStake(NamedTuple):
    title: str | None
    issn: str | None
    oclc_number: str | None
    source: str
    holdings_id: str
    bib_key: str


class Held(NamedTuple):
    """A batch that the last build held."""

    batch: Batch
    withdrawals: frozenset[Member]

    def is_same_as(self, draft: BatchDraft) -> bool:
        return self.batch.digest in draft.tokens


def take_held(connection: Connection, receiver: str) -> dict[str, Held]:
    """Remove the held batches from the ledger, for a build to draft again. They are by symbol."""
    held = {
        batch.symbol: Held(batch, frozenset(ledger.withdrawals_of(connection, batch.batch_id)))
        for batch in ledger.batches_in(connection, receiver, "held")
    }
    ledger.remove_held(connection, receiver)
    return held


def hold(
    comparison: Comparison,
    drafts: Collection[BatchDraft],
    earlier: Mapping[str, Held],
    approved: Collection[str],
) -> dict[str, Decision]:
    """The symbols whose drafts must be held, with the state of each one's question."""
    decisions = {
        draft.symbol: _decision(comparison, draft, earlier.get(draft.symbol), approved)
        for draft in drafts
    }
    held: dict[str, Decision] = {
        symbol: it for symbol, it in decisions.items() if it not in ("approved", "unneeded")
    }
    while followers := [d for d in drafts if d.symbol not in held and d.follows & held.keys()]:
        for draft in followers:
            draft.notes.add(f"It goes when the batch for {min(draft.follows & held.keys())} does.")
            held[draft.symbol] = decisions[draft.symbol]
    return held


def titles_at_stake(connection: Connection, batch_id: int, limit: int) -> list[TitleAtStake]:
    """The first commitments that a held batch would withdraw, and the titles that they leave."""
    titles = []
    for member in ledger.withdrawals_of(connection, batch_id, limit):
        key = member.holdings_key
        found = run(connection, _LAST_TITLE, **member._asdict()).first()
        title, issn, bib_key = found or (None, None, key)
        number = member.title_key if member.title_key.isdecimal() else None
        titles.append(TitleAtStake(title, issn, number, source_of(key), record_id_of(key), bib_key))
    return titles


def _decision(
    comparison: Comparison, draft: BatchDraft, earlier: Held | None, approved: Collection[str]
) -> Decision:
    is_same = earlier is not None and earlier.is_same_as(draft)
    decided = earlier.batch.decision if earlier and is_same else None
    if decided == "approved" or not draft.tokens.isdisjoint(approved):
        return "approved"
    command = f"sharedprint approve {comparison.receiver}"
    is_refused = earlier is not None and earlier.batch.is_rejected
    if (
        earlier
        and is_refused
        and (is_same or not earlier.withdrawals.isdisjoint(draft.withdrawals))
    ):
        draft.notes.add(
            f"It has withdrawals that were rejected; mend the records, or send it after all"
            f" with `{command} {draft.label}`."
        )
        return decided or "asked again"
    if doubt := _too_many(comparison, draft) or _read_differently(comparison, draft):
        draft.notes.add(f"{doubt}; if that is right, approve it in Airflow or run `{command}`.")
        return "asked"
    return "unneeded"


def _too_many(comparison: Comparison, draft: BatchDraft) -> str:
    limit, count = comparison.config.guard.withdrawals, len(draft.withdrawals)
    if count < limit.min_count:
        return ""
    total = ledger.commitment_count(comparison.connection, comparison.receiver, draft.symbol)
    if count <= limit.allowed(total):
        return ""
    return f"It would withdraw {count:,} of {total:,} commitments"


def _read_differently(comparison: Comparison, draft: BatchDraft) -> str:
    """An upgrade alone must withdraw nothing, even where it reads a record better."""
    for holdings_key, _ in draft.withdrawals if comparison.is_upgraded else ():
        keys = {"holdings_key": holdings_key, "receiver": comparison.receiver}
        if run(comparison.connection, _IS_UNTOUCHED, **keys).first():
            return (
                f"After the upgrade it would withdraw holdings record {record_id_of(holdings_key)}"
                " from where it was sent, though the record has not changed"
            )
    return ""
