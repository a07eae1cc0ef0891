"""Expectation suites: those that ship, and a library's own."""

import json
import re
import runpy
from pathlib import Path

import pytest
from sqlalchemy import text

from sharedprint.quality import suite_checks
from sharedprint.quality.suite_checks import suite_faults
from sharedprint.quality.suite_files import BrokenSuite, read_suites
from sharedprint.warehouse import typed_rows
from tests.support.records import COMMITMENT, bib, holdings

ROOT = Path(__file__).parents[2]


def expectation(kind, severity="critical", **kwargs):
    return {"type": f"expect_{kind}", "kwargs": kwargs, "severity": severity}


def own_suite(library, name, *expectations, more=""):
    suite = {"name": name, "expectations": expectations}
    (library.home / "own.json").write_text(json.dumps(suite))
    library.configure(f'[gate]\nsuites = ["own.json"]\n{more}')


def results(library, load_id=1):
    query = "SELECT is_passed FROM load_checks WHERE suite <> '' AND load_id = :id ORDER BY ordinal"
    return library.column(query, id=load_id)


def unexpected(library, load_id):
    query = "SELECT code, sample FROM load_checks WHERE NOT is_passed AND load_id = :id"
    return {
        code: [(each["record_id"], each["value"]) for each in json.loads(sample)]
        for code, sample in library.query(query, id=load_id)
    }


@pytest.fixture
def in_a_side_process(monkeypatch):
    """Judge as a large load is judged."""
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "2")
    monkeypatch.setattr(suite_checks, "_MIN_RECORDS_FOR_A_PROCESS", 0)


@pytest.mark.parametrize("is_large", [False, True])
def test_the_shipped_suites_pass_sound_records_and_name_the_faulty(
    library, shipped_suites, request, is_large
):
    if is_large:
        request.getfixturevalue("in_a_side_process")
    items = library.folder / "items.csv"
    items.write_text("item_id,holdings_id,status\n5,1,Not Charged\n")
    sound = library.file("a.mrc", bib(1), holdings(1, 1, committed=True))
    library.run_files(1, sound, items)
    assert set(results(library)) == {True}

    backwards = COMMITMENT.replace("20140717", "20990101").replace("UCL", "Unheard Of")
    items.write_text("item_id,holdings_id,status\n6,404,Not Charged\n")
    faulty = library.file(
        "b.mrc",
        *(bib(2), bib(3, oclc=1002), holdings(2, 2, backwards), holdings(4, 2, location="")),
        holdings(3, 3, location="attic"),
    )
    assert library.run_files(2, faulty, items).load.status == "accepted"
    assert unexpected(library, 2) == {
        "titles_oclc_number_unique": [("2", "1002"), ("3", "1002")],
        "holdings_located": [("4", "(empty)")],
        "holdings_location_known": [("3", "attic")],
        "commitments_program_known": [("2", "Unheard Of Shared Print")],
        "commitments_date": [("2", "2099-01-01")],
        "commitments_dates_in_order": [("2", "2035-12-31, 2099-01-01")],
        "items_have_holdings": [("6", "(empty)")],
    }


def test_no_shipped_expectation_can_hold_a_load():
    """So the tests that leave them out get the verdicts that they would get with them."""
    shipped = read_suites([ROOT / "include/sharedprint/quality/suites"])
    assert {each.stored["severity"] for each in shipped} == {"warning"}
    assert {each.view for each in shipped} == {"titles", "holdings", "commitments", "items"}


def test_the_suite_in_the_docs_holds_a_load(sqlite_library, monkeypatch):
    library, page = sqlite_library, (ROOT / "docs/checks.md").read_text(encoding="utf-8")
    script, settings = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "toml")
    )
    assert len(script.splitlines()) <= 10
    monkeypatch.chdir(library.home)
    monkeypatch.setenv("GX_ANALYTICS_ENABLED", "false")
    Path("make_suite.py").write_text(script)
    runpy.run_path("make_suite.py")
    library.configure(settings)
    load = library.run(1, bib(1), holdings(11, 1), holdings(12, 1, location="attic")).load
    assert load.status == "held"
    assert load.summary in page
    assert library.query("SELECT * FROM holdings") == []
    assert library.column("SELECT sample FROM load_checks WHERE NOT is_passed") == [
        '[{"record_id": "12", "value": "attic", "title": "Journal 1"}]'
    ]


def test_shares_uniqueness_and_aggregates_are_those_of_the_whole_load(library, monkeypatch):
    monkeypatch.setattr(typed_rows, "_ROWS_PER_PIECE", 3)
    in_set = {"column": "location_code", "value_set": ["sr"]}
    own_suite(
        library,
        "holdings",
        expectation("column_values_to_be_in_set", mostly=0.8, **in_set),
        expectation("column_values_to_be_in_set", "warning", mostly=0.81, **in_set),
        expectation("column_values_to_be_unique", "info", column="issn"),
        expectation(
            "column_mean_to_be_between", column="first_year", min_value=1955, max_value=1955
        ),
        expectation("table_row_count_to_equal", value=10),
    )
    library.run(1, bib(50), holdings(50, 50), force=True)
    copies = [holdings(n, n) for n in range(1, 9)]
    copies += [holdings(n, n - 8, location="x", statement="v.1(1975)") for n in (9, 10)]
    assert library.run(2, *map(bib, range(1, 9)), *copies).load.status == "accepted"
    assert results(library, 2) == [True, False, False, True, True]


def test_records_that_come_unchanged_are_judged_again(sqlite_library):
    sqlite_library.run(1, bib(1), holdings(1, 1))
    in_set = expectation("column_values_to_be_in_set", column="location_code", value_set=["x"])
    own_suite(sqlite_library, "holdings", in_set)
    assert sqlite_library.run(2, bib(1), holdings(1, 1)).load.status == "held"


