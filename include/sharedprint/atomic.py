"""Write files so that a reader, or a retry after a crash, never meets half of one."""

import fcntl
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Also removes what a killed writer of the same path left behind."""
    path.parent.mkdir(parents=True, exist_ok=True)
    prefix = hashlib.sha256(os.fsencode(path.name)).hexdigest()[:16]
    for leftover in path.parent.glob(f".{prefix}.*.partial"):
        # A writer that is still alive holds the file's lock.
        with suppress(OSError), leftover.open("r+b") as stream:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            leftover.unlink()
    partial = path.with_name(f".{prefix}.{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as stream:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(stream, fcntl.LOCK_EX)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """Rename a file or folder, in a way that survives a power cut."""
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
