"""The demo's folder: an ordinary home, with the SFTP server's files and Airflow's inside it."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from sharedprint.config import Config
from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.sample_site import CONNECTION_IDS, lay_out_samples
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError, UsageError

# Its presence is what lets the demo empty a folder.
_MARKER = ".sharedprint-demo"
_WEEKS = "sample-weeks.json"


@dataclass(frozen=True)
class DemoHome:
    path: Path

    @property
    def sftp_root(self) -> Path:
        return self.path / "sftp"

    @property
    def weeks(self) -> list[date]:
        """Empty until the samples are completely laid out."""
        listed = self.path / _WEEKS
        days = json.loads(listed.read_text()) if listed.exists() else []
        return [date.fromisoformat(day) for day in days]

    def start_afresh(self, policy: Config | None = None) -> None:
        (self.path / _WEEKS).unlink(missing_ok=True)
        for entry in self.path.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif not entry.name.startswith(_MARKER):
                entry.unlink()
        weeks = lay_out_samples(self.path, self.sftp_root, policy)
        (self.path / _WEEKS).write_text(json.dumps([day.isoformat() for day in weeks]))

    @contextmanager
    def airflow(self) -> Iterator[LocalAirflow]:
        """An Airflow, not yet started, whose Connections reach the samples for this block."""
        with serve_sftp(self.sftp_root) as server:
            connections = dict.fromkeys(CONNECTION_IDS, server.connection)
            yield LocalAirflow(self.path / "airflow", self.path, connections)


@contextmanager
def claim_home(path: Path) -> Iterator[DemoHome]:
    if path.exists() and not (path / _MARKER).exists() and (path.is_file() or any(path.iterdir())):
        raise UsageError(f"{path} is not the demo's own folder; give --home a new or empty one.")
    path.mkdir(parents=True, exist_ok=True)
    (path / _MARKER).write_text("`sharedprint demo` empties this folder each time that it runs.\n")
    lock = FileLock(path / f"{_MARKER}.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise SharedPrintError(f"Another `sharedprint demo` or `up` is using {path}.") from None
    try:
        yield DemoHome(path)
    finally:
        lock.release()
