from datetime import UTC, date, datetime, timedelta

import pytest

from sharedprint.demo.processes import free_port
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import weekly
from sharedprint.pipeline.loading import stage_piece
from sharedprint.pipeline.weekly import NeedsAttention
from sharedprint.transfer import connect_from_environment as connect
from tests.support.library import week
from tests.support.records import bib, holdings, write_marc
from tests.support.sftp import use_connection

ALL_DAYS = (date.min, date.max)


@pytest.fixture
def server(tmp_path, monkeypatch):
    (tmp_path / "remote/ucla").mkdir(parents=True)
    with serve_sftp(tmp_path / "remote") as server:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        yield server


@pytest.fixture
def workspace(sqlite_library):
    sqlite_library.configure("[schedule]\nsettle_seconds = 0")
    with sqlite_library.open() as workspace:
        yield workspace


def days(number):
    return week(number) - timedelta(days=6), week(number)


def export(server, number, *records):
    return write_marc(server.root / f"ucla/eip.en.la.trans.d{week(number):%y%m%d}", *records)


def awaiting(workspace, number, hours_ago=0):
    due = datetime.now(UTC) - timedelta(hours=hours_ago)
    return weekly.await_week(workspace, "ucla", connect, days(number), due)


def loading(workspace, chosen=ALL_DAYS, force=False, reprocess=False):
    """What the tasks split, stage and check do."""
    splits = weekly.split_source(workspace, "ucla", chosen, force=force, reprocess=reprocess)
    for piece in (piece for split in splits for piece in split.pieces):
        stage_piece(workspace, piece.load_id, piece.number)
    load_ids = [split.load_id for split in splits]
    weekly.check_loads(workspace, load_ids, force=force)
    return load_ids


def statuses(library):
    return library.column("SELECT status FROM loads ORDER BY file_date, load_id")


def cut_off(server, monkeypatch):
    use_connection(monkeypatch, "voyager_sftp", {**server.connection, "port": free_port()})


def test_a_scheduled_run_waits_for_its_week_and_takes_late_files_too(server, workspace):
    export(server, 1, bib(1), holdings(11, 1))
    assert not awaiting(workspace, 2)
    export(server, 2, bib(2), holdings(12, 2))
    assert awaiting(workspace, 2)
    assert loading(workspace) == [1, 2]
    assert loading(workspace) == []


def test_an_overdue_source_says_what_is_missing(server, workspace):
    with pytest.raises(NeedsAttention) as raised:
        awaiting(workspace, 2, hours_ago=13)
    assert str(raised.value).startswith(
        "The source ucla is overdue. No eip.en.la.trans.d{yymmdd}* dated from 2026-01-06 to"
        " 2026-01-12 has come to the folder ucla.\nNext: "
    )


def test_a_server_that_is_down_is_waited_for_until_the_deadline(server, workspace, monkeypatch):
    cut_off(server, monkeypatch)
    assert not awaiting(workspace, 1)
    with pytest.raises(SharedPrintError, match="refused the connection"):
        awaiting(workspace, 1, hours_ago=13)


def test_a_wrong_password_is_not_tried_all_day(server, workspace, monkeypatch):
    use_connection(monkeypatch, "voyager_sftp", {**server.connection, "password": "wrong"})
    with pytest.raises(UsageError):
        awaiting(workspace, 1)


def test_a_backfill_works_from_the_archive(server, workspace, sqlite_library, monkeypatch):
    sent = [export(server, number, bib(number), holdings(10 + number, number)) for number in (1, 2)]
    weekly.fetch_up_to(workspace, "ucla", connect, week(2))
    sent[1].unlink()
    weekly.fetch_past_week(workspace, "ucla", connect, days(2))
    cut_off(server, monkeypatch)
    weekly.fetch_past_week(workspace, "ucla", connect, days(2))
    loading(workspace, days(2))
    assert sqlite_library.column("SELECT holdings_id FROM holdings") == ["12"]
    with pytest.raises(SharedPrintError, match="refused the connection"):
        weekly.fetch_past_week(workspace, "ucla", connect, days(3))


def test_new_bytes_under_an_old_name_replace_that_load(server, workspace, sqlite_library):
    for records in ([bib(1), holdings(11, 1)], [bib(1), holdings(12, 1), holdings(13, 1)]):
        export(server, 1, *records)
        weekly.fetch_up_to(workspace, "ucla", connect, week(5))
        loading(workspace)
    assert statuses(sqlite_library) == ["replaced", "accepted"]
    assert sqlite_library.column("SELECT holdings_id FROM holdings ORDER BY 1") == ["12", "13"]


def test_a_deleted_file_only_adds_even_when_it_starts_afresh(server, workspace, sqlite_library):
    export(server, 1, bib(1), holdings(11, 1), holdings(12, 1), holdings(13, 1))
    for number, deleted in [(2, holdings(11, 1, statement="", changed="20260110120000.0")),
                            (3, holdings(12, 1, changed="20260117120000.0"))]:  # fmt: skip
        write_marc(server.root / "ucla/deleted.mfhd.marc", deleted)
        weekly.fetch_up_to(workspace, "ucla", connect, week(number))
        loading(workspace)
    assert sqlite_library.column("SELECT holdings_id FROM holdings") == ["13"]


def test_a_held_load_stops_no_later_week_and_stays_held(server, workspace, sqlite_library):
    export(server, 1)
    export(server, 2, bib(2), holdings(12, 2))
    weekly.fetch_up_to(workspace, "ucla", connect, week(2))
    assert [loading(workspace), loading(workspace)] == [[1, 2], []]
    assert statuses(sqlite_library) == ["held", "accepted"]
    assert [load.load_id for load in weekly.held_loads(workspace, "ucla", ALL_DAYS)] == [1]
    assert weekly.held_loads(workspace, "ucla", days(2)) == []
    assert loading(workspace, force=True) == [1]
    assert statuses(sqlite_library) == ["accepted", "accepted"]


def test_a_dry_run_leaves_the_files_for_a_real_one(server, workspace, sqlite_library):
    export(server, 1, bib(1), holdings(11, 1))
    export(server, 2)
    weekly.fetch_up_to(workspace, "ucla", connect, week(2))
    with pytest.raises(NeedsAttention, match=r"^Load 2 \(ucla, 2026-01-12\) would be held"):
        weekly.rehearse_source(workspace, "ucla", ALL_DAYS)
    assert statuses(sqlite_library) == []
    assert loading(workspace, days(1)) == [1]
    assert loading(workspace, days(1), reprocess=True) == [2]


def test_the_counts_are_of_the_loads_since_the_last_disclosure(server, workspace, sqlite_library):
    sqlite_library.run(1, bib(1), holdings(11, 1))
    export(server, 2, bib(2), holdings(12, 2), holdings(13, 2))
    export(server, 3, bib(3))
    export(server, 4)
    weekly.fetch_up_to(workspace, "ucla", connect, week(4))
    loading(workspace)
    counts = {name: count for name, count in weekly.undisclosed_counts(workspace).items() if count}
    assert counts == {
        "accepted_loads": 2, "held_loads": 1, "read_count": 4, "bib_count": 2, "holdings_count": 2
    }  # fmt: skip
