"""A load is split, staged piece by piece, and seen only when it is whole."""

import errno
import logging
import os
import signal
import threading

import pytest

from sharedprint.errors import Busy, SharedPrintError
from sharedprint.marc import reading
from sharedprint.pipeline import archive, loading, planning
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.warehouse import deriving, locks
from sharedprint.warehouse.versions import FileReader
from tests.support.library import Library, week
from tests.support.records import bib, holdings

RECORDS = [record for n in range(1, 6) for record in (bib(n), holdings(n, n, committed=True))]
HOLDINGS = "SELECT * FROM holdings ORDER BY holdings_key"


@pytest.fixture(autouse=True)
def small_pieces_and_little_patience(monkeypatch):
    monkeypatch.setenv("SHAREDPRINT_PIECE_RECORDS", "3")
    monkeypatch.setattr(locks, "PATIENCE_SECONDS", 0.05)


def archived(library, workspace, *records, source="ucla"):
    path = library.file("export.20260105.mrc", *records)
    place = {"name": path.name, "file_date": week(1), "is_dated": True}
    return [archive.archive_file(workspace, source, path, role="changes", **place)]


def test_a_load_is_seen_only_when_every_piece_is_in(library, tmp_path, monkeypatch):
    records = [*RECORDS, bib(9, org="ZZZ")]
    with library.open() as workspace:
        file_ids = archived(library, workspace, *records)
        *others, last = loading.split(workspace, file_ids).pieces
        shares = [(piece.kind, piece.record_count) for piece in [*others, last]]
        assert shares == [("bibs", 3), ("bibs", 2), ("holdings", 3), ("holdings", 2)]
        for piece in [*reversed(others), others[0]]:
            loading.stage_piece(workspace, 1, piece.number)
        for step in (loading.check, loading.release, loading.withdraw):
            with pytest.raises(SharedPrintError, match="lacks piece 4"):
                step(workspace, 1)
        for view in ("loads", "load_files", "rejects", "record_history", "holdings"):
            assert library.query(f"SELECT * FROM {view}") == [], view
        assert loading.all_loads(workspace) == []

        assert planning.plan_loads(workspace, "ucla", until=week(1)) == [file_ids]
        assert loading.split(workspace, file_ids, reprocess=True).pieces == [last]
        assert loading.stage_piece(workspace, 1, 4) == "Staged piece 4 of load 1: holdings 2."
        assert loading.check(workspace, 1).status == "accepted"
        assert loading.split(workspace, file_ids).pieces == []
    monkeypatch.delenv("SHAREDPRINT_PIECE_RECORDS")
    in_one_piece = Library(tmp_path / "whole")
    in_one_piece.run(1, *records)
    library.deliver()
    assert library.outbox_bytes() == in_one_piece.outbox_bytes()
    assert in_one_piece.column("SELECT kind FROM raw_piece") == ["records"]


def test_a_corrected_file_replaces_a_load_that_is_half_staged(sqlite_library):
    with sqlite_library.open() as workspace:
        loading.split(workspace, archived(sqlite_library, workspace, *RECORDS))
    sqlite_library.run(1, bib(7), holdings(7, 7))
    assert sqlite_library.column("SELECT status FROM loads ORDER BY load_id") == [
        "replaced",
        "accepted",
    ]


def test_on_postgresql_pieces_and_sources_go_side_by_side(postgres, tmp_path):
    library = Library(tmp_path, postgres.new_database())
    done = []
    with open_workspace(library.home, wait=False) as workspace:

        def while_splitting(_records):
            other = archived(library, workspace, bib(1, org="CLU-FT"), source="ftv")
            done.append(loading.stage(workspace, other))

        def while_staging(_records):
            done.extend(loading.stage_piece(workspace, 1, number) for number in (2, 3, 4))
            with pytest.raises(Busy, match="load 1 piece 1"):
                loading.stage_piece(workspace, 1, 1)

        with workspace.writing():
            file_ids = archived(library, workspace, *RECORDS)
            assert loading.split(workspace, file_ids, progress=while_splitting).load_id == 1
            loading.stage_piece(workspace, 1, 1, while_staging)
            with pytest.raises(Busy, match='"warehouse"'):
                loading.check(workspace, 1)
        assert (done[0], len(done)) == (2, 4)
        assert [loading.check(workspace, n).status for n in (2, 1)] == ["accepted"] * 2
    assert len(library.query(HOLDINGS)) == 5


@pytest.mark.parametrize("held", [lambda w: w.writing(), lambda w: w.lock("build oclc")])
def test_a_wait_for_a_lock_is_refused_or_logged(library, caplog, held):
    def enter():
        with held(patient):
            entered.set()

    entered = threading.Event()
    with library.open() as patient, open_workspace(library.home, wait=False) as impatient:
        waiter = threading.Thread(target=enter)
        with held(patient), caplog.at_level(logging.WARNING):
            with pytest.raises(Busy), held(impatient):
                pass
            waiter.start()
            while not caplog.records and not entered.wait(0.02):
                pass
            assert not entered.is_set()
        waiter.join()
    assert entered.is_set()
    assert caplog.text.count("Waiting for another step") == 1


def test_a_dry_run_in_pieces_keeps_nothing(library):
    with library.open() as opened, opened.rehearsing() as workspace:
        load_id = loading.stage(workspace, archived(library, workspace, *RECORDS))
        assert "would be accepted" in loading.check(workspace, load_id).summary
    for table in ("raw_file", "raw_load", "raw_piece", "raw_record", "stage_bib"):
        assert library.query(f"SELECT * FROM {table}") == []
    assert not (library.home / "archive").exists()


def die(*_arguments):
    os.kill(os.getpid(), signal.SIGKILL)


def run_out_of_memory(*_arguments):
    raise MemoryError


def fail_to_read(*_arguments):
    raise OSError(errno.EIO, "Input/output error")


@pytest.mark.parametrize(
    ("owner", "name", "fault", "error"),
    [
        (FileReader, "read_chunk", die, SharedPrintError),
        (deriving, "_read_records", die, SharedPrintError),
        (FileReader, "read_chunk", run_out_of_memory, MemoryError),
        (reading.Stream, "_read_some", fail_to_read, OSError),
    ],
)
def test_the_machines_fault_is_not_the_files(
    sqlite_library, monkeypatch, owner, name, fault, error
):
    library = sqlite_library
    library.run(1, *RECORDS)
    delivered = library.outbox_bytes()
    renamed = [bib(n, title="Renamed") for n in range(1, 6)] + RECORDS[1::2]
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "2")
    monkeypatch.delenv("SHAREDPRINT_PIECE_RECORDS")
    monkeypatch.setattr(reading, "CHUNK_FRAMES", 1)
    monkeypatch.setattr(deriving, "_PAGE", 1)
    with monkeypatch.context() as faulty, pytest.raises(error):
        faulty.setattr(owner, name, fault)
        library.run(2, *renamed, is_full=True, force=True)
    assert library.column("SELECT load_id FROM loads") == [1]
    assert library.outbox_bytes() == delivered

    assert library.run(2, *renamed, is_full=True, force=True).load.counts.read_count == 10
    assert library.column("SELECT title FROM commitments") == ["Renamed"] * 5
    assert library.new_files("oclc-deletes") == []
