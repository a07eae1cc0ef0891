"""Other systems' exports, from their files to the receivers."""

import json
from itertools import permutations

import pytest

from sharedprint.config.starter import starter_text
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.pipeline import loading, planning
from sharedprint.pipeline.fetch import fetch
from sharedprint.transfer import connect_from_environment as connect
from tests.support.library import week
from tests.support.marc_forms import as_xml, tarred
from tests.support.records import bib, holdings
from tests.support.sftp import use_connection

PROMISE = "583 1  $acommitted to retain$c20200101$d20351231$fEAST"
HOLDINGS = "SELECT holdings_id, bib_id, location_code, statement FROM holdings ORDER BY 1"


def configure_library(library, layout, *settings):
    text = starter_text(layout, "XXSP", "XX", ["EAST"]) + "[schedule]\nsettle_seconds = 0\n"
    library.configure(text.replace("melvyl = false", "\n".join(["melvyl = false", *settings])))
    return library


@pytest.fixture
def alma(sqlite_library):
    return configure_library(
        sqlite_library, "alma", 'suppression_marks = ["950$a=true", "952$e=true"]'
    )


def copy(holdings_id, *extra, statement="v.1-v.9"):
    fields = ["852 0  $bmain$cstacks", f"866 30 $a{statement}", PROMISE, *extra]
    return [f"{field}$8{holdings_id}" for field in fields]


def title(bib_id, *fields, **options):
    return bib(bib_id, *fields, org="", changed="20200101000000.0", **options)


def publish(folder, number, ending, *records):
    """The job id begins with digits that could be a date."""
    name = f"SHARED_20190304550006421_{week(number):%Y%m%d}_060000[057]_{ending}"
    folder.mkdir(exist_ok=True)
    path = folder / f"{name}.tar.gz"
    path.write_bytes(tarred({f"{name}.xml": as_xml(records)}))
    return path


def take_from_server(library, number):
    with library.open() as workspace:
        assert not fetch(workspace, "main", connect, until=week(number)).left
        for file_ids in planning.plan_loads(workspace, "main", until=week(number)):
            loading.check(workspace, loading.stage(workspace, file_ids))
    library.deliver()


def test_alma_from_sftp_to_the_receivers(alma, tmp_path, monkeypatch):
    remote = tmp_path / "remote"
    items = [f"876    $0222$a23{number}$j1$3v.{number}$p{'0' * 60}" for number in range(1500)]
    publish(remote, 1, "new_1.xml", title(1, *copy(221)), title(2, *copy(223)))
    publish(remote, 1, "new_2.xml", title(1, *copy(222), *items))
    publish(remote, 2, "new.xml", title(1, *copy(222, statement="v.1-v.12")))
    publish(remote, 3, "new.xml", title(3, *copy(224)))
    publish(remote, 3, "delete", title(2, *copy(223), status="d"))

    def take(number):
        take_from_server(alma, number)
        return [each.record_id for each in alma.new_records("oclc")]

    with serve_sftp(remote) as server:
        use_connection(monkeypatch, "catalogue_sftp", server.connection)
        assert take(1) == ["221", "222", "223"]
        assert alma.column("SELECT item_count FROM availability") == [1500]
        assert len(alma.new_records("papr")) == 3
        assert len(alma.new_rows("jrnl", "holdings.csv")) == 2
        assert take(2) == ["222"]
        assert take(3) == ["224"]
    assert [each.record_id for each in alma.new_records("oclc-deletes")] == ["223"]
    assert alma.query(HOLDINGS) == [
        ("222", "1", "stacks", "v.1-v.12"),
        ("224", "3", "stacks", "v.1-v.9"),
    ]
    assert not alma.query("SELECT * FROM availability")
    sent = alma.outbox_bytes()
    assert not any("melvyl" in name for name in sent)
    assert not [word for word in (b"UCL", b"CLU", b"ZASSP") for x in sent.values() if word in x]


@pytest.mark.parametrize("order", list(permutations([1, 2, 3]))[1::2])
def test_a_republished_bib_replaces_its_set_in_any_order(alma, order):
    weeks = {
        1: [title(1, *copy(221), *copy(222)), title(2, *copy(223))],
        2: [title(1, *copy(221)), title(2, status="d")],
        3: [title(2, *copy(222))],
    }
    for number in order:
        alma.run(number, *weeks[number], source="main")
    assert [row[:2] for row in alma.query(HOLDINGS)] == [("221", "1"), ("222", "2")]


def test_a_003_that_comes_or_goes_makes_no_second_bib(alma):
    alma.run(1, bib(1, *copy(221), org="OCoLC"), source="main")
    alma.run(2, title(1, status="d"), source="main", force=True)
    assert not alma.query(HOLDINGS)


def test_an_unreadable_holdings_record_is_not_taken_for_withdrawn(sqlite_library):
    library = configure_library(sqlite_library, "sequence")
    records = [bib(1), holdings(11, [], committed=True), holdings(12, [], committed=True)]
    library.run(1, *records, source="main")
    damaged = library.file("week2.mrc", *records)
    damaged.write_bytes(damaged.read_bytes().replace(b"866", b"8?6", 1))
    library.run_files(2, damaged, source="main", force=True)
    assert library.column("SELECT reject_count FROM loads ORDER BY load_id") == [0, 1]
    assert [row[:2] for row in library.query(HOLDINGS)] == [("11", "1"), ("12", "1")]


