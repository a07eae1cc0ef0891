"""A home written by any release opens whole, and goes on where it stopped."""

import json
import subprocess
import tarfile
from collections import Counter

import pytest

from sharedprint.pipeline import delivery, loading, send
from sharedprint.transfer import connect_from_environment
from tests.released import RELEASES
from tests.released.make_home import SETTINGS, view_rows
from tests.support.postgres import program_folder
from tests.support.records import bib, holdings
from tests.support.sftp import openssh_server

# What a correction may not change. The other views keep their columns, and derive their rows anew.
KEPT_ROWS = {
    "loads": None,
    "load_files": None,
    "load_checks": None,
    "rejects": None,
    "deliveries": None,
    "delivery_files": None,
    "delivery_history": None,
    "record_history": None,
    "items": None,
    "availability": (
        "source", "bib_id", "location_code", "status", "item_count", "unavailable_count",
        "is_multi_volume", "loan_count", "origin", "institution",
    ),
    "titles": ("source", "bib_id", "title", "issn", "oclc_number"),
    "holdings": ("source", "holdings_id", "bib_id", "location_code", "issn", "statement"),
    "commitments": ("source", "holdings_id", "symbol", "programs", "retain_until"),
}  # fmt: skip


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def released(request, library):
    database = "postgresql" if library.url else "sqlite"
    with tarfile.open(request.param / f"{database}.tar.xz") as archive:
        archive.extractall(library.folder, filter="data")
    if library.url:
        restore = [program_folder() / "psql", "-qX1v", "ON_ERROR_STOP=1", "-f", "warehouse.sql"]
        subprocess.run([*restore, library.url], cwd=library.folder, check=True, capture_output=True)
    library.configure(SETTINGS)
    for outbox in ("oclc", "oclc-deletes", "papr", "jrnl"):
        library.new_files(outbox)
    return library


def rows_of(view, columns):
    places = [view["columns"].index(name) for name in columns]
    return Counter(tuple(row[place] for place in places) for row in view["rows"])


def batches(library, status):
    return library.query("SELECT receiver, symbol FROM deliveries WHERE status = :s", s=status)


def test_every_view_keeps_its_columns_and_the_stored_rows(released):
    before = json.loads((released.folder / "views.json").read_text())
    files = released.outbox_bytes()
    after = json.loads(json.dumps(view_rows(released), default=str))
    for name, view in before.items():
        assert after[name]["columns"][: len(view["columns"])] == view["columns"], name
    for name, columns in KEPT_ROWS.items():
        columns = columns or before[name]["columns"]
        assert before[name]["rows"], name
        assert rows_of(after[name], columns) == rows_of(before[name], columns), name
    assert released.outbox_bytes() == files


def test_the_first_delivery_after_an_upgrade_withdraws_nothing(released):
    outcome = released.deliver()
    assert outcome.failures == []
    sent = [result.batch for result in outcome.batches if result.status != "held"]
    assert [batch.label for batch in sent if batch.counts.get("withdrawn")] == []
    assert released.new_files("oclc-deletes") == []
    assert "Remove" not in {row["Action"] for row in released.new_rows("jrnl", "worklist.csv")}
    assert batches(released, "held") == [("oclc", "ZASSP")]


@pytest.mark.parametrize("is_delivered_first", [False, True])
def test_its_held_batch_can_be_approved(released, is_delivered_first):
    if is_delivered_first:
        released.deliver()
    with released.open() as workspace:
        delivery.approve(workspace, "oclc")
    deleted = {record.record_id for record in released.new_records("oclc-deletes")}
    assert deleted == {str(number) for number in range(101, 113)}
    assert deleted <= {record.record_id for record in released.new_records("oclc")}
    assert batches(released, "held") == []


def test_its_held_load_can_be_released_and_withdrawn(released):
    query = "SELECT holdings_id FROM commitments"
    before = set(released.column(query))
    with released.open() as workspace:
        loading.release(workspace, 4)
        assert set(released.column(query)) == before | {"130"}
        loading.withdraw(workspace, 4)
    assert set(released.column(query)) == before


def test_an_old_load_can_be_withdrawn(released):
    with released.open() as workspace:
        loading.withdraw(workspace, 2)
    assert "127" in released.column("SELECT holdings_id FROM commitments")


def test_its_failed_upload_goes_out(released, tmp_path, monkeypatch):
    assert batches(released, "failed")
    (tmp_path / "remote" / "in").mkdir(parents=True)
    folder = f'[oclc]\nfolder = "{tmp_path}/remote/in"'
    released.configure(SETTINGS.replace("[oclc]", folder))
    with openssh_server(tmp_path / "remote") as server, released.open() as workspace:
        monkeypatch.setenv("AIRFLOW_CONN_OCLC_SFTP", json.dumps(server.connection))
        sent = send.send(workspace, "oclc", connect_from_environment)
    assert len(list((tmp_path / "remote" / "in").iterdir())) == len(sent) >= 2
    assert batches(released, "failed") == batches(released, "waiting") == []


def test_the_next_week_loads(released):
    outcome = released.run(5, bib(31), holdings(131, 31, location="yr", committed=True))
    assert outcome.load.status == "accepted"
    assert "131" in {record.record_id for record in released.new_records("oclc")}
