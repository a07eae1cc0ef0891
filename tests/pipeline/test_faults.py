"""After any fault, a retry leaves the state and outputs of an undisturbed run."""

import multiprocessing
import os
import resource
import shutil
import signal
import sys

import pytest
from sqlalchemy import Engine, event

from sharedprint.errors import SharedPrintError
from tests.support.library import Library
from tests.support.records import bib, holdings

STATE = (
    "SELECT * FROM holdings ORDER BY holdings_key",
    "SELECT * FROM findings ORDER BY bib_key, holdings_key, code, message",
    "SELECT load_id, status, read_count FROM loads ORDER BY load_id",
    "SELECT receiver, label, status FROM deliveries ORDER BY receiver, label",
    "SELECT receiver, entry_key, symbol, digest FROM ledger_entry ORDER BY 1, 2, 3",
)
FIRST_WEEK = [r for n in (1, 2, 3) for r in (bib(n), holdings(n, n, committed=True))]
SECOND_WEEK = [
    holdings(1, 1, committed=True, statement="v.1-3,v.5"),
    holdings(2, 2, status="d"),
    bib(4, "500    $a" + "long " * 1500),
    holdings(4, 4, committed=True, location="yr"),
    bib(5, org="ZZZ"),
]


class Site:
    """Copies of one installation after its first week, and what its second week should give."""

    def __init__(self, folder, postgres):
        self.folder, self.postgres, self.copies = folder, postgres, 0
        self.original = Library(folder / "original", postgres.new_database() if postgres else "")
        self.original.run(1, *FIRST_WEEK)
        undisturbed = self.copy()
        second_week(undisturbed)
        self.expected = state_of(undisturbed)

    def copy(self):
        self.copies += 1
        url = self.postgres and self.postgres.new_database(like=self.original.url)
        library = Library(self.folder / f"copy{self.copies}", url or "")
        ignored = shutil.ignore_patterns("*.toml")
        shutil.copytree(self.original.home, library.home, dirs_exist_ok=True, ignore=ignored)
        return library

    def assert_retry_mends(self, library):
        for name, content in library.outbox_bytes().items():
            assert content == self.expected["outbox"][name], f"{name} appeared unfinished"
        assert not second_week(library).failures
        assert state_of(library) == self.expected
        assert list(library.home.rglob(".*.partial")) == []


def second_week(library):
    return library.run(2, *SECOND_WEEK)


def state_of(library):
    reports = sorted(path.name for path in (library.home / "reports").glob("[!.]*"))
    return {"outbox": library.outbox_bytes(), "reports": reports} | {
        q: library.query(q) for q in STATE
    }


def in_child(function, *arguments):
    """Forked, so that it need not import Great Expectations again."""
    child = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    child.start()
    return child


def exit_code(child):
    child.join(120)
    child.kill()
    return child.exitcode


def at_each_point(callback):
    """Call back before each statement, commit and rename."""
    event.listen(Engine, "before_cursor_execute", lambda *_: callback("statement"))
    event.listen(Engine, "commit", lambda *_: callback("commit"))
    sys.addaudithook(lambda name, _: name == "os.rename" and callback("rename"))


def run_until(library, kind, number, fault):
    seen = []

    def count(point):
        seen.append(point)
        if point == kind and seen.count(kind) == number:
            fault(library)

    at_each_point(count)
    try:
        sys.exit(3 if second_week(library).failures else 0)
    except (SharedPrintError, OSError):
        sys.exit(3)


def sweep(site, kind, stride, fault, expected_code):
    """Strike at every `stride`th point until the run ends before it is reached."""
    struck = 0
    while True:
        library = site.copy()
        code = exit_code(in_child(run_until, library, kind, 1 + struck * stride, fault))
        if code == 0:
            return struck
        assert code == expected_code
        site.assert_retry_mends(library)
        struck += 1


@pytest.fixture(scope="module")
def on_sqlite(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("sqlite"), None)


@pytest.fixture(scope="module")
def on_postgresql(tmp_path_factory, postgres):
    return Site(tmp_path_factory.mktemp("postgresql"), postgres)


def kill(_library):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize(("kind", "stride"), [("rename", 5), ("commit", 4), ("statement", 199)])
def test_sigkill_on_sqlite(on_sqlite, kind, stride):
    assert sweep(on_sqlite, kind, stride, kill, -signal.SIGKILL) >= 3


def test_sigkill_on_postgresql(on_postgresql):
    assert sweep(on_postgresql, "commit", 9, kill, -signal.SIGKILL) >= 3


def test_a_lost_database_connection(on_postgresql, postgres):
    def disconnect(library):
        database = library.url.rpartition("/")[2]
        sessions = f"pg_stat_activity WHERE datname = '{database}'"
        postgres.execute(f"SELECT pg_terminate_backend(pid, 5000) FROM {sessions}")

    assert sweep(on_postgresql, "statement", 229, disconnect, 3) >= 3


def fill_disk(_library):
    """From here on, the kernel refuses every write to a file past its first bytes."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))


def test_a_full_disk(on_sqlite):
    assert sweep(on_sqlite, "commit", 7, fill_disk, 3) >= 3


def test_a_full_disk_under_the_outbox_alone(on_postgresql):
    assert sweep(on_postgresql, "commit", 9, fill_disk, 3) >= 3


@pytest.mark.parametrize("database", ["on_sqlite", "on_postgresql"])
def test_two_runs_at_once(request, database):
    site = request.getfixturevalue(database)
    library = site.copy()
    path = library.file("export.20260112.mrc", *SECOND_WEEK)
    children = [in_child(library.run_files, 2, path) for _ in range(2)]
    assert [exit_code(child) for child in children] == [0, 0]
    assert state_of(library) == site.expected


def test_two_first_runs_make_one_warehouse(library):
    path = library.file("export.20260105.mrc", *FIRST_WEEK)
    children = [in_child(library.run_files, 1, path) for _ in range(2)]
    assert [exit_code(child) for child in children] == [0, 0]
    assert library.column("SELECT status FROM loads") == ["accepted"]


def second_week_without(library, receiver):
    obstacle = library.home / "spool" / receiver
    obstacle.parent.mkdir(exist_ok=True)
    obstacle.touch()
    outcome = second_week(library)
    obstacle.unlink()
    assert [receiver in failure for failure in outcome.failures] == [True]
    return {each.batch.receiver for each in outcome.batches}


def test_a_failure_at_one_receiver_stops_no_other(on_sqlite):
    library = on_sqlite.copy()
    assert {"melvyl", "oclc", "jrnl"} <= second_week_without(library, "papr")
    on_sqlite.assert_retry_mends(library)


def test_while_oclcs_batch_cannot_be_built_the_worklist_waits_for_it(on_sqlite):
    def actions():
        rows = library.new_rows("substitution", "worklist.csv")
        return [row["Action"].partition(":")[0] for row in rows if row["Holdings id"] == "4"]

    library = on_sqlite.copy()
    assert {"melvyl", "papr", "jrnl"} <= second_week_without(library, "oclc")
    assert actions() == ["Wait"]
    second_week(library)
    assert actions() == ["Remove the LHR"]
