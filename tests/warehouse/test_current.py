"""Which version of a record is current."""

import zipfile

import pytest

from sharedprint.pipeline import loading
from tests.support.collection import accept, load, stage
from tests.support.records import bib, holdings

STATEMENTS = "SELECT holdings_id, statement FROM holdings ORDER BY holdings_id"
IDS = "SELECT holdings_id FROM holdings ORDER BY holdings_id"


def test_the_later_file_wins_whatever_the_005_or_the_order_of_loading(library):
    library.run(2, holdings(10, 1, statement="v.1-2", changed="20200101000000.0"))
    library.run(1, bib(1), holdings(10, 1, statement="v.1", changed="20250101000000.0"))
    assert library.query(STATEMENTS) == [("10", "v.1-2")]


def test_within_a_file_the_005_decides_and_then_the_position(library):
    library.run(
        1,
        bib(1),
        holdings(10, 1, statement="v.2", changed="20260102000000.0"),
        holdings(10, 1, statement="v.1", changed="20260101000000.0"),
        holdings(11, 1, statement="v.1"),
        holdings(11, 1, statement="v.2"),
    )
    assert library.query(STATEMENTS) == [("10", "v.2"), ("11", "v.2")]
    assert library.query("SELECT holdings_id, code FROM findings ORDER BY 1") == [
        ("10", "record-repeated"),
        ("11", "record-conflict"),
    ]


def test_a_bib_and_holdings_and_another_003_may_share_an_id(sqlite_library):
    sqlite_library.configure("[sources.ucla]\nany_org_code = true")
    other = [bib(1, org="X|b", title="Other"), holdings(1, 1, org="X|b")]
    sqlite_library.run(1, bib(1), holdings(1, 1), *other)
    assert sqlite_library.column("SELECT title FROM holdings ORDER BY 1") == ["Journal 1", "Other"]


def test_holdings_wait_flagged_for_their_bib(library):
    flags = "SELECT holdings_id FROM findings WHERE code = 'bib-missing'"
    library.run(1, holdings(10, 1))
    assert library.query("SELECT title, issn FROM holdings") == [(None, None)]
    assert library.column(flags) == ["10"]
    library.run(2, bib(1))
    assert library.query("SELECT title, issn FROM holdings") == [("Journal 1", "2000-0014")]
    assert library.column(flags) == []


def test_identifiers_come_from_the_bib_else_from_the_holdings(sqlite_library):
    own = ("022    $a20000022", "035    $aocm00000077")
    sqlite_library.run(1, bib(1, issn_text=None), holdings(10, 1, *own), holdings(11, 9, *own))
    assert sqlite_library.query("SELECT issn, oclc_number FROM holdings ORDER BY holdings_id") == [
        ("2000-0022", "1001"),
        ("2000-0022", "77"),
    ]


def test_a_bound_with_is_one_holdings_record_and_a_commitment_under_each_title(library):
    library.run(1, bib(1), bib(2), holdings(10, [1, 2], committed=True))
    assert library.column(IDS) == ["10"]
    assert library.column("SELECT bib_id FROM commitments ORDER BY 1") == ["1", "2"]


def test_an_old_delete_that_comes_again_does_not_kill_a_restored_record(library):
    deleted = holdings(10, 1, changed="20260108120000.0")
    library.run(1, bib(1), holdings(10, 1), holdings(11, 1))
    library.run_files(2, library.file("deleted.mfhd.marc", deleted))
    assert library.column(IDS) == ["11"]
    restored = library.file("export.20260119.mrc", holdings(10, 1, changed="20260115000000.0"))
    library.run_files(3, restored, library.file("deleted.mfhd.marc", deleted))
    library.run_files(4, library.file("deleted.mfhd.marc", deleted))
    assert library.column(IDS) == ["10", "11"]


def test_a_record_exported_and_then_deleted_in_one_week_is_deleted(library):
    export = library.file("export.20260112.mrc", bib(1), holdings(10, 1, changed="202601070900"))
    deletes = library.file("deleted.mfhd.marc", holdings(10, 1, changed="202601091700"))
    library.run_files(2, deletes)
    library.run_files(2, export)
    assert library.column(IDS) == library.column("SELECT holdings_id FROM holdings_history") == []


