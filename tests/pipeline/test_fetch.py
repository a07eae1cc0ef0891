import hashlib
import os
import threading
from datetime import date

import asyncssh
import pytest

from sharedprint.demo.sftp_server import FolderServer, serve_sftp
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline.fetch import fetch
from sharedprint.pipeline.weekly import split_source
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.transfer import connect_from_environment as connect
from sharedprint.warehouse.source_files import find_files
from tests.support.sftp import Victim, drop_connection, interrupted, use_connection

CONFIG = """
[schedule]
settle_seconds = 0
[sources.main]
any_org_code = true
changes = ["bibs.{yyyymmdd}.mrc*", "mfhds.{yyyymmdd}.mrc*"]
full = ["all.{yyyymmdd}.mrc"]
"""
WEEK_1, WEEK_2 = date(2024, 3, 4), date(2024, 3, 11)
PAIR_1 = ["bibs.20240304.mrc", "mfhds.20240304.mrc"]
PAIR_2 = ["bibs.20240311.mrc", "mfhds.20240311.mrc"]
FETCH = """
from datetime import date
from sharedprint.pipeline import fetch
with open_workspace(home) as workspace:
    fetch.fetch(workspace, "main", connect, until=date(2024, 3, 11))
"""


@pytest.fixture
def remote(tmp_path):
    (tmp_path / "remote").mkdir()
    return tmp_path / "remote"


@pytest.fixture
def server(remote, monkeypatch):
    with serve_sftp(remote) as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        yield server


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    (tmp_path / "home/sharedprint.toml").write_text(CONFIG)
    return tmp_path / "home"


@pytest.fixture
def workspace(home):
    with open_workspace(home) as workspace:
        yield workspace


def put(remote, *names, repeat=1):
    for name in names:
        (remote / name).write_text(f"content of {name}\n" * repeat)


def archived(workspace):
    with workspace.reading() as connection:
        return find_files(connection)


def names(workspace):
    return [file.name for file in archived(workspace)]


def test_takes_what_the_patterns_name_unchanged_and_once(server, remote, workspace):
    put(remote, *PAIR_1, "all.20240301.mrc", "items.d240304.csv", "deleted.bib.marc")
    put(remote, "notes.txt", "bibs.20240304.mrc.md5", "deleted.bib.marc.part")
    fetch(workspace, "main", connect, until=WEEK_2)
    assert {
        (file.name, file.role, file.file_date, file.is_dated) for file in archived(workspace)
    } == {
        ("all.20240301.mrc", "full", date(2024, 3, 1), True),
        ("bibs.20240304.mrc", "changes", WEEK_1, True),
        ("mfhds.20240304.mrc", "changes", WEEK_1, True),
        ("items.d240304.csv", "items", WEEK_1, True),
        ("deleted.bib.marc", "deletes", WEEK_1, False),
    }
    for file in archived(workspace):
        assert (workspace.home / file.path).read_bytes() == (remote / file.name).read_bytes()
    assert fetch(workspace, "main", connect, until=WEEK_2).archived == []


def test_later_weeks_stay_and_the_deleted_file_with_them(server, remote, workspace):
    put(remote, *PAIR_1, *PAIR_2, "deleted.bib.marc")
    assert fetch(workspace, "main", connect, until=WEEK_1).archived == PAIR_1


def test_a_misdated_file_does_not_hold_the_deleted_file_back(server, remote, workspace):
    put(remote, "all.29990101.mrc", "deleted.bib.marc")
    fetch(workspace, "main", connect, until=WEEK_2)
    assert [(file.name, file.file_date) for file in archived(workspace)] == [
        ("deleted.bib.marc", WEEK_2)
    ]


def test_a_backfill_takes_only_its_week(server, remote, workspace):
    put(remote, *PAIR_1, *PAIR_2)
    assert (
        fetch(workspace, "main", connect, since=date(2024, 3, 5), until=WEEK_2).archived == PAIR_2
    )