def test_holdings_under_new_tags_are_not_taken_for_withdrawn(library):
    alma = configure_library(library, "alma")
    alma.run(1, title(1, *copy(221)), source="main")
    renamed = [f"H{field[1:]}" for field in copy(221)]
    alma.run(2, title(1, *renamed), title(2, *copy(222)), title(3, *copy(223)), source="main")
    assert alma.column("SELECT status FROM loads") == ["accepted", "accepted"]
    assert [row[0] for row in alma.query(HOLDINGS)] == ["221", "222", "223"]
    assert not alma.new_records("oclc-deletes")


def test_a_bib_that_comes_once_for_each_item_is_no_conflict(library):
    alma = configure_library(library, "alma")
    alma.run(1, *(title(1, *copy(221), f"ITM    $H221$a23{n}") for n in range(30)), source="main")
    assert alma.column("SELECT status FROM loads") == ["accepted"]
    conflicts = "SELECT DISTINCT excerpt FROM findings WHERE code = 'record-conflict'"
    assert not alma.column(conflicts)
    alma.run(2, title(2, *copy(222)), title(2, "245 00 $aAnother", *copy(223)), source="main")
    assert alma.column(conflicts) == ["2"]


def test_marked_records_are_not_disclosed(alma):
    hidden = title(1, "950    $atrue", *copy(221))
    alma.run(1, hidden, title(2, *copy(222, "952    $etrue"), *copy(223)), source="main")
    assert [each.record_id for each in alma.new_records("oclc")] == ["223"]


def test_folios_mark_needs_no_setting(sqlite_library):
    sqlite_library.run(1, bib(1, "999 ff $t1"), holdings(11, 1, committed=True))
    assert sqlite_library.column("SELECT is_suppressed FROM commitments") == [True]
    assert not sqlite_library.new_files("oclc")


def test_a_bib_with_an_004_keeps_its_holdings(sqlite_library):
    sqlite_library.run(1, bib(1, "004 77"), holdings(11, 1, committed=True))
    assert [each.record_id for each in sqlite_library.new_records("oclc")] == ["11"]


def test_the_wrong_layout_holds_the_load(sqlite_library):
    sqlite_library.run(1, bib(1, *copy(221)))
    [(status, note)] = sqlite_library.query("SELECT status, note FROM loads")
    assert status == "held" and 'layout = "alma"' in note


def test_own_tags_hold_the_load_though_some_fields_have_standard_ones(alma):
    fields = ["H52 0  $bmain$cstacks$8221", "863 40 $81.1$a1-5$8221", f"{PROMISE}$8221"]
    alma.run(1, title(1, *fields), source="main")
    [(status, note)] = alma.query("SELECT status, note FROM loads")
    assert status == "held" and 'tags = { H52 = "852" }' in note


@pytest.mark.parametrize("layout", ["voyager", "alma", "scsb", "sequence", "sheet"])
@pytest.mark.parametrize("symbols", [("", ""), ("XXSP", ""), ("", "XX"), ("XXSP", "XX")])
def test_a_starter_configuration_has_nothing_of_uclas(configure, layout, symbols):
    settings = json.dumps(configure(starter_text(layout, *symbols, [])).model_dump(mode="json"))
    assert not [
        word
        for word in ("ucl", 'clu"', "clusp", "lage", "zassp", "prr")
        if word in settings.lower()
    ]


HBZ = ('tags = { H52 = "852", H66 = "866" }', 'item_field = { tag = "ITM", holdings = "H" }')


@pytest.mark.parametrize(
    ("pattern", "settings", "staged", "named"),
    [
        ("alma/princeton_serial_lacks.xml", ["alma"], (1, 0), {}),
        ("alma/princeton_serial_17_*", ["alma"], (14, 0), {"holdings-field-unread": 3}),
        ("alma/princeton_583_*", ["alma"], (2, 2), {}),
        ("alma/hbz_*", ["alma", *HBZ], (17, 0), {}),
        ("alma/incremental_recap_*", ["alma"], (3, 0), {}),
        ("scsb/*", ["scsb"], (32, 25), {"commitment-on-bib": 1}),
        ("symphony/*", ["sequence"], (4, 0), {}),
        ("sierra/msu_*", ["voyager"], (0, 0), {"commitment-on-bib": 2}),
        ("oclc/*", ["voyager"], (7, 0), {"commitment-on-bib": 1}),
    ],
)
def test_real_exports(sqlite_library, corpus, pattern, settings, staged, named):
    library = configure_library(sqlite_library, *settings)
    library.run_files(1, *(corpus / "other-systems").glob(pattern), source="main")
    counts = "SELECT (SELECT COUNT(*) FROM holdings), (SELECT COUNT(*) FROM commitments)"
    assert library.query(counts) == [staged]
    left = "code LIKE 'holdings-%' OR code = 'commitment-on-bib'"
    assert (
        dict(library.query(f"SELECT code, COUNT(*) FROM findings WHERE {left} GROUP BY 1")) == named
    )
