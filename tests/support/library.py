"""A library's installation in a test's folder: its configuration, warehouse and outbox."""

import csv
import itertools
from contextlib import contextmanager
from datetime import date, timedelta

from sqlalchemy import text

from sharedprint.marc.reading import read_file
from sharedprint.pipeline import delivery, local
from sharedprint.pipeline.local_files import Request
from sharedprint.pipeline.workspace import open_workspace
from tests.support.records import write_marc


def week(number):
    return date(2026, 1, 5) + timedelta(weeks=number - 1)


class Library:
    def __init__(self, folder, url=""):
        self.folder = folder
        self.home = folder / "home"
        self.url = url
        self._seen = set()
        self._folders = itertools.count()
        self.home.mkdir(parents=True)
        self.configure("")

    def configure(self, toml):
        """Replace the home's own configuration, which commands given --home also read."""
        settings = f'{toml}\n[warehouse]\nurl = "{self.url}"\n'
        (self.home / "sharedprint.toml").write_text(settings, encoding="utf-8")

    def open(self):
        return open_workspace(self.home)

    def file(self, name, *records):
        return write_marc(self.folder / f"in{next(self._folders)}" / name, *records)

    def run(self, number, *records, **options):
        """Run the job on these records as that week's file."""
        path = self.file(f"export.{week(number):%Y%m%d}.mrc", *records)
        return self.run_files(number, path, **options)

    def run_files(self, number, *paths, source="ucla", **options):
        with self.open() as workspace:
            request = Request(paths, source, week(number), **options)
            return local.run_job(workspace, request, lambda _records: None)

    def deliver(self, *receivers, **options):
        with self.open() as workspace:
            chosen = receivers or delivery.RECEIVERS
            return local.deliver(workspace, local.Outcome(), chosen, **options)

    @contextmanager
    def connection(self):
        with self.open() as workspace, workspace.writing() as connection:
            yield connection

    def query(self, sql, **parameters):
        with self.open() as workspace, workspace.reading() as connection:
            return [tuple(row) for row in connection.execute(text(sql), parameters)]

    def column(self, sql, **parameters):
        return [row[0] for row in self.query(sql, **parameters)]

    def new_files(self, outbox, pattern="*"):
        """The files in one outbox folder that have not been asked for before, oldest first."""
        found = sorted((self.home / "outbox" / outbox).glob(f"*/{pattern}"))
        new = [path for path in found if path not in self._seen]
        self._seen.update(new)
        return new

    def new_records(self, outbox, pattern="*.mrc"):
        return [record for path in self.new_files(outbox, pattern) for record in read_records(path)]

    def new_rows(self, outbox, name):
        rows = []
        for path in self.new_files(outbox, name):
            with path.open(encoding="utf-8", newline="") as stream:
                rows += csv.DictReader(stream)
        return rows

    def outbox_bytes(self):
        outbox = self.home / "outbox"
        files = (path for path in sorted(outbox.rglob("*")) if path.is_file())
        return {str(path.relative_to(outbox)): path.read_bytes() for path in files}


def read_records(path):
    entries = list(read_file(path))
    assert all(entry.record and not entry.findings for entry in entries), path
    return [entry.record for entry in entries]