def test_half_of_a_pair_waits_for_the_other(server, remote, workspace):
    put(remote, PAIR_1[0], *PAIR_2)
    fetched = fetch(workspace, "main", connect, until=WEEK_2)
    assert fetched.archived == PAIR_2
    assert list(fetched.left.values()) == [
        "bibs.20240304.mrc has no partner matching mfhds.{yyyymmdd}.mrc*."
    ]
    put(remote, PAIR_1[1])
    assert fetch(workspace, "main", connect, until=WEEK_2).archived == PAIR_1


def test_a_corrected_half_may_come_alone(server, remote, workspace):
    put(remote, *PAIR_1)
    fetch(workspace, "main", connect, until=WEEK_1)
    (remote / PAIR_1[1]).unlink()
    put(remote, PAIR_1[0], repeat=2)
    assert fetch(workspace, "main", connect, until=WEEK_1).archived == PAIR_1[:1]


def test_the_same_bytes_sent_again_are_archived_once(server, remote, workspace):
    put(remote, *PAIR_1)
    fetch(workspace, "main", connect, until=WEEK_1)
    os.utime(remote / PAIR_1[0], (1000, 1000))
    fetch(workspace, "main", connect, until=WEEK_1)
    assert names(workspace) == PAIR_1


@pytest.mark.parametrize("growing", [PAIR_2[1], PAIR_2[1] + ".part"])
def test_a_file_that_is_being_written_keeps_its_pair_on_the_server(server, remote, home, growing):
    (home / "sharedprint.toml").write_text(CONFIG.replace("seconds = 0", "seconds = 0.5"))
    put(remote, *PAIR_1, *PAIR_2)
    finished = threading.Event()

    def write_on():
        with (remote / growing).open("ab", buffering=0) as export:
            while not finished.wait(0.01):
                export.write(b"more")

    writer = threading.Thread(target=write_on)
    with open_workspace(home) as workspace:
        writer.start()
        try:
            fetched = fetch(workspace, "main", connect, until=WEEK_2)
        finally:
            finished.set()
            writer.join()
        assert fetched.archived == PAIR_1
        assert list(fetched.left.values()) == [f"{growing} is still being written."]
        assert fetch(workspace, "main", connect, until=WEEK_2).archived == PAIR_2


def test_a_file_that_grows_during_the_download_is_left(remote, workspace, monkeypatch):
    put(remote, *PAIR_1)
    growing = interrupted(lambda _: put(remote, PAIR_1[1], repeat=3), after=0)
    with serve_sftp(remote, behaviour=growing) as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        assert fetch(workspace, "main", connect, until=WEEK_1).archived == []
        assert fetch(workspace, "main", connect, until=WEEK_1).archived == PAIR_1


def test_a_file_that_may_not_be_read_fails_the_fetch_but_costs_no_other(
    remote, workspace, monkeypatch
):
    class Withholding(FolderServer):
        def open(self, path, pflags, attrs):
            if path.endswith(PAIR_1[1].encode()):
                raise asyncssh.SFTPPermissionDenied("No")
            return super().open(path, pflags, attrs)

    put(remote, *PAIR_1, *PAIR_2)
    with serve_sftp(remote, behaviour=Withholding) as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        with pytest.raises(SharedPrintError, match=f"{PAIR_1[1]}: permission was denied"):
            fetch(workspace, "main", connect, until=WEEK_2)
    assert names(workspace) == PAIR_2


