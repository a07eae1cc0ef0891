"""Check the paths that a command is given, before any work begins."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from sharedprint.errors import UsageError


def check_inputs(files: Sequence[Path], outputs: Iterable[Path | None] = ()) -> None:
    for file in files:
        if file.is_dir():
            raise UsageError(f"{file} is a folder; name the files in it.")
        if not file.exists():
            raise UsageError(f"The file {file} does not exist.")
    for output in outputs:
        if output and output.exists() and any(map(output.samefile, files)):
            raise UsageError(f"The result would overwrite {output}; give another --out.")


def check_folder(files: Sequence[Path], out: Path, *names: str) -> None:
    """For a command that writes these files, with rejects.mrc, into a folder."""
    if out.exists() and not out.is_dir():
        raise UsageError(f"--out needs a folder, but {out} is a file.")
    check_inputs(files, [out / name for name in (*names, "rejects.mrc")])