def test_a_file_of_deletes_is_known_inside_an_archive(sqlite_library):
    library = sqlite_library
    library.run(1, bib(1), holdings(10, 1))
    deletes = library.file("x", holdings(10, 1, changed="20260110"), holdings(11, 1))
    with zipfile.ZipFile(library.folder / "week.zip", "w") as archive:
        archive.write(deletes, "export/DELETED.mfhd.marc")
    library.run_files(2, library.folder / "week.zip")
    assert library.column(IDS) == []


def test_a_delete_with_no_005_counts_only_from_its_first_file(library):
    library.run(1, bib(1), holdings(10, 1))
    library.run_files(2, library.file("deleted.mfhd.marc", holdings(10, 1)))
    assert library.column(IDS) == []
    library.run(3, holdings(10, 1))
    library.run_files(4, library.file("deleted.mfhd.marc", holdings(10, 1)))
    assert library.column(IDS) == ["10"]


def test_a_full_load_deletes_what_is_absent_in_its_own_source_and_past(library):
    library.run(1, bib(1), holdings(10, 1), holdings(11, 1))
    library.run(1, bib(1, org="CLU-FT"), holdings(50, 1, org="CLU-FT"), source="ftv")
    library.run(4, holdings(12, 1))
    library.run(3, bib(1), holdings(10, 1), is_full=True)
    library.run(2, holdings(13, 1))
    assert library.column(IDS) == ["10", "12", "50"]


def test_a_record_rejected_from_a_full_load_is_not_taken_as_absent(sqlite_library):
    sqlite_library.run(1, bib(1), holdings(10, 1), holdings(11, 1))
    sqlite_library.run(2, bib(1), holdings(10, 1, org=""), bib(11, org=""), is_full=True)
    assert sqlite_library.column(IDS) == ["10"]


def test_each_record_that_cannot_be_staged_is_rejected_with_its_place_and_reason(library):
    records = [bib(1), bib(2, org=""), bib(3, org="ZZZ"), holdings("", 1), holdings("9" * 300, 1)]
    counts = library.run(1, *records, holdings(10, 1)).load.counts
    assert counts[:6] == (6, 1, 1, 0, 0, 4)
    rejects = library.query("SELECT file_name, position, record_id, reason FROM rejects ORDER BY 2")
    assert [row[:3] for row in rejects[:3]] == [
        ("export.20260105.mrc", 2, "2"),
        ("export.20260105.mrc", 3, "3"),
        ("export.20260105.mrc", 4, None),
    ]
    for (*_, reason), cause in zip(rejects, ["no 003", "ZZZ", "no 001", "longer"], strict=True):
        assert cause in reason


def test_a_source_may_supply_the_003(sqlite_library):
    sqlite_library.configure('[sources.ucla]\ndefault_org_code = "NRU"')
    sqlite_library.run(1, bib(1, org=""), holdings(10, 1, org=""))
    [converted] = sqlite_library.new_records("melvyl", "*.load.mrc")
    assert (converted.org_code, converted.subfields("901", "a")) == ("NRU", ["NRU"])


@pytest.mark.parametrize("deleted_at", ["20260101140000.0", "20260101150000.0"])
def test_a_delete_of_any_age_beats_an_export_that_comes_with_it(library, deleted_at):
    library.run(1, bib(1), holdings(10, 1, changed="20250101000000.0"))
    export = library.file("export.20260119.mrc", holdings(10, 1, changed="20260101140000.0"))
    deletes = library.file("deleted.mfhd.marc", holdings(10, 1, changed=deleted_at))
    library.run_files(3, export, deletes)
    assert library.column(IDS) == []
    assert library.query("SELECT * FROM holdings_history WHERE valid_until IS NULL") == []
    library.run_files(4, deletes)
    assert library.column(IDS) == []


CUT_MRK = b"=LDR  00900cas a2200000 a 4500\n=001  1\n=003  CLU\n=245  00$aJour"


