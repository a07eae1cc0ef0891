"""Upload built batches to OCLC and PAPR, and bring OCLC's reports back."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from sharedprint import transfer
from sharedprint.atomic import move
from sharedprint.config import Config
from sharedprint.disclosure import ledger
from sharedprint.disclosure.ledger import Batch, BatchFile
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline.archive import sha256_of
from sharedprint.pipeline.fetch import incoming_folder
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect, SFTPClient

log = logging.getLogger(__name__)

UPLOADED_RECEIVERS = ("oclc", "papr")
REPORTS_FOLDER = "oclc-reports"


class _Destination(NamedTuple):
    connection_id: str
    folder: str
    upload: Callable[[SFTPClient, Path, str, str], None]
    is_name_reusable: bool


def send(workspace: Workspace, receiver: str, connect: Connect) -> list[str]:
    """Upload what is unsent, and give a sentence for each file.

    A failure stops the batches that must not overtake it: later ones of its symbol, and any from
    which commitments are moving to that symbol.
    """
    sent: list[str] = []
    failures: list[SharedPrintError] = []
    stopped: set[str] = set()
    with workspace.lock(f"send {receiver}"):
        with workspace.reading() as connection:
            unsent = ledger.unsent(connection, receiver)
        for batch, files in unsent:
            if not stopped.isdisjoint([batch.symbol, *batch.follows]):
                stopped.add(batch.symbol)
                continue
            try:
                sent += _send_batch(workspace, batch, files, connect)
            except SharedPrintError as error:
                failures.append(error)
                stopped.add(batch.symbol)
                with workspace.writing() as connection:
                    ledger.mark_failed(connection, batch.batch_id, str(error))
    _raise_together(failures)
    return sent


def fetch_reports(workspace: Workspace, connect: Connect) -> list[Path]:
    """Keep OCLC's new reports unread, as their layout is unconfirmed. The server keeps its own."""
    config = workspace.config
    kept, failures = [], []
    with workspace.lock("OCLC reports"):
        for connection_id in sorted(set(map(config.oclc_connection, config.symbols)) - {""}):
            try:
                with transfer.open_session(connect, connection_id) as sftp:
                    kept += _keep_reports(workspace, sftp)
            except transfer.MissingPath as error:
                log.warning("%s", error)
            except SharedPrintError as error:
                failures.append(error)
    _raise_together(failures)
    return kept


def _destination(config: Config, batch: Batch) -> _Destination:
    if batch.receiver == "oclc":
        connection_id = config.oclc_connection(batch.symbol)
        return _Destination(connection_id, config.oclc.folder, transfer.upload_in_place, False)
    return _Destination(
        config.papr.connection, config.papr.folder, transfer.upload_and_rename, True
    )


def _send_batch(
    workspace: Workspace, batch: Batch, files: list[BatchFile], connect: Connect
) -> list[str]:
    destination = _destination(workspace.config, batch)
    if not destination.connection_id:
        raise UsageError(
            f"The batch {batch.label} was built for upload, "
            f"but the configuration no longer has a connection for {batch.receiver}."
        )
    for file in files:
        _require_intact(workspace, file)
    with transfer.open_session(connect, destination.connection_id) as sftp:
        sent = [_send_file(workspace, sftp, file, destination) for file in files]
    with workspace.writing() as connection:
        ledger.mark_sent(connection, batch.batch_id)
    return sent


def _require_intact(workspace: Workspace, file: BatchFile) -> None:
    path = workspace.home / file.path
    if not path.is_file() or sha256_of(path) != file.sha256:
        raise SharedPrintError(f"{path} is missing or altered; restore it, or build a full resend.")


def _send_file(
    workspace: Workspace, sftp: SFTPClient, file: BatchFile, destination: _Destination
) -> str:
    path = workspace.home / file.path
    name = path.name
    # OCLC may have taken the start of a broken upload, and so have half of a title's set in
    # force. The whole file replaces that, but needs a name that OCLC has not seen.
    if file.attempt_count and not destination.is_name_reusable:
        name = f"{path.stem}.try{file.attempt_count + 1}{path.suffix}"
    with workspace.writing() as connection:
        ledger.note_attempt(connection, file, name)
    destination.upload(sftp, path, destination.folder, name)
    with workspace.writing() as connection:
        ledger.mark_file_sent(connection, file)
    sentence = f"Uploaded {name} to {destination.folder} through {destination.connection_id}."
    log.info("%s", sentence)
    return sentence


def _keep_reports(workspace: Workspace, sftp: SFTPClient) -> list[Path]:
    kept = []
    with incoming_folder(workspace, "oclc.reports") as folder:
        for report in transfer.list_files(sftp, workspace.config.oclc.reports_folder):
            # With its time in the name, a later report under the same name is kept as well.
            written = datetime.fromtimestamp(report.modified, UTC)
            path = workspace.home / REPORTS_FOLDER / f"{written:%Y%m%d.%H%M%S}.{report.name}"
            if path.exists() and path.stat().st_size == report.size:
                continue
            try:
                move(transfer.download(sftp, report, folder), path)
            except transfer.FileChanged:
                continue  # the next run takes it
            log.info("Kept OCLC's report %s.", path)
            kept.append(path)
    return kept


def _raise_together(failures: list[SharedPrintError]) -> None:
    if failures:
        is_hopeless = all(isinstance(failure, UsageError) for failure in failures)
        sentences = " ".join(dict.fromkeys(map(str, failures)))
        raise (UsageError if is_hopeless else SharedPrintError)(sentences)
