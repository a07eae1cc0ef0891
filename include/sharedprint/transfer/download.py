"""Download a file whole, or not at all."""

from collections.abc import Iterator
from pathlib import Path

from sharedprint.errors import SharedPrintError
from sharedprint.transfer.listing import RemoteFile
from sharedprint.transfer.session import MissingPath, SFTPClient, explained, open_remote

_CHUNK_BYTES = 32 * 1024
# paramiko's prefetch asks for everything at once, which stalls some servers, and it can keep
# every answer in memory until the file is closed. So a file is read a window at a time.
_WINDOW_BYTES = 128 * _CHUNK_BYTES


class FileChanged(SharedPrintError):
    """The remote file is no longer what the listing showed."""


def download(sftp: SFTPClient, file: RemoteFile, folder: Path) -> Path:
    target = folder / file.name
    try:
        with target.open("wb") as copy:
            copy.writelines(_chunks(sftp, file))
    except BaseException:
        target.unlink(missing_ok=True)
        raise
    return target


def _chunks(sftp: SFTPClient, file: RemoteFile) -> Iterator[bytes]:
    changed = FileChanged(f"{file.path} changed while it was being fetched.")
    try:
        with explained(f"Could not fetch {file.path}"):
            position = 0
            while position < file.size:
                end = min(position + _WINDOW_BYTES, file.size)
                for chunk in _window(sftp, file.path, position, end):
                    position += len(chunk)
                    yield chunk
                if position < end:
                    break
            after = sftp.stat(file.path)
    except MissingPath:
        raise changed from None
    if (position, after.st_size, after.st_mtime or 0) != (file.size, file.size, file.modified):
        raise changed


def _window(sftp: SFTPClient, path: str, start: int, end: int) -> Iterator[bytes]:
    with open_remote(sftp, path, "rb") as remote:
        remote.seek(start)
        remote.prefetch(end)
        while chunk := remote.read(min(_CHUNK_BYTES, end - remote.tell())):
            yield chunk
