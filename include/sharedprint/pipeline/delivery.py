"""Build each receiver's batches: what the warehouse says now, less what the ledger says it has."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from sharedprint.disclosure import approval, ledger, outbox
from sharedprint.disclosure.comparison import Comparison
from sharedprint.disclosure.ledger import Batch
from sharedprint.disclosure.manifest import add_manifest
from sharedprint.disclosure.receivers import BY_NAME, melvyl
from sharedprint.errors import UsageError
from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse import changes, settings
from sharedprint.warehouse.tables import ledger as tables
from sharedprint.warehouse.tables import live, raw

RECEIVERS = tuple(BY_NAME)


class BatchResult(NamedTuple):
    batch: Batch
    # Empty in a dry run.
    files: list[Path]

    @property
    def status(self) -> ledger.Status:
        return self.batch.status

    @property
    def token(self) -> str:
        """Names a held batch's content, for `approve` and `reject`."""
        return self.batch.digest

    @property
    def needs_answer(self) -> bool:
        return self.batch.needs_answer

    @property
    def is_rejected(self) -> bool:
        return self.batch.is_rejected

    @property
    def summary(self) -> str:
        batch = self.batch
        counts = ", ".join(f"{name} {count:,}" for name, count in batch.counts.items())
        status = batch.status if self.files else f"would be {batch.status}"
        return f"{batch.receiver} batch {batch.label} {status}: {counts}. {batch.note}".rstrip()


class Combined(NamedTuple):
    folder: Path
    record_count: int


def build(
    workspace: Workspace,
    receiver: str,
    *,
    force: bool = False,
    dry_run: bool = False,
    resend: bool = False,
    approved: Collection[str] = (),
    resent_symbols: Collection[str] = (),
) -> list[BatchResult]:
    """With `force` no batch is held; with `resend` unchanged titles go again too."""
    require_receiver(receiver)
    options = _Options(BY_NAME[receiver].draft, force, dry_run, resend, approved, resent_symbols)
    return _build(workspace, receiver, options)


def combine(workspace: Workspace, resend: bool = False) -> Combined:
    """Melvyl's first step: join each touched bib with its holdings, in a folder for `convert`."""
    parent = outbox.spool_of(workspace.home, "combined")
    with workspace.lock("build melvyl"), workspace.changing() as connection:
        outbox.clear(parent)
        fingerprint = melvyl.fingerprint(workspace.config)
        place = (workspace.home, parent)
        comparison = Comparison(connection, workspace.config, "melvyl", *place, fingerprint, resend)
        return Combined(*melvyl.combine(comparison, parent))


def convert(
    workspace: Workspace, folder: Path | None, resend: bool = False, dry_run: bool = False
) -> list[BatchResult]:
    """Melvyl's second step. It combines anew if the folder is gone, or a load has come since."""
    options = _Options(partial(melvyl.draft, folder=folder), dry_run=dry_run, resend=resend)
    results = _build(workspace, "melvyl", options)
    if folder and not dry_run and folder.parent == outbox.spool_of(workspace.home, "combined"):
        with workspace.lock("build melvyl"):
            outbox.clear(folder)
    return results


def approve(
    workspace: Workspace, receiver: str, tokens: Collection[str] | None = None
) -> list[BatchResult]:
    """Build the held batches whose tokens are given; by default, all that were not rejected.

    One that has changed since is held again: nobody has seen it as it is now.
    """
    if tokens is None:
        tokens = [held.token for held in held_batches(workspace, receiver) if not held.is_rejected]
    return build(workspace, receiver, approved=tokens)


def reject(workspace: Workspace, receiver: str, token: str) -> bool:
    """Keep a batch held until it is mended, or approved by name. False if it is held no longer."""
    with workspace.writing() as connection:
        named = [b for b in ledger.batches_in(connection, receiver, "held") if b.digest == token]
        for batch in named:
            ledger.mark_rejected(connection, batch.batch_id)
    return bool(named)


def needs_answer(workspace: Workspace, receiver: str, token: str) -> bool:
    """Whether a question about a held batch still applies."""
    held = held_batches(workspace, receiver)
    return any(result.token == token and result.needs_answer for result in held)


def behind(connection: Connection) -> list[str]:
    """The receivers whose build has not run since a load was last accepted or withdrawn."""
    newest = connection.scalar(select(func.max(raw.load.c.change_number))) or 0
    marks = connection.execute(select(live.bookmark))
    # The first release did not note its builds, so go by what it had seen or held.
    seen = {mark.reader: mark.change_number for mark in marks}
    for batch in ledger.find_batches(connection, tables.batch.c.status == "held"):
        seen[batch.receiver] = batch.change_number
    return [
        receiver
        for receiver in RECEIVERS
        if int(settings.read(connection, f"{receiver} built at") or seen.get(receiver, 0)) < newest
    ]


