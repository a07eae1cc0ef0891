import os
from contextlib import contextmanager

import pytest

from sharedprint.demo.processes import free_port
from sharedprint.demo.sftp_server import FolderServer, serve_sftp
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline.send import fetch_reports, send
from sharedprint.transfer import connect_from_environment as connect
from tests.disclosure.weeks import run_week
from tests.support.records import bib, holdings
from tests.support.sftp import (
    Victim,
    drop_connection,
    interrupted,
    moving_files_to,
    use_connection,
)

CONFIG = """
[oclc]
connection = "oclc"
folder = "in"
reports_folder = "reports"
[papr]
connection = "papr"
folder = "in"
[symbols]
CLUSP = { collection_id = "1000001", connection = "campus" }
ZASSP = { collection_id = "1000003", delete_collection_id = "1000004" }
CLU = { shared_print = false }
"""
FIRST, SECOND = "1000003.ZASSP.20260105.0001.lhrs", "1000003.ZASSP.20260112.0002.lhrs"
SEND = """
from sharedprint.pipeline.send import send
with open_workspace(home) as workspace:
    send(workspace, "oclc", connect)
"""


@pytest.fixture
def library(sqlite_library):
    sqlite_library.configure(CONFIG)
    return sqlite_library


@pytest.fixture
def remote(tmp_path):
    (tmp_path / "remote/in").mkdir(parents=True)
    return tmp_path / "remote"


@pytest.fixture
def serving(remote, monkeypatch):
    @contextmanager
    def serve(behaviour=FolderServer):
        with serve_sftp(remote, behaviour=behaviour) as server:
            for connection_id in ("oclc", "campus", "papr"):
                use_connection(monkeypatch, connection_id, server.connection)
            yield server

    return serve


def titles(numbers, location="sr"):
    for number in numbers:
        yield bib(number)
        yield holdings(number + 5000, number, committed=True, location=location)


def sending(library, receiver="oclc"):
    with library.open() as workspace:
        return send(workspace, receiver, connect)


def statuses(library, receiver="oclc"):
    return library.column(
        "SELECT status FROM deliveries WHERE receiver = :r ORDER BY batch_id", r=receiver
    )


