"""List a remote folder, and tell finished files from those still being written."""

import logging
import posixpath
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.transfer.session import SFTPClient, explained

log = logging.getLogger(__name__)

# Even an old-looking file is looked at twice: the server's clock may be behind ours.
_LEAST_WATCH_SECONDS = 1.0
_KEEPALIVE_SECONDS = 30


class RemoteFile(NamedTuple):
    folder: str
    name: str
    size: int
    modified: int

    @property
    def path(self) -> str:
        return posixpath.join(self.folder, self.name)

    @property
    def stamp(self) -> str:
        """Tells this state of the file from any other, without reading it."""
        return f"{self.name}:{self.size}:{self.modified}"


def list_files(sftp: SFTPClient, folder: str) -> list[RemoteFile]:
    """The regular files, and links to them, by name. Hidden files are left out."""
    failure = f"Could not list the folder {folder}"
    files = []
    with explained(failure):
        try:
            entries = sftp.listdir_attr(folder)
        except UnicodeDecodeError as error:
            name = error.object.decode(errors="replace")
            raise SharedPrintError(f"{failure}: rename {name!r}, which is not UTF-8.") from None
        for entry in entries:
            name = entry.filename
            if not _is_plain_name(name):
                continue
            if stat.S_ISLNK(entry.st_mode or 0):
                with suppress(FileNotFoundError, PermissionError):
                    entry = sftp.stat(posixpath.join(folder, name))
            # Some servers leave the kind of file out.
            if stat.S_IFMT(entry.st_mode or 0) in (stat.S_IFREG, 0):
                files.append(RemoteFile(folder, name, entry.st_size or 0, entry.st_mtime or 0))
    return sorted(files)


def watch(sftp: SFTPClient, files: Iterable[RemoteFile], settle_seconds: float) -> None:
    """Wait until each file, if a new listing shows it unchanged, has been still for long enough."""
    youngest = max(file.modified for file in files)
    remaining = settle_seconds - (time.time() - youngest)
    sftp.get_channel().get_transport().set_keepalive(_KEEPALIVE_SECONDS)
    time.sleep(min(settle_seconds, max(remaining, _LEAST_WATCH_SECONDS)))


def _is_plain_name(name: str) -> bool:
    """The server chooses these names, and we make local files of them."""
    if not name.isprintable() or "/" in name or "\\" in name:
        log.warning("The remote file %r is ignored: that is not a plain file name.", name)
        return False
    return bool(name) and not name.startswith(".")