def require_receiver(receiver: str) -> None:
    if receiver not in BY_NAME:
        raise UsageError(f"There is no receiver {receiver!r}; there are {', '.join(BY_NAME)}.")


def held_batches(workspace: Workspace, receiver: str) -> list[BatchResult]:
    with workspace.reading() as connection:
        held = ledger.batches_in(connection, receiver, "held")
    return _results(workspace, [batch.batch_id for batch in held])


class _Options(NamedTuple):
    draft: Callable[[Comparison], None]
    force: bool = False
    dry_run: bool = False
    resend: bool = False
    approved: Collection[str] = ()
    resent_symbols: Collection[str] = ()


def _build(workspace: Workspace, receiver: str, options: _Options) -> list[BatchResult]:
    if workspace.rehearsal:
        return _rehearse(workspace, receiver, options)
    if options.dry_run:
        with workspace.rehearsing() as rehearsal:
            return _rehearse(rehearsal, receiver, options)
    with workspace.lock(f"build {receiver}"):
        # A batch that an interrupted run recorded comes out first.
        batch_ids = _publish(workspace, receiver, "built")
        spool = outbox.spool_of(workspace.home, receiver)
        outbox.clear(spool)
        batch_ids += _draft_and_record(workspace, receiver, spool, options)
        outbox.clear(workspace.home / outbox.held_root(receiver))
        _publish(workspace, receiver, "built", "held")
        outbox.clear(spool)
        return _results(workspace, batch_ids)


def _rehearse(rehearsal: Workspace, receiver: str, options: _Options) -> list[BatchResult]:
    """Later steps of the rehearsal see these batches as if they were in the outbox."""
    with TemporaryDirectory() as scratch:
        results = _results(
            rehearsal, _draft_and_record(rehearsal, receiver, Path(scratch), options)
        )
    with rehearsal.writing() as connection:
        for result in results:
            if result.status == "built":
                ledger.mark_published(connection, result.batch.batch_id)
    return results


def _draft_and_record(
    workspace: Workspace, receiver: str, spool: Path, options: _Options
) -> list[int]:
    with workspace.changing() as connection:
        earlier = approval.take_held(connection, receiver)
        owed = [symbol for symbol, held in earlier.items() if held.batch.is_resend]
        comparison = Comparison(
            connection,
            workspace.config,
            receiver,
            workspace.home,
            spool,
            BY_NAME[receiver].fingerprint(workspace.config),
            options.resend,
            frozenset([*owed, *options.resent_symbols]),
        )
        try:
            options.draft(comparison)
            batch_ids = _record(comparison, earlier, options)
        finally:
            comparison.close()
        comparison.finish()
        settings.write(connection, f"{receiver} built at", str(changes.latest_number(connection)))
    return batch_ids


def _record(
    comparison: Comparison, earlier: Mapping[str, approval.Held], options: _Options
) -> list[int]:
    connection, batch_ids = comparison.connection, []
    drafts = [draft for draft in comparison.drafts.values() if draft.files or draft.title_count]
    held = {} if options.force else approval.hold(comparison, drafts, earlier, options.approved)
    comparison.is_deferred |= bool(held)
    for draft in sorted(drafts, key=lambda draft: (bool(draft.follows), draft.symbol)):
        add_manifest(comparison, draft)
        for file in draft.files.values():
            file.finish()
        if draft.symbol in held:
            before = earlier.get(draft.symbol)
            since = before.batch.built_at if before and before.is_same_as(draft) else None
            batch_ids.append(ledger.add_held(connection, draft, held[draft.symbol], since))
        else:
            batch_ids.append(ledger.add_built(connection, draft))
    return batch_ids


def _publish(workspace: Workspace, receiver: str, *statuses: ledger.Status) -> list[int]:
    """Move recorded batches out of the spool, and give their ids."""
    with workspace.writing() as connection:
        batches = ledger.batches_in(connection, receiver, *statuses)
        for batch in batches:
            root = outbox.held_root(receiver) if batch.status == "held" else "outbox"
            paths = [file.path for file in ledger.files_of(connection, batch.batch_id)]
            outbox.publish(workspace.home, receiver, root, paths)
            if batch.status == "built":
                ledger.mark_published(connection, batch.batch_id)
    return [batch.batch_id for batch in batches]


def _results(workspace: Workspace, batch_ids: list[int]) -> list[BatchResult]:
    results = []
    with workspace.reading() as connection:
        for batch in ledger.find_batches(connection, tables.batch.c.batch_id.in_(batch_ids)):
            files = [] if workspace.rehearsal else ledger.files_of(connection, batch.batch_id)
            results.append(BatchResult(batch, [workspace.home / file.path for file in files]))
    return results