def assert_retry_is_whole(workspace, remote):
    assert not split_source(workspace, "main", (WEEK_1, WEEK_2))
    fetch(workspace, "main", connect, until=WEEK_2)
    assert names(workspace) == PAIR_1
    kept = [path for path in workspace.home.rglob("*.mrc*") if path.is_file()]
    assert sorted(path.read_bytes() for path in kept) == [(remote / n).read_bytes() for n in PAIR_1]


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_dropped_connection_is_mended_by_a_retry(remote, workspace, monkeypatch):
    put(remote, PAIR_1[0])
    put(remote, PAIR_1[1], repeat=20_000)
    with serve_sftp(remote, behaviour=interrupted(drop_connection, after=200_000)) as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        with pytest.raises(SharedPrintError, match="dropped"):
            fetch(workspace, "main", connect, until=WEEK_2)
        assert_retry_is_whole(workspace, remote)


def test_a_kill_during_the_download(remote, workspace, monkeypatch):
    put(remote, PAIR_1[0])
    put(remote, PAIR_1[1], repeat=20_000)
    victim = Victim(workspace.home)
    with serve_sftp(remote, behaviour=interrupted(victim.kill, after=200_000)) as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        victim.run(FETCH)
        assert_retry_is_whole(workspace, remote)


def test_a_kill_between_archiving_the_halves_of_a_pair(server, remote, workspace):
    put(remote, *PAIR_1)
    Victim(workspace.home).run(FETCH, dying_after="sharedprint.pipeline.archive.archive_file")
    assert_retry_is_whole(workspace, remote)


def fetch_with(home, setting):
    (home / "sharedprint.toml").write_text(f"{CONFIG}{setting}\n")
    with open_workspace(home) as workspace:
        return fetch(workspace, "main", connect, until=WEEK_2)


def test_a_missing_folder_is_not_waited_for(server, home):
    with pytest.raises(UsageError, match=r"folder exprots.*\[sources.main\]"):
        fetch_with(home, 'folder = "exprots"')


def test_names_that_match_no_pattern_are_logged(server, remote, home, caplog):
    put(remote, *PAIR_1, "bibs-20240311.mrc", "bibs.20240304.mrc.done")
    fetch_with(home, "")
    assert "No pattern matches bibs-20240311.mrc." in caplog.text


def test_a_source_can_require_a_done_file(server, remote, home):
    put(remote, *PAIR_1, "bibs.20240304.mrc.done")
    fetched = fetch_with(home, 'marker = ".done"')
    assert fetched.archived == []
    assert list(fetched.left.values()) == ["mfhds.20240304.mrc has no .done file yet."]
    put(remote, "mfhds.20240304.DONE")
    assert fetch_with(home, 'marker = ".done"').archived == PAIR_1


@pytest.mark.parametrize(
    ("form", "encoding"),
    [("{}  all.mrc\n", "ascii"), ("MD5 (all.mrc) = {}", "ascii"), ("{}\r\n", "utf-16")],
)
def test_a_source_can_require_a_checksum(server, remote, home, form, encoding):
    name = "all.20240304.mrc"
    digest = hashlib.md5(f"content of {name}\n".encode() * 2).hexdigest().upper()
    (remote / f"{name}.md5").write_text(form.format(digest), encoding)
    put(remote, name)
    fetched = fetch_with(home, 'marker = ".md5"')
    assert fetched.archived == []
    assert "does not have the checksum" in str(fetched.left)
    put(remote, name, repeat=2)
    assert fetch_with(home, 'marker = ".md5"').archived == [name]


def test_the_connections_command_tries_each_and_moves_nothing(server, remote, home, cli):
    put(remote, *PAIR_1, "notes.txt")
    (home / "sharedprint.toml").write_text(f'{CONFIG}[papr]\nconnection = "papr_sftp"\n')
    tried = cli("connections", "--home", home)
    source, papr = tried.stdout.splitlines()
    assert tried.returncode == 1
    assert source.startswith("ok    Source main: logged in through voyager_sftp")
    assert source.endswith("match its patterns: 2. No pattern matches notes.txt.")
    assert papr.startswith("mend  PAPR: Set AIRFLOW_CONN_PAPR_SFTP")
    assert [path.name for path in home.iterdir()] == ["sharedprint.toml"]
