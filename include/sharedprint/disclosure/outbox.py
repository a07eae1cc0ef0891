"""Move finished batches from the spool to where people and uploads find them.

The ledger is committed first and the folders are renamed after. So a file in the outbox is always
whole and in the ledger, and a crash in between is mended by publishing again.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path

from sharedprint.atomic import move
from sharedprint.errors import SharedPrintError


def spool_of(home: Path, receiver: str) -> Path:
    return home / "spool" / receiver


def held_root(receiver: str) -> str:
    return f"held/{receiver}"


def publish(home: Path, receiver: str, root: str, paths: Iterable[str]) -> None:
    """`paths` are `root/outbox folder/label/name`. The manifest, first, reserves the label."""
    folders = {Path(path).parent.relative_to(root) for path in paths}
    for folder in sorted(folders, key=lambda folder: (folder.parts[0] != "manifests", folder)):
        spooled = spool_of(home, receiver) / folder.name / folder.parent
        target = home / root / folder
        if spooled.exists():
            if target.exists():
                raise SharedPrintError(f"{target} is in the way of a new batch; move it elsewhere.")
            move(spooled, target)


def clear(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
