"""The weekly job on local files: the steps that the DAGs take, in one process."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sharedprint.config.model import Source
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import delivery, loading
from sharedprint.pipeline.archive import archive_file
from sharedprint.pipeline.delivery import BatchResult
from sharedprint.pipeline.loading import LoadResult
from sharedprint.pipeline.workbook import write_workbook
from sharedprint.pipeline.workspace import Workspace
from sharedprint.primo.items import is_items_file
from sharedprint.transfer.patterns import matches_name
from sharedprint.warehouse.files import Role
from sharedprint.warehouse.staging import Progress

_DATE_IN_NAME = re.compile(r"[0-9]{2}[-._]?(0[1-9]|1[0-2])[-._]?(0[1-9]|[12][0-9]|3[01])")


@dataclass
class Outcome:
    load: LoadResult | None = None
    batches: list[BatchResult] = field(default_factory=list)
    # One sentence for each receiver whose batch could not be built.
    failures: list[str] = field(default_factory=list)
    workbook: Path | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def timed(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[step] = round(time.perf_counter() - started, 3)


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    source: str
    file_date: date
    is_full: bool = False
    force: bool = False
    reprocess: bool = False


def run_job(workspace: Workspace, request: Request, progress: Progress) -> Outcome:
    outcome = Outcome()
    with outcome.timed("archive"):
        file_ids = _archive(workspace, request)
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
        try:
            with outcome.timed(receiver):
                outcome.batches += delivery.build(workspace, receiver, force=force, resend=resend)
        except (SharedPrintError, OSError) as error:
            if isinstance(error, UsageError):
                raise
            outcome.failures.append(f"The {receiver} batch could not be built: {error}")
    if not workspace.rehearsal:
        with outcome.timed("workbook"):
            outcome.workbook = write_workbook(workspace)
    return outcome


def require_files(paths: Sequence[Path]) -> None:
    for path in paths:
        if not path.is_file():
            raise UsageError(f"{path} {'is not a file' if path.exists() else 'does not exist'}.")


def _archive(workspace: Workspace, request: Request) -> list[int]:
    source = workspace.source(request.source)
    dated_names = [path.name for path in set(request.paths) if _is_dated(path.name)]
    if len(set(dated_names)) < len(dated_names):
        raise UsageError(
            "Two of the files have the same dated name, so one would replace the other."
        )
    roles = [_role(path, source, request.is_full) for path in request.paths]
    return [
        archive_file(
            workspace,
            request.source,
            path,
            name=path.name,
            file_date=request.file_date,
            role=role,
            is_dated=_is_dated(path.name),
        )
        for path, role in zip(request.paths, roles, strict=True)
    ]


def _is_dated(name: str) -> bool:
    return bool(_DATE_IN_NAME.search(name))


def _role(path: Path, source: Source, is_full: bool) -> Role:
    if any(matches_name(pattern, path.name) for pattern in source.deletes):
        return "deletes"
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx") or is_items_file(path):
        return "items"
    return "full" if is_full else "changes"
