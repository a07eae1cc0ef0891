"""The two ways in which receivers take a file."""

import posixpath
from contextlib import suppress
from pathlib import Path

import paramiko
from paramiko.sftp import CMD_CLOSE

from sharedprint.transfer.session import SFTPClient, explained, open_remote

_CHUNK_BYTES = 32 * 1024


def upload_in_place(sftp: SFTPClient, path: Path, folder: str, name: str) -> None:
    """For OCLC, whose server moves a file away on arrival: no stat, rename or listing follows."""
    with explained(f"Could not upload {name} to {folder}"):
        _write(sftp, path, posixpath.join(folder, name))


def upload_and_rename(sftp: SFTPClient, path: Path, folder: str, name: str) -> None:
    """The file appears under its name only when it is whole. A retry reuses the temporary name."""
    final = posixpath.join(folder, name)
    temporary = f"{final}.part"
    with explained(f"Could not upload {name} to {folder}"):
        _write(sftp, path, temporary)
        arrived, size = sftp.stat(temporary).st_size, path.stat().st_size
        if arrived != size:
            raise OSError(f"the server has {arrived} of its {size} bytes")
        try:
            sftp.posix_rename(temporary, final)
        except OSError:
            # Without OpenSSH's extension, a rename onto an existing file fails.
            with suppress(FileNotFoundError):
                sftp.remove(final)
            sftp.rename(temporary, final)


def _write(sftp: SFTPClient, path: Path, remote_path: str) -> None:
    """Like `put`, which ignores the server's answers to the last writes and to the close.

    With no stat to follow, those answers are the only proof that the whole file arrived.
    """
    size = path.stat().st_size
    with path.open("rb") as local, open_remote(sftp, remote_path, "wb") as remote:
        while chunk := local.read(_CHUNK_BYTES):
            # A write that is not pipelined collects and checks every answer still due.
            remote.set_pipelined(local.tell() < size)
            remote.write(chunk)
        # paramiko has no public way to hear this answer: its own close drops any error. With that,
        # a server that reports a full disk only at the close passes for a finished upload.
        sftp._request(CMD_CLOSE, remote.handle)
        paramiko.BufferedFile.close(remote)
