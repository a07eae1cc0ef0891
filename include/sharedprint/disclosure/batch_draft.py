"""A batch in the making: its files, and what it would change in the ledger."""

import hashlib
import os
import pickle
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sharedprint.atomic import sync_folder
from sharedprint.disclosure.entries import WITHDRAWN, Action, Change, Entry, Member, digest_of
from sharedprint.spreadsheets import csv_bytes
from sharedprint.warehouse.keys import source_of

_CHANGES_IN_MEMORY = 2_000


class DraftFile:
    def __init__(self, path: Path, place: str, is_uploadable: bool) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self.path = path
        # Where it will be, below the outbox.
        self.place = place
        self.is_uploadable = is_uploadable
        self.record_count = 0
        self.size = 0
        self.hash = hashlib.sha256()
        self._stream = path.open("wb", buffering=1 << 18)

    def write(self, data: bytes, record_count: int = 1) -> None:
        self._stream.write(data)
        self.hash.update(data)
        self.size += len(data)
        self.record_count += record_count

    def finish(self) -> None:
        self._stream.flush()
        os.fsync(self._stream.fileno())
        self.close()
        sync_folder(self.path.parent)

    def close(self) -> None:
        self._stream.close()


@dataclass
class BatchDraft:
    """Everything is written below `spool`, so a draft that is dropped leaves no trace."""

    receiver: str
    symbol: str
    sequence: int
    batch_date: date
    spool: Path
    is_resend: bool = False
    files: dict[str, DraftFile] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    notes: set[str] = field(default_factory=set)
    # For content that has no entries, so that the same is not built twice.
    digest: str = ""
    title_count: int = 0
    withdrawals: list[Member] = field(default_factory=list)
    # The symbols whose batches must go before this one, as commitments are moving to them.
    follows: set[str] = field(default_factory=set)
    _changes: list[Change] = field(default_factory=list)
    _changes_hash: "hashlib.blake2b" = field(default_factory=hashlib.blake2b)

    @property
    def label(self) -> str:
        return label_of(self.symbol, self.batch_date, self.sequence)

    @property
    def folder(self) -> Path:
        return self.spool / self.label

    def file(self, outbox: str, name: str, is_uploadable: bool = False) -> DraftFile:
        """The file that will appear as `outbox/label/name`."""
        place = f"{outbox}/{self.label}/{name}"
        if place not in self.files:
            self.files[place] = DraftFile(self.folder / outbox / name, place, is_uploadable)
        return self.files[place]

    def table(
        self, outbox: str, name: str, header: Sequence[str], rows: Sequence[Sequence[object]]
    ) -> DraftFile:
        """Add rows to a CSV file, which the first call begins with its header."""
        file = self.file(outbox, name)
        file.write(csv_bytes(rows if file.size else [header, *rows]), len(rows))
        return file

    def record(self, entry_key: str, before: Entry | None, after: Entry) -> None:
        """Note that with this batch the receiver goes from one entry to the other."""
        is_new = before is None or before.is_withdrawn
        action: Action = "withdrawn" if after.is_withdrawn else "added" if is_new else "changed"
        self.counts[action] += 1
        if before:
            self.withdrawals += _withdrawn(before.members, after.members)
        self._add(Change(entry_key, action, after, before is not None))

    def record_merge(self, entry_key: str) -> None:
        """Note that an entry lives on under the title's current number, so nothing is withdrawn."""
        self.counts["merged"] += 1
        self._add(Change(entry_key, "withdrawn", WITHDRAWN, replaces_entry=True))

    def _add(self, change: Change) -> None:
        self.title_count += 1
        self._changes_hash.update(
            f"{change.entry_key} {change.action} {change.entry.digest}\n".encode()
        )
        self._changes.append(change)
        if len(self._changes) == _CHANGES_IN_MEMORY:
            self.folder.mkdir(parents=True, exist_ok=True)
            with self._overflow.open("ab") as stream:
                pickle.dump(self._changes, stream)
            self._changes = []

    def changes(self) -> Iterator[list[Change]]:
        if self._overflow.exists():
            with self._overflow.open("rb") as stream:
                while stream.peek(1):
                    yield pickle.load(stream)
        if self._changes:
            yield self._changes

    @property
    def token(self) -> str:
        """Names all that the batch would send, so that approving it approves nothing else."""
        texts = (self._withdrawals_token, self.digest, self._changes_hash.hexdigest())
        return digest_of(*map(str.encode, texts))

    @property
    def tokens(self) -> set[str]:
        """With the token that the first release gave the batch, which may still be answered."""
        return {self.token, self._withdrawals_token}

    @property
    def _withdrawals_token(self) -> str:
        keys = (key.encode() for member in self.withdrawals for key in member)
        return digest_of(self.symbol.encode(), *keys)

    @property
    def _overflow(self) -> Path:
        return self.folder / "changes"


def label_of(symbol: str, batch_date: date, sequence: int) -> str:
    return "-".join(filter(None, [f"{batch_date:%Y%m%d}", f"{sequence:04}", symbol]))


def _withdrawn(before: frozenset[Member], after: frozenset[Member]) -> list[Member]:
    """Those that leave an entry, less any whose place is taken by a new record or source."""
    staying = {member.holdings_key for member in after}
    leaving = sorted(member for member in before if member.holdings_key not in staying)
    if not leaving:
        return []
    sources = {source_of(member.holdings_key) for member in leaving}
    titles = {member.title_key for member in leaving}
    replacements = sum(
        member not in before or source_of(member.holdings_key) not in sources
        for member in after
        if member.title_key in titles
    )
    return leaving[replacements:]
