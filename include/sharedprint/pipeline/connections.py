"""Try each configured Connection, before a weekly run depends on it. Nothing is moved."""

from collections.abc import Callable, Iterator
from functools import partial

from sharedprint import transfer
from sharedprint.config import Config
from sharedprint.config.model import Source
from sharedprint.errors import SharedPrintError
from sharedprint.pipeline.doctor import Diagnosis
from sharedprint.pipeline.fetch import unknown_names
from sharedprint.transfer import Connect, RemoteFile
from sharedprint.transfer.arrivals import recognise

# Says what a folder's files mean for the one who uses the folder.
Describe = Callable[[list[RemoteFile]], str]


def try_connections(config: Config, connect: Connect) -> Iterator[Diagnosis]:
    for name, source in config.sources.items():
        if source.connection:
            describe = partial(_describe_exports, source)
            yield _try(f"Source {name}", connect, source.connection, source.folder, describe)
    for connection_id in sorted(set(map(config.oclc_connection, config.symbols)) - {""}):
        yield _try("OCLC", connect, connection_id, config.oclc.folder)
    if config.papr.connection:
        yield _try("PAPR", connect, config.papr.connection, config.papr.folder)
    for folder in filter(None, [config.reconcile.oclc_folder, config.reconcile.papr_folder]):
        yield _try("Downloads to reconcile", connect, config.reconcile.connection, folder)


def _try(
    who: str, connect: Connect, connection_id: str, folder: str, describe: Describe | None = None
) -> Diagnosis:
    try:
        with transfer.open_session(connect, connection_id) as sftp:
            try:
                files = transfer.list_files(sftp, folder)
            except transfer.Denied:
                # A receiver's folder may take files without showing them.
                if describe:
                    raise
                return Diagnosis("note", f"{who}: logged in, but {folder} may not be listed.")
    except SharedPrintError as error:
        return Diagnosis("mend", f"{who}: {error}")
    found = f"{who}: logged in through {connection_id}, and found the folder {folder!r}."
    return Diagnosis("ok", f"{found} {describe(files)}" if describe else found)


def _describe_exports(source: Source, files: list[RemoteFile]) -> str:
    count = len(recognise(source, [file for file in files if not transfer.is_sidecar(file.name)]))
    return f"Files that match its patterns: {count:,}. {unknown_names(source, files)}".rstrip()