@pytest.mark.parametrize(
    ("spoil", "is_forced"),
    [
        (lambda data: data[:-40], False),
        (lambda data: data[:-40], True),
        (lambda _: b"<html>Not found</html>", False),
        (lambda _: b"", True),
        (lambda _: b'<collection xmlns="http://www.loc.gov/MARC21/slim"/>', False),
        (lambda _: CUT_MRK, True),
    ],
)
def test_a_full_load_that_is_cut_short_deletes_nothing(sqlite_library, spoil, is_forced):
    library = sqlite_library
    library.run(1, bib(1), holdings(10, 1), holdings(11, 1), holdings(12, 1))
    path = library.file("all.mrc", bib(1), holdings(10, 1), holdings(11, 1))
    path.write_bytes(spoil(path.read_bytes()))
    library.run_files(2, path, is_full=True, force=is_forced)
    with library.open() as workspace:
        released = loading.release(workspace, 2)
    assert (released.status, "deletes nothing by absence" in released.summary) == ("accepted", True)
    assert library.column(IDS) == ["10", "11", "12"]
    assert len(library.query("SELECT * FROM holdings_history WHERE valid_until IS NULL")) == 3


def test_a_full_load_sent_again_replaces_the_first_only_if_it_is_whole(sqlite_library):
    library, records = sqlite_library, [bib(1), holdings(10, 1), holdings(11, 1), holdings(12, 1)]
    load(library, 1, *records, role="full")
    cut = library.file("full.20260105.mrc", bib(1), holdings(10, 1, statement="v.1"), records[2])
    cut.write_bytes(cut.read_bytes()[:-40])
    accept(library, stage(library, 1, cut, "full"))
    assert library.column(IDS) == ["10", "11", "12"]
    assert library.column("SELECT statement FROM holdings WHERE holdings_id = '10'") == ["v.1"]
    load(library, 1, *records[:3], role="full")
    assert library.column(IDS) == ["10", "11"]
    statuses = library.column("SELECT status FROM loads ORDER BY load_id")
    assert statuses == ["replaced", "replaced", "accepted"]


def test_only_an_empty_file_of_records_keeps_a_full_load_from_deleting(sqlite_library):
    library = sqlite_library
    load(library, 1, bib(1), holdings(10, 1), holdings(11, 1))
    halves = library.file("bibs.mrc", bib(1)), library.file("mfhds.mrc")
    library.run_files(2, *halves, is_full=True, force=True)
    assert library.column(IDS) == ["10", "11"]
    whole = library.file("all.mrc", bib(1), holdings(10, 1)), library.file("deleted.mfhd.marc")
    library.run_files(3, *whole, is_full=True, force=True)
    assert library.column(IDS) == ["10"]


def under(symbol, holdings_id, org="CLU"):
    return holdings(holdings_id, 1, f"852 0  $a{symbol}$bsr", location="", org=org)


def test_each_foreign_shared_print_symbol_in_a_load_is_warned_of_once(sqlite_library):
    symbols = ["ZASSP", "YYYSP", "CU-A", "yyysp ", "Main Library", "ABCSP"]
    records = [under(symbol, number) for number, symbol in enumerate(symbols)]
    query = "SELECT holdings_id, excerpt, severity FROM findings WHERE code = 'symbol-foreign'"
    sqlite_library.run(1, bib(1), *records)
    assert sorted(sqlite_library.query(query)) == [
        ("1", "YYYSP", "warning"),
        ("5", "ABCSP", "warning"),
    ]


def test_a_partners_records_may_have_any_symbol_and_any_003_or_none(sqlite_library):
    sqlite_library.configure("[sources.west]\npartner = true")
    records = under("YYYSP", 1, org=""), under("ABCSP", 2, org="OCoLC")
    counts = sqlite_library.run(1, *records, source="west").load.counts
    assert (counts.holdings_count, counts.reject_count) == (2, 0)
    assert sqlite_library.query("SELECT * FROM stage_finding WHERE code = 'symbol-foreign'") == []


def test_the_columns_that_were_read_from_an_item_file_are_told(sqlite_library):
    sqlite_library.run(1, bib(1), holdings(10, 1))
    items = sqlite_library.folder / "items.csv"
    items.write_text("item_id,holdings_id,status,colour\n,10,Missing,red\n7,10,Missing,red\n")
    sqlite_library.run_files(2, items)
    assert any("colour" in str(row) for row in sqlite_library.query("SELECT * FROM findings"))
