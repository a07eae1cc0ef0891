"""The weekly job on local files: the steps that the DAGs take, in one process."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.parallel import Progress
from sharedprint.pipeline import delivery, loading
from sharedprint.pipeline.delivery import BatchResult
from sharedprint.pipeline.loading import LoadResult
from sharedprint.pipeline.local_files import Request, archive_files
from sharedprint.pipeline.reports import refresh_report
from sharedprint.pipeline.workbook import write_workbook
from sharedprint.pipeline.workspace import Workspace
from sharedprint.warehouse.policy import require_sources


@dataclass
class Outcome:
    load: LoadResult | None = None
    batches: list[BatchResult] = field(default_factory=list)
    # One sentence for each receiver whose batch could not be built.
    failures: list[str] = field(default_factory=list)
    is_misconfigured: bool = False
    workbook: Path | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def timed(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[step] = round(time.perf_counter() - started, 3)


def run_job(workspace: Workspace, request: Request, progress: Progress) -> Outcome:
    outcome = Outcome()
    with outcome.timed("archive"):
        file_ids = archive_files(workspace, request)
    with outcome.timed("stage"):
        load_id = loading.stage(workspace, file_ids, request.reprocess, progress)
    with outcome.timed("check"):
        outcome.load = loading.check(workspace, load_id, request.force)
    if outcome.load.status == "withdrawn" and request.force:
        outcome.load = loading.release(workspace, load_id)
    if outcome.load.status == "accepted":
        deliver(workspace, outcome, force=request.force)
    return outcome


def deliver(
    workspace: Workspace,
    outcome: Outcome,
    receivers: Sequence[str] = delivery.RECEIVERS,
    *,
    force: bool = False,
    resend: bool = False,
) -> Outcome:
    """A failure at one receiver stops no other."""
    for receiver in receivers:
        delivery.require_receiver(receiver)
    workspace.require_own_home()
    with workspace.reading() as connection:
        require_sources(connection, workspace.config)
    for receiver in receivers:
        try:
            with outcome.timed(receiver):
                outcome.batches += delivery.build(workspace, receiver, force=force, resend=resend)
        except (SharedPrintError, OSError) as error:
            outcome.is_misconfigured |= isinstance(error, UsageError)
            outcome.failures.append(f"The {receiver} batch could not be built: {error}")
    if outcome.load:
        with outcome.timed("report"):
            commitments = refresh_report(workspace, outcome.load.load)
        outcome.load = outcome.load._replace(commitments=commitments)
    if not workspace.rehearsal:
        with outcome.timed("workbook"):
            outcome.workbook = write_workbook(workspace)
    return outcome
