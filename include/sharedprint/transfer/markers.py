"""The .done and .md5 files by which a sender says that an export is whole."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from sharedprint.transfer.download import FileChanged
from sharedprint.transfer.listing import RemoteFile
from sharedprint.transfer.session import SFTPClient, explained, open_remote

_MD5 = re.compile(rb"\b[0-9a-f]{32}\b")
_MOST_BYTES = 65_536


def marker_of(file: RemoteFile, ending: str, listing: Iterable[RemoteFile]) -> RemoteFile | None:
    """The ending follows the whole name, or stands in place of an extension such as .mrc."""
    by_name = {each.name.lower(): each for each in listing}
    name = PurePosixPath(file.name.lower())
    # In "la.trans.d260105" the last part is the date: without it, one marker would serve all weeks.
    stem = name.stem if name.suffix[1:].isalpha() else name
    return by_name.get(f"{name}{ending}") or by_name.get(f"{stem}{ending}")


def check_md5(sftp: SFTPClient, marker: RemoteFile, copy: Path) -> None:
    with explained(f"Could not fetch {marker.path}"), open_remote(sftp, marker.path, "rb") as file:
        text = file.read(_MOST_BYTES)
    with copy.open("rb") as stream:
        digest = hashlib.file_digest(stream, lambda: hashlib.md5(usedforsecurity=False))
    # PowerShell writes UTF-16 and capitals.
    if digest.hexdigest().encode() not in _MD5.findall(text.replace(b"\0", b"").lower()):
        raise FileChanged(f"{copy.name} does not have the checksum that {marker.name} gives.")