def contents(folder, pattern="*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern)}


def built(library, outbox="oclc"):
    return contents(library.home / "outbox" / outbox, "*/*")


def test_batches_go_in_order_and_once(library, serving, tmp_path):
    run_week(library, 1, *titles([1, 2]))
    run_week(library, 2, *titles([3]))
    run_week(library, 3, holdings(5001, 1, status="d"))
    with serving(moving_files_to(tmp_path / "taken")):
        assert [sentence.split()[1] for sentence in sending(library)] == [
            f"{FIRST}.mrc",
            f"{SECOND}.mrc",
            "1000004.ZASSP.20260119.0003.deletes.mrc",
        ]
        assert sending(library) == []
    assert contents(tmp_path / "taken") == built(library) | built(library, "oclc-deletes")
    assert statuses(library) == ["delivered"] * 3


def test_a_file_with_no_collection_id_is_never_uploaded(library, serving, remote):
    library.configure(CONFIG.replace('{ collection_id = "1000003",', "{"))
    run_week(library, 1, *titles([1]))
    with serving():
        sending(library)
    assert list(built(library)) == ["0000000.ZASSP.20260105.0001.lhrs.mrc"]
    assert contents(remote / "in") == {}


def test_a_broken_upload_is_replaced_whole_before_any_later_batch(library, serving, tmp_path):
    run_week(library, 1, *titles(range(1, 200)))
    run_week(library, 2, *titles([300]))
    taken, whole = tmp_path / "taken", built(library)[f"{FIRST}.mrc"]
    with serving(interrupted(drop_connection, after=40_000, base=moving_files_to(taken))):
        with pytest.raises(SharedPrintError, match="the connection was dropped"):
            sending(library)
        assert statuses(library) == ["failed", "waiting"]
        retried = [sentence.split()[1] for sentence in sending(library)]
    assert retried == [f"{FIRST}.try2.mrc", f"{SECOND}.mrc"]
    assert 0 < len(contents(taken)[f"{FIRST}.mrc"]) < len(whole)
    assert contents(taken)[f"{FIRST}.try2.mrc"] == whole
    assert statuses(library) == ["delivered", "delivered"]


@pytest.mark.parametrize("moment", ["midway", "before it is recorded"])
def test_a_kill_during_an_upload(library, serving, tmp_path, moment):
    run_week(library, 1, *titles(range(1, 200)))
    victim, moving = Victim(library.home), moving_files_to(tmp_path / "taken")
    is_midway = moment == "midway"
    with serving(interrupted(victim.kill, after=40_000, base=moving) if is_midway else moving):
        victim.run(SEND, dying_after="" if is_midway else "sharedprint.transfer.upload_in_place")
        sending(library)
    assert contents(tmp_path / "taken")[f"{FIRST}.try2.mrc"] == built(library)[f"{FIRST}.mrc"]
    assert statuses(library) == ["delivered"]


def test_one_symbols_trouble_stops_no_other(library, serving, remote, monkeypatch):
    run_week(library, 1, *titles([1], "yr"), *titles([2], "sr"))
    with serving() as server:
        use_connection(monkeypatch, "campus", {**server.connection, "port": free_port()})
        with pytest.raises(SharedPrintError, match="Could not connect through campus"):
            sending(library)
        assert list(contents(remote / "in")) == [f"{FIRST}.mrc"]
        assert "refused" in library.column("SELECT MAX(failure) FROM deliveries")[0]
        use_connection(monkeypatch, "campus", server.connection)
        sending(library)
    # A refused connection used up no name.
    assert contents(remote / "in") == built(library)


def test_a_title_leaves_a_symbol_only_after_its_upload_under_the_new_one(
    library, serving, remote, monkeypatch
):
    run_week(library, 1, *titles([1]))
    with serving():
        sending(library)
        run_week(library, 2, *titles([1], location="yr"))
        monkeypatch.delenv("AIRFLOW_CONN_CAMPUS")
        with pytest.raises(SharedPrintError):
            sending(library)
    assert len(contents(remote / "in")) == 1
    with serving():
        first, second = sending(library)
    assert ("CLUSP" in first, "deletes" in second) == (True, True)


def test_an_altered_file_is_not_sent(library, serving, remote):
    run_week(library, 1, *titles([1]))
    library.new_files("oclc")[0].write_bytes(b"edited")
    with serving(), pytest.raises(SharedPrintError, match="is missing or altered"):
        sending(library)
    assert contents(remote / "in") == {}


def test_a_batch_is_not_called_delivered_when_its_connection_is_taken_away(library):
    run_week(library, 1, *titles([1]))
    library.configure("")
    with pytest.raises(UsageError, match="no longer has a connection for papr"):
        sending(library, "papr")
    assert statuses(library, "papr") == ["failed"]


def test_papr_gets_its_extract_under_its_own_name_after_a_broken_upload(library, serving, remote):
    run_week(library, 1, *titles(range(1, 200)))
    with serving(interrupted(drop_connection, after=40_000)):
        with pytest.raises(SharedPrintError):
            sending(library, "papr")
        assert contents(remote / "in", "*.mrc") == {}
        sending(library, "papr")
    assert contents(remote / "in") == built(library, "papr")


def test_each_version_of_a_report_is_kept_once(library, serving, remote):
    report = remote / "reports/exceptions.txt"
    with serving(), library.open() as workspace:
        assert fetch_reports(workspace, connect) == []
        report.parent.mkdir()
        for moment, content in enumerate([b"first", b"later"]):
            report.write_bytes(content)
            os.utime(report, (0, moment * 86_400))
            assert len(fetch_reports(workspace, connect)) == 1
            assert fetch_reports(workspace, connect) == []
    assert contents(library.home / "oclc-reports") == {
        "19700101.000000.exceptions.txt": b"first",
        "19700102.000000.exceptions.txt": b"later",
    }
