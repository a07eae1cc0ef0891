"""Check a registry's own copy against what we keep, from local files or from an SFTP folder."""

import json
import time
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from sharedprint import transfer
from sharedprint.disclosure import ledger
from sharedprint.disclosure.downloads import read_download
from sharedprint.disclosure.entries import digest_of
from sharedprint.disclosure.reconciling import (
    Reconciler,
    Reconciliation,
    keep_result,
    last_batch_id,
)
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import delivery
from sharedprint.pipeline.delivery import BatchResult
from sharedprint.pipeline.fetch import incoming_folder
from sharedprint.pipeline.workspace import Workspace
from sharedprint.transfer import Connect, RemoteFile, SFTPClient
from sharedprint.warehouse import settings

# OCLC parts a download into files. Those written within this time of each other are one download.
_DOWNLOAD_SECONDS = 6 * 3600


def reconcile(
    workspace: Workspace, receiver: str, paths: Sequence[Path], symbols: Collection[str] = ()
) -> Reconciliation:
    """Compare the files with what the registry should have after its next batch, and keep that.

    OCLC's downloads are by symbol, so by default only the symbols in the files are compared.
    """
    config = workspace.config
    if receiver not in ("oclc", "papr"):
        raise UsageError(f"Only oclc and papr can be reconciled, not {receiver!r}.")
    if unknown := sorted(set(symbols) - set(config.symbols)):
        raise UsageError(f"There is no symbol {unknown[0]}; there are {', '.join(config.symbols)}.")
    with workspace.reading() as connection:
        sent = ledger.symbols_sent(connection, receiver) & config.symbols.keys()
    own = config.own_symbols | sent | set(symbols)
    download = read_download(paths, receiver, config, own)
    found = own if download.is_list else {each.symbol for each in download.holdings}
    with workspace.rehearsing() as rehearsal, rehearsal.reading() as connection:
        after = last_batch_id(connection)
        delivery.build(rehearsal, receiver, force=True)
        result = Reconciler(connection, config, receiver, download, after).compare(symbols or found)
    with workspace.writing() as connection:
        keep_result(connection, result)
    return result


def repair(workspace: Workspace, result: Reconciliation) -> list[BatchResult]:
    """Send the missing and different titles again. An extra is never deleted."""
    wrong = [row for row in result.differences if row.difference != "extra"]
    if not wrong:
        return []
    if result.receiver == "papr":
        return delivery.build(workspace, "papr", resent_symbols={row.symbol for row in wrong})
    with workspace.writing() as connection:
        for row in wrong:
            ledger.send_again(connection, "oclc", row.title_key or "", row.symbol)
    return delivery.build(workspace, "oclc")


def reconcile_downloads(workspace: Workspace, connect: Connect) -> list[str]:
    """Reconcile each new download in the configured folders, and give a sentence for each."""
    wanted = workspace.config.reconcile
    folders = {"oclc": wanted.oclc_folder, "papr": wanted.papr_folder}
    if not any(folders.values()):
        return []
    sentences, failures = [], []
    with workspace.lock("reconcile"), transfer.open_session(connect, wanted.connection) as sftp:
        for receiver, folder in folders.items():
            for files in _downloads(workspace, sftp, folder) if folder else ():
                try:
                    sentences += _reconcile_once(workspace, receiver, sftp, files)
                except transfer.FileChanged:
                    break  # the next run takes it
                except SharedPrintError as error:
                    failures.append(f"{error} Replace or remove it in {folder}.")
    if failures:
        raise SharedPrintError(" ".join(failures + sentences))
    return sentences


def _downloads(workspace: Workspace, sftp: SFTPClient, folder: str) -> Iterator[list[RemoteFile]]:
    """Oldest first. The last is left for another run if it may still be arriving."""
    files: list[RemoteFile] = []
    for file in sorted(transfer.list_files(sftp, folder), key=lambda f: (f.modified, f.name)):
        if files and file.modified - files[-1].modified > _DOWNLOAD_SECONDS:
            yield files
            files = []
        files.append(file)
    if files and time.time() - files[-1].modified >= workspace.config.schedule.settle_seconds:
        yield files


def _reconcile_once(
    workspace: Workspace, receiver: str, sftp: SFTPClient, files: list[RemoteFile]
) -> list[str]:
    name = f"{receiver} downloads reconciled"
    stamps = [digest_of(f"{file.name} {file.size} {file.modified}".encode()) for file in files]
    with workspace.reading() as connection:
        seen = json.loads(settings.read(connection, name) or "[]")
    if set(stamps) <= set(seen):
        return []
    with incoming_folder(workspace, f"{receiver}.downloads") as folder:
        paths = [transfer.download(sftp, file, folder) for file in files]
        result = reconcile(workspace, receiver, paths)
    with workspace.writing() as connection:
        settings.write(connection, name, json.dumps(sorted({*seen, *stamps})))
    return [f"{', '.join(file.name for file in files)}: {result.summary}"]
