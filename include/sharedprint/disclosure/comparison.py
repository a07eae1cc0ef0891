"""One comparison of the warehouse with a receiver's ledger, and the batches drafted from it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sqlalchemy import Connection

from sharedprint import release
from sharedprint.config import Config
from sharedprint.config.model import Cadence
from sharedprint.disclosure import ledger
from sharedprint.disclosure.batch_draft import BatchDraft, label_of
from sharedprint.disclosure.entries import Entries, Entry, Member
from sharedprint.warehouse import changes, settings
from sharedprint.warehouse.bulk import Rows, key_pages, key_table, page_rows, run
from sharedprint.warehouse.loads import newest_date
from sharedprint.warehouse.tables import ledger as tables

_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}

RECHECKS = "SELECT entry_key FROM ledger_recheck WHERE receiver = :receiver"

_ENTRIES = """
SELECT e.entry_key, e.symbol, e.digest, e.content, e.is_withdrawn
FROM due CROSS JOIN ledger_entry AS e
WHERE due.key BETWEEN :first AND :last AND e.receiver = :receiver AND e.entry_key = due.key
"""
_MEMBERS = """
SELECT m.entry_key, m.symbol, m.holdings_key, m.title_key FROM due CROSS JOIN ledger_member AS m
WHERE due.key BETWEEN :first AND :last AND m.receiver = :receiver AND m.entry_key = due.key
"""


@dataclass
class Comparison:
    connection: Connection
    config: Config
    receiver: str
    home: Path
    spool: Path
    # Of the receiver's policy. When that changes, every title is compared.
    fingerprint: str
    resend: bool = False
    # Symbols to resend even without `resend`, such as one whose last resend was held.
    resent_symbols: frozenset[str] = frozenset()
    today: date = field(default_factory=date.today)
    drafts: dict[str, BatchDraft] = field(default_factory=dict)
    # Entries that wait, and so must be looked at next time: what frees one need not touch it.
    rechecks: set[str] = field(default_factory=set)
    # Set when a change is left for a later batch, so that it is looked at again.
    is_deferred: bool = False

    def __post_init__(self) -> None:
        connection, receiver = self.connection, self.receiver
        self.is_first = not ledger.has_batches(connection, receiver)
        is_same_release = settings.read(connection, f"release of {receiver}") == release()
        self.is_upgraded = not (self.is_first or is_same_release)
        unseen = changes.unseen(connection, receiver, self.fingerprint)
        is_whole = self.resend or bool(self.resent_symbols) or self.is_upgraded
        self.unseen = unseen._replace(everything=unseen.everything or is_whole)

    def finish(self) -> None:
        """If anything was held or put off, the next comparison looks at all that this one did."""
        connection, receiver = self.connection, self.receiver
        known = set(run(connection, RECHECKS, receiver=receiver).scalars())
        if not self.is_deferred:
            run(connection, "DELETE FROM ledger_recheck WHERE receiver = :own", own=receiver)
            known.clear()
            changes.mark_seen(connection, receiver, self.fingerprint)
            settings.write(connection, f"release of {receiver}", release())
        rows = Rows()
        for entry_key in sorted(self.rechecks - known):
            rows.add(tables.recheck, receiver=receiver, entry_key=entry_key)
        rows.insert(connection)

    def _newest_date(self, source: str | None = None) -> date | None:
        """A partner's load neither dates a batch nor makes one due."""
        own = [name for name, each in self.config.sources.items() if not each.partner]
        dates = (newest_date(self.connection, name) for name in ([source] if source else own))
        return max(filter(None, dates), default=None)

    def draft(self, symbol: str, source: str | None = None) -> BatchDraft:
        """The symbol's draft, dated by the newest accepted load, of one source or of all ours."""
        if symbol not in self.drafts:
            last = ledger.last_batch(self.connection, self.receiver, symbol)
            # Names sort in order even after a withdrawal; but a mistyped future date is not kept.
            previous = last.batch_date if last and last.batch_date <= self.today else None
            dates = [self._newest_date(source), previous]
            day = max(filter(None, dates), default=self.today)
            sequence = last.sequence + 1 if last else 1
            # After a restore from backup the outbox is ahead of the ledger; names are never reused.
            manifests = self.home / "outbox" / "manifests" / self.receiver
            while (manifests / label_of(symbol, day, sequence)).exists():
                sequence += 1
            self.drafts[symbol] = BatchDraft(
                self.receiver, symbol, sequence, day, self.spool, self.is_resent(symbol)
            )
        return self.drafts[symbol]

    def drop(self, symbol: str) -> None:
        for file in self.drafts.pop(symbol).files.values():
            file.close()

    def close(self) -> None:
        # After a full disk, closing fails as the write did; that error is already on its way.
        for symbol in list(self.drafts):
            with suppress(OSError):
                self.drop(symbol)

    def is_due(self, symbol: str, cadence: Cadence) -> bool:
        """In each period the first change is sent, with any correction to the same date."""
        last = ledger.last_batch(self.connection, self.receiver, symbol)
        if self.is_resent(symbol) or cadence == "weekly" or last is None:
            return True
        day = self._newest_date() or last.batch_date
        now, then = (
            (d.year * 12 + d.month - 1) // _MONTHS[cadence] for d in (day, last.batch_date)
        )
        return now != then or day == last.batch_date

    def is_resent(self, symbol: str) -> bool:
        return self.resend or symbol in self.resent_symbols

    def is_news(self, symbol: str, before: Entry | None, after: Entry) -> bool:
        if before is None or self.is_resent(symbol):
            return True
        return (before.digest, before.members) != (after.digest, after.members)

    @contextmanager
    def due_keys(self, queries: Sequence[str], size: int = 500) -> Iterator[Iterator[list[str]]]:
        """Page through keys in the scratch table `due`, having dropped their findings."""
        with key_table(self.connection, "due", queries, receiver=self.receiver):
            run(
                self.connection,
                "DELETE FROM out_finding"
                " WHERE scope = :receiver AND scope_key IN (SELECT key FROM due)",
                receiver=self.receiver,
            )
            yield key_pages(self.connection, "due", size)

    def changed_titles(self) -> list[str]:
        """Queries for the titles to look at: those that have commitments, or once had."""
        known = ["SELECT title_key FROM out_lhr"]
        known += ["SELECT entry_key FROM ledger_entry WHERE receiver = :receiver"]
        if self.unseen.everything:
            return [*known, RECHECKS]
        touched = f"{self.unseen.query('title_key')} AND EXISTS"
        return [
            f"{touched} (SELECT 1 FROM out_lhr WHERE out_lhr.title_key = live_change.title_key)",
            f"{touched} ({known[1]} AND entry_key = live_change.title_key)",
            RECHECKS,
        ]

    def entries(self, page: Sequence[str]) -> Entries:
        """What the receiver has for a page of keys, by key and symbol."""
        members = page_rows(self.connection, _MEMBERS, page, receiver=self.receiver)
        entries: dict[str, dict[str, Entry]] = defaultdict(dict)
        for key, rows in page_rows(self.connection, _ENTRIES, page, receiver=self.receiver).items():
            for _, symbol, digest, content, is_withdrawn in rows:
                own = (Member(*row[2:]) for row in members.get(key, ()) if row.symbol == symbol)
                entries[key][symbol] = Entry(digest, frozenset(own), content, bool(is_withdrawn))
        return entries
