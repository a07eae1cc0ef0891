import csv
import json
from datetime import date

import pytest
from typer.testing import CliRunner

from sharedprint.cli.commit import app
from sharedprint.errors import UsageError
from sharedprint.quality.lhr_rules.validation import Validation
from tests.support.collection import load
from tests.support.lhrs import lines_of
from tests.support.library import read_records
from tests.support.records import COMMITMENT, bib, holdings

TERMS = ("--program", "west", "--until", "2035-12-31", "--date", "2026-01-06")
PROMISE = "$acommitted to retain$c20260106$d20351231$fUCL Shared Print$fWEST$2spa"
CANDIDATES = "SELECT * FROM archive_candidates"


def commit(library, rows, terms=TERMS):
    sheet, out = library.folder / "chosen.csv", library.folder / "out"
    with sheet.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    arguments = [str(sheet), *terms, "--out", str(out), "--home", str(library.home)]
    assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
    return read_records(out / "holdings.mrc"), json.loads((out / "report.json").read_text())


def test_candidates_come_back_as_an_export_and_are_disclosed(library):
    copies = [
        holdings(100 + n, n, "590    $aÉtagère $xstaff only", "500    $aOut of order")
        for n in range(1, 31)
    ]
    load(library, 1, *map(bib, range(1, 31)), *copies)
    with library.connection() as connection:
        rows = [dict(row) for row in connection.exec_driver_sql(CANDIDATES).mappings()]

    records, report = commit(library, rows)

    assert (report["committed"], report["refused"]) == (30, 0)
    assert library.column("SELECT COUNT(*) FROM commitments") == [0]
    by_id = {record.record_id: record for record in records}
    for copy in copies:
        record = by_id[copy.record_id]
        assert lines_of(record.without({"561", "583"})) == lines_of(copy)
        assert lines_of(record, "561", "583") == ["561    $aCLU", f"583 1  {PROMISE}"]
    assert library.run(2, *records).load.status == "accepted"
    [sent] = library.new_files("oclc", "*.mrc")
    with library.open() as workspace:
        validation = Validation(sent, workspace.config, date(2026, 2, 1), None)
    assert {each.severity for each in validation.findings()} <= {"note"}
    assert validation.records == 30


def test_part_of_a_run_with_a_shelf_review(sqlite_library):
    load(sqlite_library, 1, bib(1), holdings(11, 1, "561    $aCUY"))
    review = {
        "Review level": "Issue",
        "Review date": "2026-01-02",
        "Missing": "v.2:no.3",
        "Condition": "Brittle paper: v.1-2; v.4; marginalia",
    }
    [record], _ = commit(sqlite_library, [{"Holdings ID": "11", "Volumes": "v.1-5", **review}])
    part, head = "$3v.1(1950)-v.5(1954)", "$c20260102$fUCL Shared Print$fWEST$iissue-level"
    assert lines_of(record, "561", "583") == [
        "561    $aCUY",
        f"583 1  {part}{PROMISE}",
        f"583 1  {part}$acompleteness reviewed{head}$lmissing issues$zmissing v.2:no.3$2spa",
        f"583 1  {part}$acondition reviewed{head}$lbrittle paper$zv.1-2; v.4$lmarginalia$2spa",
    ]
    load(sqlite_library, 2, record)
    assert sqlite_library.column("SELECT text FROM gaps") == ["v.2:no.3"]


def test_each_refusal_names_its_row_and_reason(sqlite_library):
    film = holdings(11, 1)
    film.values[film.tags.index("007")] = b"hd afa014baca"
    ended = COMMITMENT.replace("2035", "2020")
    load(
        sqlite_library,
        1,
        *(bib(1), film, holdings(12, 1, committed=True), holdings(13, 1), holdings(14, 1, ended)),
        *(holdings(15, 1, COMMITMENT.replace("$a", "$3v.1-6$a")), holdings(16, 1, statement="")),
        *(bib(2, oclc=""), holdings(21, 2), holdings(22, [1, 2])),
    )
    review = {"review_level": "volume", "review_date": "2026-01-02"}
    cases = [
        ({"holdings_id": "11"}, "it is not print"),
        ({"holdings_id": "12"}, "it is already promised to UCL Shared Print"),
        ({"holdings_id": "12", **review}, "reviewed"),
        ({"holdings_id": "13", "volumes": "v.8-12"}, "is not within its statement"),
        ({"holdings_id": "13", "volumes": "the old ones"}, "cannot be read for sure"),
        ({"holdings_id": "13", "missing": "v.2"}, "a review needs its review_date"),
        ({"holdings_id": "13", **review, "missing": "v.40"}, "lies outside"),
        ({"holdings_id": "13", **review, "condition": "smelly"}, "not a standard term"),
        ({"holdings_id": "13", "source": "other"}, "not one of our own sources"),
        ({"holdings_id": "13"}, "committed"),
        ({"holdings_id": "13"}, "it repeats line 11"),
        ({"holdings_id": "13", "volumes": "v.1"}, "it is already promised"),
        ({"holdings_id": "14"}, "committed"),
        ({"holdings_id": "15"}, "put v.7(1956)-v.10(1959) in the column volumes"),
        ({"holdings_id": "15", "volumes": "v.7-10"}, "committed"),
        ({"holdings_id": "16"}, "no statement"),
        ({"holdings_id": "21"}, "it would be blocked. OCLC cannot match this title"),
        ({"holdings_id": "22"}, "it would be blocked"),
        ({"holdings_id": "99"}, "no holdings record 99"),
    ]
    records, report = commit(sqlite_library, [row for row, _ in cases])
    assert [row["line"] for row in report["rows"]] == list(range(2, len(cases) + 2))
    for row, (_, expected) in zip(report["rows"], cases, strict=True):
        assert expected in row.get("reason", row["outcome"])
    assert [record.record_id for record in records] == ["12", "13", "14", "15"]


def test_an_id_that_a_spreadsheet_spoiled_is_taken_from_the_key(sqlite_library):
    shown = {
        "00114": "114",
        "22853315530003841": "22853315530003800",
        "22853315540003841": "2.28533E+16",
        "22853315550003841": "7",  # someone chose another copy
    }
    load(sqlite_library, 1, bib(1), *(holdings(each, 1) for each in [*shown, 7]))
    rows = [{"holdings_id": cell, "holdings_key": f"ucla|CLU|h|{id}"} for id, cell in shown.items()]
    records, report = commit(sqlite_library, rows)
    assert [len(row["warnings"]) for row in report["rows"]] == [1, 1, 1, 0]
    assert [record.record_id for record in records] == [*list(shown)[:3], "7"]


@pytest.mark.parametrize("until", ["soon", "2020-12-31"])
def test_an_end_that_is_no_day_to_come(sqlite_library, until):
    with pytest.raises(UsageError, match="--until"):
        commit(sqlite_library, [{"holdings_id": "1"}], ("--program", "WEST", "--until", until))


def test_an_alma_record_goes_back_with_its_own_library_and_location(sqlite_library):
    sqlite_library.configure('[sources.ucla]\norg_codes = { CLU = "LAGE" }\nlayout = "alma"')
    load(sqlite_library, 1, bib(1, "852 0  $bMAIN$cstacks$82211", "866 31 $av.1-v.9$82211"))
    [record], report = commit(sqlite_library, [{"holdings_id": "2211"}])
    assert lines_of(record, "852") == ["852 0  $bMAIN$cstacks"]
    assert "not as an overlay" in report["rows"][0]["warnings"][-1]
