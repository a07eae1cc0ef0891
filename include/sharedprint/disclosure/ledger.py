"""The ledger: batches, their files and states, and what each receiver has.

A batch is `built` when its entries are recorded, then appears in the outbox. It is `waiting`
while it has files to upload, `failed` after an upload went wrong, and else `delivered`. A full
resend leaves an unsent batch `superseded`. A `held` batch records no entries: it stands for what
the next build would do if approved.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, delete, func, insert, select, update

from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.entries import Change, Member
from sharedprint.disclosure.outbox import held_root
from sharedprint.warehouse.bulk import Rows, analyze, next_id
from sharedprint.warehouse.changes import latest_number
from sharedprint.warehouse.database import now
from sharedprint.warehouse.tables import ledger

Status = Literal["held", "built", "waiting", "failed", "delivered", "superseded"]
# Of a held batch. It is `asked again` if it has changed since it was rejected. One that is
# `approved` or needs no decision is held only until the batches that it follows can go.
Decision = Literal["asked", "asked again", "rejected", "approved", "unneeded"]


class Batch(NamedTuple):
    batch_id: int
    receiver: str
    symbol: str
    sequence: int
    label: str
    batch_date: date
    status: Status
    note: str
    counts: dict[str, int]
    digest: str
    change_number: int
    withdrawal_count: int
    # For a held batch, when it was first held with this content.
    built_at: datetime
    is_resend: bool
    follows: list[str]
    decision: Decision | None

    @property
    def is_rejected(self) -> bool:
        return self.decision in ("rejected", "asked again")

    @property
    def needs_answer(self) -> bool:
        return self.decision in ("asked", "asked again")


class BatchFile(NamedTuple):
    batch_id: int
    path: str  # below the home folder
    record_count: int
    sha256: str
    is_uploadable: bool
    attempt_count: int
    is_sent: bool


_BATCHES = select(*ledger.batch.c[Batch._fields]).order_by(ledger.batch.c.batch_id)


def find_batches(connection: Connection, *conditions: ColumnElement[bool]) -> list[Batch]:
    return [Batch(*row) for row in connection.execute(_BATCHES.where(*conditions))]


def batches_in(connection: Connection, receiver: str, *statuses: Status) -> list[Batch]:
    batch = ledger.batch.c
    return find_batches(connection, batch.receiver == receiver, batch.status.in_(statuses))


def has_batches(connection: Connection, receiver: str) -> bool:
    own = select(ledger.batch.c.batch_id).where(ledger.batch.c.receiver == receiver)
    return connection.scalar(own.limit(1)) is not None


def symbols_sent(connection: Connection, receiver: str) -> set[str]:
    batch = ledger.batch.c
    return set(connection.scalars(select(batch.symbol).filter_by(receiver=receiver).distinct()))


def last_batch(connection: Connection, receiver: str, symbol: str) -> Batch | None:
    batch = ledger.batch.c
    own = (batch.receiver == receiver, batch.symbol == symbol, batch.status != "held")
    last_id = connection.scalar(select(func.max(batch.batch_id)).where(*own))
    return find_batches(connection, batch.batch_id == last_id)[0] if last_id else None


def files_of(connection: Connection, batch_id: int) -> list[BatchFile]:
    file = ledger.file.c
    columns = [*(file[name] for name in BatchFile._fields[:-1]), file.sent_at.is_not(None)]
    query = select(*columns).where(file.batch_id == batch_id).order_by(file.path)
    return [BatchFile(*row) for row in connection.execute(query)]


def commitment_count(connection: Connection, receiver: str, symbol: str) -> int:
    member = ledger.member.c
    query = select(func.count()).where(member.receiver == receiver, member.symbol == symbol)
    return connection.scalar(query) or 0


def add_built(connection: Connection, draft: BatchDraft) -> int:
    """Record a draft and its entries: from now on the receiver is taken to have them."""
    if draft.is_resend:
        _supersede_unsent(connection, draft)
    batch_id = _add_batch(
        connection, draft, "outbox", status="built", digest=draft.digest, built_at=now()
    )
    for changes in draft.changes():
        _apply(connection, batch_id, draft, changes)
    # Statistics from before a receiver's first batch would say that it has nothing.
    analyze(connection, ledger.entry.name, ledger.member.name)
    return batch_id


def add_held(
    connection: Connection, draft: BatchDraft, decision: Decision, since: datetime | None
) -> int:
    """Record what a draft would withdraw, and none of its entries."""
    state = {"status": "held", "decision": decision, "built_at": since or now()}
    batch_id = _add_batch(connection, draft, held_root(draft.receiver), digest=draft.token, **state)
    rows = Rows()
    for member in draft.withdrawals:
        rows.add(ledger.withdrawal, batch_id=batch_id, **member._asdict())
    rows.insert(connection)
    return batch_id


def withdrawals_of(connection: Connection, batch_id: int, limit: int | None = None) -> list[Member]:
    own = ledger.withdrawal.c
    query = select(own.holdings_key, own.title_key).where(own.batch_id == batch_id)
    rows = connection.execute(query.order_by(own.title_key, own.holdings_key).limit(limit))
    return [Member(*row) for row in rows]


def mark_rejected(connection: Connection, batch_id: int) -> None:
    _update(connection, batch_id, decision="rejected")


def remove_held(connection: Connection, receiver: str) -> None:
    held = [batch.batch_id for batch in batches_in(connection, receiver, "held")]
    for table in (ledger.withdrawal, ledger.file, ledger.batch):
        connection.execute(delete(table).where(table.c.batch_id.in_(held)))


def send_again(connection: Connection, receiver: str, entry_key: str, symbol: str) -> None:
    """Forget what an entry was sent as, so that the next build finds it changed."""
    keys = {"receiver": receiver, "entry_key": entry_key}
    connection.execute(update(ledger.entry).filter_by(**keys, symbol=symbol).values(digest=""))
    connection.execute(delete(ledger.recheck).filter_by(**keys))
    connection.execute(insert(ledger.recheck).values(**keys))


def mark_published(connection: Connection, batch_id: int) -> None:
    """With nothing to upload, the outbox is the destination."""
    if any(file.is_uploadable for file in files_of(connection, batch_id)):
        _update(connection, batch_id, status="waiting")
    else:
        mark_sent(connection, batch_id)


def unsent(connection: Connection, receiver: str) -> list[tuple[Batch, list[BatchFile]]]:
    """The batches still to upload, in the order that they must go, with their remaining files."""
    waiting, ordered = batches_in(connection, receiver, "waiting", "failed"), []
    while waiting:
        oldest = {batch.symbol: batch for batch in reversed(waiting)}
        ready = (
            b for b in waiting if b is oldest[b.symbol] and oldest.keys().isdisjoint(b.follows)
        )
        # When two symbols exchange commitments, one of them has to go first.
        waiting.remove(batch := next(ready, waiting[0]))
        files = [
            f for f in files_of(connection, batch.batch_id) if f.is_uploadable and not f.is_sent
        ]
        ordered.append((batch, sorted(files, key=lambda file: "/oclc-deletes/" in file.path)))
    return ordered


def note_attempt(connection: Connection, file: BatchFile, remote_name: str) -> None:
    """Commit this before the upload: if it breaks off, the name has been used all the same."""
    _update_file(connection, file, attempt_count=file.attempt_count + 1, remote_name=remote_name)


def mark_file_sent(connection: Connection, file: BatchFile) -> None:
    _update_file(connection, file, sent_at=now())


def mark_sent(connection: Connection, batch_id: int) -> None:
    _update(connection, batch_id, status="delivered", delivered_at=now(), failure=None)


def mark_failed(connection: Connection, batch_id: int, reason: str) -> None:
    _update(connection, batch_id, status="failed", failure=reason)


def _add_batch(connection: Connection, draft: BatchDraft, root: str, **state: Any) -> int:
    batch_id = next_id(connection, ledger.batch.c.batch_id)
    connection.execute(
        insert(ledger.batch).values(
            batch_id=batch_id,
            receiver=draft.receiver,
            symbol=draft.symbol,
            sequence=draft.sequence,
            label=draft.label,
            batch_date=draft.batch_date,
            note=" ".join(sorted(draft.notes)),
            title_count=draft.title_count,
            withdrawal_count=len(draft.withdrawals),
            counts=dict(sorted((+draft.counts).items())),
            change_number=latest_number(connection),
            is_resend=draft.is_resend,
            follows=sorted(draft.follows),
            **state,
        )
    )
    _add_files(connection, batch_id, draft, root)
    return batch_id


def _supersede_unsent(connection: Connection, resend: BatchDraft) -> None:
    """A resend has all that they had, so one whose files are lost need not block the queue."""
    for batch in batches_in(connection, resend.receiver, "waiting", "failed"):
        if batch.symbol == resend.symbol:
            resend.follows.update(batch.follows)
            _update(connection, batch.batch_id, status="superseded")


def _update(connection: Connection, batch_id: int, **values: Any) -> None:
    own = ledger.batch.c.batch_id == batch_id
    connection.execute(update(ledger.batch).where(own).values(**values))


def _update_file(connection: Connection, file: BatchFile, **values: Any) -> None:
    own = (ledger.file.c.batch_id == file.batch_id, ledger.file.c.path == file.path)
    connection.execute(update(ledger.file).where(*own).values(**values))


def _add_files(connection: Connection, batch_id: int, draft: BatchDraft, root: str) -> None:
    rows = [
        {
            "batch_id": batch_id,
            "path": f"{root}/{file.place}",
            "record_count": file.record_count,
            "size": file.size,
            "sha256": file.hash.hexdigest(),
            "is_uploadable": file.is_uploadable,
            "attempt_count": 0,
        }
        for file in draft.files.values()
    ]
    connection.execute(insert(ledger.file), rows)


def _apply(
    connection: Connection, batch_id: int, draft: BatchDraft, changes: Sequence[Change]
) -> None:
    keys = {"keys": [change.entry_key for change in changes if change.replaces_entry]}
    for table in (ledger.entry, ledger.member):
        own = (table.c.receiver == draft.receiver, table.c.symbol == draft.symbol)
        listed = table.c.entry_key.in_(bindparam("keys", expanding=True))
        connection.execute(delete(table).where(*own, listed), keys)
    rows = Rows()
    for entry_key, action, entry, _ in changes:
        place = {"receiver": draft.receiver, "entry_key": entry_key, "symbol": draft.symbol}
        rows.add(ledger.entry, **place, **entry._asdict())
        rows.add(ledger.event, batch_id=batch_id, entry_key=entry_key, action=action)
        for member in sorted(entry.members):
            rows.add(ledger.member, **place, **member._asdict(), batch_id=batch_id)
    rows.insert(connection)
