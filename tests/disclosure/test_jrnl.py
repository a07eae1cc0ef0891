import pytest

from tests.disclosure.weeks import run_week
from tests.support.records import COMMITMENT, bib, holdings, issn

FILES = ("bibliographic", "archive_status", "holdings", "gaps", "worklist", "left_out")


def kept(holdings_id, bib_id, statement="v.1(1950)-v.10(1959)", **options):
    return holdings(holdings_id, bib_id, committed=True, statement=statement, **options)


def batch(library):
    rows = {name: library.new_rows("jrnl", f"{name}.csv") for name in FILES}
    return {name: found for name, found in rows.items() if found}


def column(rows, header):
    return [row[header] for row in rows]


def test_a_title_has_one_row_per_symbol_and_its_copies_fill_each_other(sqlite_library):
    library = sqlite_library
    publisher = "260    $aOakland :$bHarbor Press,"
    copies = kept(10, 1, "v.1-3,v.8-9"), kept(11, 1, "v.4-5"), kept(12, 1, "v.2", location="yr")
    run_week(library, 1, bib(1, publisher), *copies, holdings(13, 1, statement="v.6-7"))
    rows = batch(library)
    assert [
        (row["ISSN"], row["OCLC"], row["Title"], row["Publisher"]) for row in rows["bibliographic"]
    ] == [(issn(1), "1001", "Journal 1", "Harbor Press")]
    assert column(rows["archive_status"], "Retention Date") == ["2035-12-31"] * 2
    assert column(rows["holdings"], "Description") == ["v.2", "v.1-v.5,v.8-v.9"]
    assert rows["gaps"] == [
        {"ISSN": issn(1), "OCLC": "1001", "Holdings Location": "ZASSP", "Description": "v.6-v.7"}
    ]


def test_only_new_rows_are_imported_and_the_rest_is_work_on_screen(library):
    run_week(library, 1, bib(1), kept(10, 1, "v.1-9"), bib(2), kept(20, 2), bib(3), kept(30, 3))
    batch(library)
    run_week(library, 2, kept(10, 1, "v.1-3,v.5-9"), kept(20, 2, status="d"), bib(4), kept(40, 4))
    rows = batch(library)
    assert column(rows["bibliographic"], "ISSN") == column(rows["holdings"], "ISSN") == [issn(4)]
    assert column(rows["gaps"], "ISSN") == [issn(1)]
    work = {(row["Action"], row["ISSN"], row["Record"], row["Now"]) for row in rows["worklist"]}
    assert ("Change", issn(1), "holdings", "v.1-v.3,v.5-v.9") in work
    removed = {record for action, _, record, _ in work if action == "Remove"}
    assert removed == {"archive_status", "holdings"}, "the bibliographic record is not ours"
    assert issn(3) not in column(rows["worklist"], "ISSN")
    assert library.deliver("jrnl").batches == []


def test_no_title_vanishes(library):
    bibs = bib(1, issn_text=None), bib(2), bib(3, issn_text=issn(2)), bib(4, oclc=None)
    run_week(library, 1, *bibs, *(kept(n, n) for n in (1, 2, 3, 4)))
    rows = batch(library)
    assert column(rows["holdings"], "OCLC") == ["1002"]
    assert {row["Bib id"]: row["Reason"] for row in rows["left_out"]} == {
        "1": "it has no valid ISSN",
        "3": "its ISSN is shared with another title",
        "4": "it has no OCLC number, which JRNL requires",
    }
    assert library.deliver("jrnl").batches == []

    run_week(library, 2, bib(3))
    rows = batch(library)
    assert column(rows["bibliographic"], "ISSN") == [issn(3)]
    assert sorted(column(rows["left_out"], "Bib id")) == ["1", "4"]


@pytest.mark.parametrize("change", [bib(1, issn_text=None), bib(1, oclc=None), bib(1, status="d")])
def test_a_title_is_removed_only_when_its_commitment_ends(sqlite_library, change):
    run_week(sqlite_library, 1, bib(1), kept(10, 1))
    batch(sqlite_library)
    run_week(sqlite_library, 2, change)
    assert list(batch(sqlite_library)) == ["left_out"]
    run_week(sqlite_library, 3, kept(10, 1, status="d"))
    assert set(column(batch(sqlite_library)["worklist"], "Action")) == {"Remove"}


def test_the_title_that_jrnl_has_keeps_its_issn(sqlite_library):
    run_week(sqlite_library, 1, bib(1), kept(10, 1))
    batch(sqlite_library)
    run_week(sqlite_library, 2, bib(2, issn_text=issn(1)), kept(20, 2))
    rows = batch(sqlite_library)
    assert (list(rows), column(rows["left_out"], "Bib id")) == (["left_out"], ["2"])


@pytest.mark.parametrize(("setting", "gaps"), [("false", 0), ("true", 1)])
def test_gaps_in_doubt_are_not_published_by_default(sqlite_library, setting, gaps):
    sqlite_library.configure(f"[jrnl]\npublish_gaps_in_doubt = {setting}")
    run_week(sqlite_library, 1, bib(1), kept(10, 1, "B1-4(1950-53).B7-9(1956-58)"))
    rows = batch(sqlite_library)
    assert len(rows.get("gaps", [])) == gaps
    assert column(rows["holdings"], "Description") == ["B1-4(1950-53).B7-9(1956-58)"]
    assert sqlite_library.column("SELECT needs_review FROM gaps") == [True]


def test_the_key_and_the_columns_are_configurable_and_no_cell_is_a_formula(sqlite_library):
    sqlite_library.configure(
        '[jrnl]\nkey = "oclc"\n'
        '[jrnl.columns.bibliographic]\noclc_number = "OCN"\ntitle = "Name"\nissn = "ISSN"'
    )
    run_week(sqlite_library, 1, bib(1, issn_text=None, title='=1+1, "x"'), kept(10, 1))
    assert batch(sqlite_library)["bibliographic"] == [
        {"OCN": "1001", "Name": '\'=1+1, "x"', "ISSN": ""}
    ]


def test_a_division_in_doubt_is_given_as_catalogued(sqlite_library):
    statement, materials = "1965/1966-1980/1981", "1965/1966-1970/1971"
    partial = COMMITMENT.replace("$a", f"$3{materials}$a")
    run_week(sqlite_library, 1, bib(1), holdings(10, 1, partial, statement=statement))
    assert column(batch(sqlite_library)["holdings"], "Description") == [materials]
    [row] = sqlite_library.new_rows("substitution", "worklist.csv")
    assert row["Action"].startswith("Review")
