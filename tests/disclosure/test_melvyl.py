import pytest

from sharedprint.disclosure.receivers import melvyl
from sharedprint.pipeline import delivery, loading
from tests.support.collection import load
from tests.support.records import bib, holdings


def loaded(library):
    return {
        record.record_id: "delete" if record.is_deleted else record.subfields("852", "b")
        for record in library.new_records("melvyl", "*.load.mrc")
    }


def reasons(library):
    rejects = library.new_records("melvyl", "*.rejects.mrc")
    return {record.record_id: record.subfields("997", "a")[0] for record in rejects}


def test_a_change_is_completed_from_the_warehouse(library):
    library.run(1, bib(1), holdings(10, 1, location="a"), bib(2), holdings(20, 2))
    assert loaded(library) == {"1": ["a"], "2": ["sr"]}
    library.run(2, holdings(11, 1, location="b"), bib(2))
    assert loaded(library) == {"1": ["a", "b"]}


def test_a_move_touches_both_bibs_and_the_emptied_one_is_deleted(sqlite_library):
    library = sqlite_library
    library.run(1, bib(1), holdings(10, 1, location="a"), bib(2), holdings(20, 2, location="b"))
    loaded(library)
    library.run(2, holdings(10, 2, location="a"))
    assert loaded(library) == {"1": "delete", "2": ["b", "a"]}


def test_deletes_go_once_and_make_no_852(sqlite_library):
    library = sqlite_library
    library.run(1, bib(1), holdings(10, 1, location="a"), holdings(11, 1, location="b"))
    loaded(library)
    deletes = holdings(10, [], status="d"), bib(7, status="d"), bib(8), holdings(80, 8, status="d")
    library.run(2, *deletes)
    assert loaded(library) == {"1": ["b"], "7": "delete", "8": "delete"}
    library.run(3, *deletes)
    assert loaded(library) == {}


def test_a_backfill_sends_nothing_stale(sqlite_library):
    sqlite_library.run(2, bib(1), holdings(10, 1, location="new"))
    loaded(sqlite_library)
    sqlite_library.run(1, bib(1, title="Old"), holdings(10, 1, location="old"))
    assert loaded(sqlite_library) == {}
    sqlite_library.run(0, bib(2), holdings(20, 2))
    [record] = sqlite_library.new_records("melvyl", "*.load.mrc")
    assert record.control("005") == "20251229000000.0"


def test_a_missing_location_table_stops_melvyl_alone(sqlite_library):
    sqlite_library.configure('[melvyl]\nlocations_file = "absent.csv"')
    outcome = sqlite_library.run(1, bib(1), holdings(10, 1, committed=True))
    assert outcome.is_misconfigured
    assert ["absent.csv" in failure for failure in outcome.failures] == [True]
    assert sqlite_library.new_files("oclc")


def test_what_cannot_be_converted_is_rejected_and_still_staged(library):
    large = [holdings(n, 4, statement="v.1 " + "x" * 300) for n in range(400, 1000)]
    library.run(1, bib(1), holdings(20, 2), bib(3, org="ZZZ"), bib(4), *large, force=True)
    found = reasons(library)
    assert (found["1"], found["20"]) == ("no holdings record", "no bib record")
    assert "ZZZ" in found["3"]
    assert "too long" in found["4"]
    assert library.query("SELECT COUNT(*) FROM holdings") == [(601,)]
    library.run(2, bib(2))
    assert (loaded(library), reasons(library)) == ({"2": ["sr"]}, {})


def test_withdrawing_a_load_deletes_what_only_it_brought(library):
    library.run(1, bib(1), holdings(10, 1))
    loaded(library)
    with library.open() as workspace:
        loading.withdraw(workspace, 1)
    library.deliver("melvyl")
    assert loaded(library) == {"1": "delete"}


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ('suppressed_locations = ["a*"]', {"1": ["b"]}),
        ("suppressed_holdings_ids = [10, 11]", {"1": "delete"}),
        ('suppressed_bib_ids = ["1"]', {"1": "delete"}),
        ("melvyl = false\nsuppressed_bib_ids = [1]", {}),
    ],
)
def test_a_configuration_change_reaches_the_next_delivery(sqlite_library, setting, expected):
    library = sqlite_library
    library.run(1, bib(1), holdings(10, 1, location="ab"), holdings(11, 1, location="b"))
    loaded(library)
    library.configure(f'[sources.ucla]\norg_codes = {{ CLU = "LAGE" }}\n{setting}')
    library.deliver("melvyl")
    assert loaded(library) == expected


def test_a_non_fatal_error_goes_to_both_files_and_to_the_findings(sqlite_library):
    library = sqlite_library
    (library.home / "places.csv").write_text("institution,location\nLAGE,yr\n")
    library.configure('[melvyl]\nlocations_file = "places.csv"')
    library.run(1, bib(1), holdings(10, 1))
    [error] = library.new_records("melvyl", "*.errors.mrc")
    assert (error.subfields("998", "b"), loaded(library)) == (["1003"], {"1": ["sr"]})
    assert library.query("SELECT code, bib_id FROM findings") == [("melvyl-location-unknown", "1")]


def test_convert_takes_what_combine_left_unless_a_load_has_come_since(sqlite_library, monkeypatch):
    library = sqlite_library
    load(library, 1, bib(1), holdings(10, 1))
    with library.open() as workspace, monkeypatch.context() as patched:
        folder, count = delivery.combine(workspace)
        patched.delattr(melvyl, "combine_group")
        delivery.convert(workspace, folder)
        assert (count, len(library.new_records("melvyl", "*.load.mrc"))) == (1, 1)
        assert delivery.convert(workspace, folder) == []
    load(library, 2, bib(2), holdings(20, 2))
    with library.open() as workspace:
        folder, _ = delivery.combine(workspace)
        load(library, 3, bib(3), holdings(30, 3))
        delivery.convert(workspace, folder)
    assert (len(library.new_records("melvyl", "*.load.mrc")), folder.exists()) == (2, False)


def test_staff_notes_stay_in_melvyls_files_and_reach_no_registry(sqlite_library):
    note = "541 0  $aSECRET donor"
    records = bib(1, note), holdings(10, 1, note, committed=True), holdings(20, 2, note)
    sqlite_library.run(1, *records)
    found = [name for name, data in sqlite_library.outbox_bytes().items() if b"SECRET" in data]
    assert [name.split(".")[-2] for name in found] == ["load", "rejects"]
