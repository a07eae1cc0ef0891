"""What a receiver's module works with while it drafts its batches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.config.model import Cadence
from sharedprint.disclosure import ledger
from sharedprint.disclosure.draft import Draft, Entry, Member, label_of
from sharedprint.findings import Finding
from sharedprint.warehouse.bulk import Rows, key_pages, key_table, page_rows, run
from sharedprint.warehouse.changes import Unseen
from sharedprint.warehouse.loads import newest_date
from sharedprint.warehouse.tables import out

_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}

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
class Job:
    connection: Connection
    config: Config
    receiver: str
    home: Path
    spool: Path
    today: date
    unseen: Unseen
    resend: bool
    drafts: dict[str, Draft] = field(default_factory=dict)
    # Set when a change is left for a later batch, so that it is looked at again.
    is_deferred: bool = False

    def draft(self, symbol: str, source: str | None = None) -> Draft:
        """The symbol's draft, dated by the newest accepted load, of one source or of all."""
        if symbol not in self.drafts:
            last = ledger.last_batch(self.connection, self.receiver, symbol)
            # Names sort in order even after a withdrawal; but a mistyped future date is not kept.
            previous = last.batch_date if last and last.batch_date <= self.today else None
            dates = [newest_date(self.connection, source), previous]
            day = max(filter(None, dates), default=self.today)
            sequence = last.sequence + 1 if last else 1
            # After a restore from backup the outbox is ahead of the ledger; names are never reused.
            manifests = self.home / "outbox" / "manifests" / self.receiver
            while (manifests / label_of(symbol, day, sequence)).exists():
                sequence += 1
            self.drafts[symbol] = Draft(self.receiver, symbol, sequence, day, self.spool)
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
        if self.resend or cadence == "weekly" or last is None:
            return True
        day = newest_date(self.connection) or last.batch_date
        now, then = (
            (d.year * 12 + d.month - 1) // _MONTHS[cadence] for d in (day, last.batch_date)
        )
        return now != then or day == last.batch_date

    def is_news(self, before: Entry | None, after: Entry) -> bool:
        return self.resend or before is None or before.digest != after.digest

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
            return known
        touched = f"{self.unseen.query('title_key')} AND EXISTS"
        return [
            f"{touched} (SELECT 1 FROM out_lhr WHERE out_lhr.title_key = live_change.title_key)",
            f"{touched} ({known[1]} AND entry_key = live_change.title_key)",
        ]

    def entries(self, page: Sequence[str]) -> Mapping[str, dict[str, Entry]]:
        """What the receiver has for a page of keys, by key and symbol."""
        members = page_rows(self.connection, _MEMBERS, page, receiver=self.receiver)
        entries: dict[str, dict[str, Entry]] = defaultdict(dict)
        for key, rows in page_rows(self.connection, _ENTRIES, page, receiver=self.receiver).items():
            for _, symbol, digest, content, is_withdrawn in rows:
                own = (Member(*row[2:]) for row in members.get(key, ()) if row.symbol == symbol)
                entries[key][symbol] = Entry(digest, frozenset(own), content, bool(is_withdrawn))
        return entries


def add_findings(
    rows: Rows,
    scope: str,
    scope_key: str,
    bib_key: str,
    holdings_key: str | None,
    findings: Iterable[Finding],
) -> None:
    place = {"scope": scope, "scope_key": scope_key, "bib_key": bib_key}
    for finding in dict.fromkeys(findings):
        rows.add(out.finding, **place, holdings_key=holdings_key, **finding._asdict())