def test_dates_are_dates_and_a_row_condition_may_name_any_column(library):
    only_sr = {"column": {"name": "location_code"}, "operator": "==", "parameter": "sr"}
    until = {"column": "retain_until", "min_value": "2035-12-31"}
    own_suite(
        library,
        "commitments",
        expectation("column_values_to_be_between", "warning", **until),
        expectation("column_min_to_be_between", "warning", **until),
        expectation(
            "column_values_to_be_between", row_condition=only_sr | {"type": "comparison"}, **until
        ),
        expectation(
            "column_values_to_be_in_set", column="commitment_date", value_set=["2014-07-17"]
        ),
        expectation("column_values_to_be_in_set", column="is_partial", value_set=[False]),
    )
    early = holdings(2, 1, COMMITMENT.replace("2035", "2030"), location="yrl")
    library.run(1, bib(1), holdings(1, 1, committed=True), early)
    assert results(library) == [False, False, True, True, True]


def test_no_rows_or_no_values_never_pass(sqlite_library):
    library = sqlite_library
    shape = expectation("column_values_to_match_regex", column="issn", regex="^[0-9]")
    own_suite(
        library, "titles", shape, expectation("table_row_count_to_be_between", "info", min_value=1)
    )
    assert library.run(1, holdings(1, 1)).load.status == "accepted"
    assert results(library, 1) == [None, False]
    assert "issn is empty in all 1 titles" in library.run(2, bib(2, issn_text="")).load.summary
    assert results(library, 2) == [False, True]


def test_a_title_known_only_from_its_holdings_is_among_the_titles(sqlite_library):
    own_suite(sqlite_library, "titles", expectation("column_values_to_not_be_null", column="issn"))
    sqlite_library.run(1, holdings(1, 7, "245 00 $aKelp"), holdings(2, 7, "245 00 $aKelp"))
    assert unexpected(sqlite_library, 1) == {
        "titles.issn.expect_column_values_to_not_be_null": [("7", "(empty)")]
    }


NOT_NULL = expectation("column_values_to_not_be_null", column="issn")


@pytest.mark.parametrize(
    ("name", "second", "cause"),
    [
        ("title", NOT_NULL, "did you mean titles"),
        ("titles", expectation("column_values_to_be_null", column="isn"), "2 .*did you mean issn"),
        ("titles", expectation("miracles", column="issn"), r"2 \(expect_miracles\)"),
        ("titles", expectation("column_values_to_match_regex", column="issn", regex="("), "2 "),
        ("titles", expectation("column_values_to_be_between", column="issn", min_value=1), "2 "),
        ("titles", expectation("column_values_to_be_null", column="issn", mostly=7), "2 .*mostly"),
        ("titles", NOT_NULL | {"severity": "fatal"}, "2 .*[Ss]everity"),
        (
            "titles",
            expectation("column_values_to_be_in_set", column="issn", value_set={"$PARAMETER": "x"}),
            r"2 .*\bx\b",
        ),
        ("titles", "nothing", "2 .*kwargs"),
    ],
)
def test_a_broken_suite_is_told_and_decides_nothing(sqlite_library, name, second, cause):
    own_suite(sqlite_library, name, NOT_NULL, second)
    with sqlite_library.open() as workspace, workspace.reading() as connection:
        [fault] = suite_faults(connection, workspace.config)
    assert re.search(cause, fault) and "own.json" in fault
    with pytest.raises(BrokenSuite, match=cause):
        sqlite_library.run(1, bib(1), force=True)
    with sqlite_library.connection() as connection:
        assert connection.execute(text("SELECT status FROM loads")).all() == [("staged",)]
        assert connection.execute(text("SELECT * FROM titles")).all() == []


def test_a_side_process_tells_of_a_broken_suite_too(sqlite_library, in_a_side_process):
    own_suite(sqlite_library, "titles", expectation("miracles", column="issn"))
    with pytest.raises(BrokenSuite, match="expect_miracles"):
        sqlite_library.run(1, bib(1), force=True)
    with sqlite_library.connection() as connection:
        assert connection.execute(text("SELECT status FROM loads")).all() == [("staged",)]


def test_ordinary_practice_fails_no_shipped_expectation(library, shipped_suites):
    library.configure(
        "[sources.ucla]\nany_org_code = true\n"
        '[sources.alma]\nlayout = "alma"\nany_org_code = true\n'
        '[[locations]]\nmatch = "*"\nsymbol = "ZASSP"\n'
        "[programs]\nknown = []\nrequired = []\nreviews = {}"
    )
    bound_with = holdings(1, [1, 2], committed=True)
    library.run(1, bib(1), bib(2), bound_with)
    once_for_each_copy = [bib(3, f"852 0  $bmain$csr$822{n}00001234") for n in (1, 2)]
    library.run_files(2, library.file("alma.mrc", *once_for_each_copy), source="alma")
    assert (unexpected(library, 1), unexpected(library, 2)) == ({}, {})
    judged = "SELECT judged_count FROM load_checks WHERE code LIKE '%_id_unique' AND load_id = 2"
    assert sorted(library.column(judged)) == [1, 2]


def test_comparing_two_columns_does_not_change_their_type(sqlite_library):
    own_suite(
        sqlite_library,
        "holdings",
        expectation(
            "column_pair_values_a_to_be_greater_than_b", column_A="last_year", column_B="first_year"
        ),
        expectation(
            "column_values_to_be_in_type_list", column="first_year", type_list=["Int64Dtype"]
        ),
    )
    sqlite_library.run(1, bib(1), holdings(1, 1))
    assert results(sqlite_library) == [True, True]
