"""Build each receiver's batches: what the warehouse says now, less what the ledger says it has."""

from collections.abc import Collection
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sharedprint.disclosure import ledger, outbox
from sharedprint.disclosure.draft import Draft
from sharedprint.disclosure.job import Job
from sharedprint.disclosure.ledger import Batch
from sharedprint.disclosure.manifest import add_manifest
from sharedprint.disclosure.receivers import BY_NAME
from sharedprint.errors import UsageError
from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse import changes
from sharedprint.warehouse.tables import ledger as tables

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
        """Names a held batch's withdrawals, for `approve`."""
        return self.batch.digest

    @property
    def summary(self) -> str:
        batch = self.batch
        counts = ", ".join(f"{name} {count:,}" for name, count in batch.counts.items())
        status = batch.status if self.files else f"would be {batch.status}"
        return f"{batch.receiver} batch {batch.label} {status}: {counts}. {batch.note}".rstrip()


def build(
    workspace: Workspace,
    receiver: str,
    *,
    force: bool = False,
    dry_run: bool = False,
    resend: bool = False,
    approved: Collection[str] = (),
) -> list[BatchResult]:
    """With `force` no batch is held; with `resend` unchanged titles go again too."""
    require_receiver(receiver)
    options = _Options(force, resend, approved)
    if dry_run or workspace.rehearsal:
        with workspace.rehearsing() as rehearsal, TemporaryDirectory() as scratch:
            batch_ids = _draft_and_record(rehearsal, receiver, Path(scratch), options)
            return _results(rehearsal, batch_ids)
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


def approve(
    workspace: Workspace, receiver: str, tokens: Collection[str] | None = None
) -> list[BatchResult]:
    """Build the held batches, or those whose tokens are given.

    One whose withdrawals have changed since is held again: nobody has seen those.
    """
    if tokens is None:
        tokens = [result.token for result in held_batches(workspace, receiver)]
    return build(workspace, receiver, approved=tokens)


def require_receiver(receiver: str) -> None:
    if receiver not in BY_NAME:
        raise UsageError(f"There is no receiver {receiver!r}; there are {', '.join(BY_NAME)}.")


def held_batches(workspace: Workspace, receiver: str) -> list[BatchResult]:
    with workspace.reading() as connection:
        held = ledger.batches_in(connection, receiver, "held")
    return _results(workspace, [batch.batch_id for batch in held])


class _Options(NamedTuple):
    force: bool
    resend: bool
    approved: Collection[str]


def _draft_and_record(
    workspace: Workspace, receiver: str, spool: Path, options: _Options
) -> list[int]:
    config, module = workspace.config, BY_NAME[receiver]
    fingerprint = module.fingerprint(config)
    with workspace.changing() as connection:
        ledger.remove_held(connection, receiver)
        unseen = changes.unseen(connection, receiver, fingerprint)
        unseen = unseen._replace(everything=unseen.everything or options.resend)
        job = Job(
            connection,
            config,
            receiver,
            workspace.home,
            spool,
            date.today(),
            unseen,
            options.resend,
        )
        try:
            module.draft(job)
            drafts = [draft for draft in job.drafts.values() if draft.files]
            drafts.sort(key=lambda draft: (bool(draft.follows), draft.symbol))
            batch_ids = [_record(job, draft, options) for draft in drafts]
        finally:
            job.close()
        if not job.is_deferred:
            changes.mark_seen(connection, receiver, fingerprint)
    return batch_ids


def _record(job: Job, draft: Draft, options: _Options) -> int:
    is_held = not options.force and draft.token not in options.approved and _is_unusual(job, draft)
    held = {batch.symbol for batch in ledger.batches_in(job.connection, job.receiver, "held")}
    if awaited := sorted(held & draft.follows):
        draft.notes.add(f"It goes when the batch for {awaited[0]} does.")
        is_held = True
    add_manifest(job.connection, draft)
    for file in draft.files.values():
        file.finish()
    if not is_held:
        if options.resend:
            ledger.supersede_unsent(job.connection, job.receiver, draft.symbol)
        return ledger.add_batch(job.connection, draft, "built", "outbox")
    job.is_deferred = True
    return ledger.add_batch(job.connection, draft, "held", outbox.held_root(job.receiver))


def _is_unusual(job: Job, draft: Draft) -> bool:
    limit, count = job.config.guard.withdrawals, len(draft.withdrawals)
    if count < limit.min_count:
        return False
    total = ledger.commitment_count(job.connection, job.receiver, draft.symbol)
    if count <= limit.allowed(total):
        return False
    draft.notes.add(
        f"It would withdraw {count:,} of {total:,} commitments;"
        f" if that is right, approve it in Airflow or run `sharedprint approve {job.receiver}`."
    )
    return True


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
