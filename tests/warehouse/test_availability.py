from sharedprint.pipeline.availability import bibs_with_availability
from tests.support.records import bib, holdings

STATUS = "SELECT bib_id, location_code, status, item_count FROM availability ORDER BY 1, 2"


def items(library, name, *rows):
    path = library.folder / name
    path.write_text("\n".join(["ITEM_ID,Holdings_ID,Status,enumeration,chronology,year", *rows]))
    return path


def test_items_are_changes_and_the_newest_file_that_has_one_decides(library):
    library.run(1, bib(1), holdings(10, 1), holdings(11, 1, location="yr"))
    library.run_files(3, items(library, "c.csv", "2,10,Missing,v.2,,"))
    rows = ["1,10,Not Charged,v.1,,", "2,10,Not Charged,v.2,,", "3,11,Charged,,,"]
    library.run_files(2, items(library, "b.csv", *rows))
    assert library.query(STATUS) == [
        ("1", "sr", "check_holdings", 2),
        ("1", "yr", "unavailable", 1),
    ]

    library.run_files(4, items(library, "d.csv", "2,11,Not Charged,,,"))
    assert library.query(STATUS) == [("1", "sr", "available", 1), ("1", "yr", "available", 2)]


def test_a_full_load_with_items_drops_the_others(library):
    records = library.file("base.mrc", bib(1), holdings(10, 1))
    library.run_files(1, records, items(library, "a.csv", "1,10,Missing,,,", "2,10,Charged,,,"))
    library.run_files(2, records, items(library, "b.csv", "2,10,Charged,,,"), is_full=True)
    assert library.query(STATUS) == [("1", "sr", "unavailable", 1)]


def test_suppressing_a_location_makes_its_items_unavailable(sqlite_library):
    library = sqlite_library
    records = library.file("base.mrc", bib(1), holdings(10, 1))
    library.run_files(1, records, items(library, "a.csv", "1,10,Not Charged,,,"))
    library.configure('[sources.ucla]\norg_codes = {CLU = "LAGE"}\nsuppressed_locations = ["SR"]')
    library.deliver("melvyl")
    assert library.query(STATUS) == [("1", "sr", "unavailable", 1)]


def test_a_949_is_availability_only_where_the_source_says_so(library):
    record = bib(1, "949    $aCLU$bYRL$cStacks$eavailable$f2$g0$hY$jyr")
    library.run(1, record)
    assert library.query(STATUS) == []

    library.configure('[sources.ucla]\norg_codes = {CLU = "LAGE"}\navailability_tag = "949"')
    library.run(1, record, reprocess=True)
    assert library.query(STATUS) == [("1", "yr", "available", 2)]
    with library.open() as workspace:
        [(source, stored, [location])] = bibs_with_availability(workspace)
    assert (source, stored.record_id, location.is_multi_volume) == ("ucla", "1", True)


def test_a_table_that_lacks_a_column_holds_its_load_and_names_the_column(sqlite_library):
    path = sqlite_library.folder / "items.csv"
    path.write_text("item_id,status\n1,Charged\n")
    assert sqlite_library.run_files(1, path).load.status == "held"
    assert "holdings_id" in sqlite_library.column("SELECT reason FROM rejects")[0]
