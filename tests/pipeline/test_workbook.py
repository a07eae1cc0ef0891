"""The cataloguer's workbook, and the rows that come back marked as checked."""

import csv
import re
from datetime import date

import openpyxl
import pytest
from typer.testing import CliRunner

from sharedprint.cli import build_app
from sharedprint.pipeline import loading, reports
from sharedprint.pipeline.workbook import write_whole_workbook
from sharedprint.quality.rule_list import all_rules
from sharedprint.warehouse.schema import view_definitions
from tests.support.records import COMMITMENT, bib, holdings, issn

ENDLESS = COMMITMENT.replace("$dDecember 31, 2035", "")


def workbook_of(library):
    path = library.folder / "all.xlsx"
    with library.open() as workspace:
        write_whole_workbook(workspace, path)
    return openpyxl.load_workbook(path)


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def hand_back(library, workbook, *sheets, mark="Yes"):
    for name in sheets:
        workbook[name]["A2"], workbook[name]["M2"] = mark, "So on the cover"
    workbook.save(library.folder / "marked.xlsx")
    return checked(library, library.folder / "marked.xlsx")


def checked(library, path):
    words = ["checked", str(path), "--home", str(library.home)]
    return CliRunner().invoke(build_app(), words, catch_exceptions=False)


def codes(library):
    query = "SELECT code FROM findings WHERE severity <> 'note' AND code NOT LIKE 'melvyl%'"
    return sorted(library.column(query))


def test_sheets_go_by_harm_and_rows_show_both_sides(library):
    uncommitted = [bib(n, issn_text="11-12") for n in (7, 8, 9)]
    other_issn = holdings(2, 2, "022    $a2049-3630", committed=True, location="sr$hQA1$i.T5")
    library.run(1, *uncommitted, bib(1), holdings(1, 1, ENDLESS), bib(2), other_issn)
    workbook = workbook_of(library)
    assert workbook.sheetnames[:3] == ["Summary", "retention-date-missing", "identifier-differs"]
    assert "issn-invalid" in workbook.sheetnames[-2:]
    [row] = rows_of(workbook["identifier-differs"])
    assert (row["OCLC number"], row["Call number"], row["Harm"][0]) == ("1002", "QA1 .T5", "2")
    assert row["Fields compared"].startswith("022 $a2049-3630 | bib 022 $a2000-0022")


def test_a_checked_finding_is_quiet_until_its_records_text_changes(library):
    library.run(1, bib(1, issn_text="11-12"), bib(2, issn_text="11-12"))
    workbook = workbook_of(library)
    done = hand_back(library, workbook, "issn-invalid")
    assert (done.exit_code, done.output) == (0, "Findings: checked 1.\n")
    assert [row["Bib id"] for row in rows_of(workbook_of(library)["issn-invalid"])] == ["2"]
    assert hand_back(library, workbook).output == "Findings: checked before 1.\n"

    library.run(2, bib(1, issn_text="11-12", changed="20260110120000.0", status="n"))
    assert library.column("SELECT record_id FROM findings WHERE code = 'issn-invalid'") == ["2"]
    library.run(3, bib(1, issn_text="11-12", title="Renamed"))
    assert codes(library) == ["issn-invalid"] * 2
    query = "SELECT record_id, CAST(checked_date AS TEXT), note, is_in_force FROM checked_findings"
    assert library.query(query) == [("1", str(date.today()), "So on the cover", False)]

    stale = hand_back(library, workbook)
    assert (stale.exit_code, "has changed since" in stale.output) == (1, True)
    with library.open() as workspace:
        loading.withdraw(workspace, 3)
    assert codes(library) == ["issn-invalid"]
    assert "reopened 1" in hand_back(library, workbook, "issn-invalid", mark="no").output
    assert codes(library) == ["issn-invalid"] * 2


def test_a_blocking_finding_cannot_be_checked_away(sqlite_library):
    library = sqlite_library
    other_issn = holdings(2, 2, "022    $a2049-3630", committed=True)
    library.run(1, bib(1), holdings(1, 1, ENDLESS), bib(2), other_issn)
    done = hand_back(library, workbook_of(library), "retention-date-missing", "identifier-differs")
    assert (done.exit_code, "must be mended" in done.output) == (1, True)
    assert {"retention-date-missing", "identifier-differs"} & {*codes(library)} == {
        "retention-date-missing"
    }
    library.configure('[rules]\nidentifier-differs = "blocking"')
    again = library.run(2, bib(1), bib(2))
    assert again.load.commitments.receivers[0].states == {"blocked": 2}
    assert "identifier-differs" in codes(library)


@pytest.mark.parametrize(
    ("change", "words", "left"),
    [
        ({"Checked": " X "}, "checked 1", 0),
        ({"Checked": "not yet"}, "write yes or no", 1),
        ({"Checked": "yes", "Finding id": "F1-000000000000"}, "not of this warehouse", 1),
        ({}, "No row", 1),
    ],
)
def test_a_sheet_may_come_back_as_csv(sqlite_library, change, words, left):
    sqlite_library.run(1, bib(1, issn_text="11-12"))
    [row] = rows_of(workbook_of(sqlite_library)["issn-invalid"])
    path = sqlite_library.folder / "sheet.csv"
    with path.open("w", encoding="utf-16", newline="") as stream:
        csv.writer(stream, delimiter=";").writerows([row, (row | change).values()])
    assert words in checked(sqlite_library, path).output
    assert len(codes(sqlite_library)) == left


def test_a_record_with_its_own_title_and_number_needs_no_bib(sqlite_library):
    own = "245 00 $aKelp", "035    $a(OCoLC)7"
    sqlite_library.run(1, holdings(1, 1, *own), holdings(2, 2, own[0]))
    query = "SELECT holdings_id FROM findings WHERE code = 'bib-missing'"
    assert sqlite_library.column(query) == ["2"]


def test_each_accepted_loads_commitments_are_told_once_after_the_builds(library):
    library.run(1, bib(1), holdings(1, 1, ENDLESS), holdings(2, 1, committed=True))
    with library.open() as workspace:
        assert reports.refresh_reports(workspace)[1:4] == [
            "Commitments: 2 read.",
            "  OCLC: 0 sent, 1 blocked (1 retention-date-missing), 1 left out (1 title-held-back).",
            "  PAPR: 2 sent.",
        ]
        assert reports.refresh_reports(workspace) == []


def warnings_by_record(library):
    found = {}
    query = "SELECT record_id, code FROM findings WHERE severity <> 'note' ORDER BY code"
    for record_id, code in library.query(query):
        found.setdefault(record_id, []).append(code)
    return found


def test_one_cause_gives_one_finding(library):
    doubtful = "v.5(1989)-v.10(1984),v.15(1999)-v.21(2005)"
    library.run(
        1,
        *(bib(1, issn_text=None), holdings(11, 1, committed=True)),
        *(bib(2, issn_text="1082-8310"), holdings(12, 2, committed=True)),
        *(bib(3, oclc=None), holdings(13, 3, committed=True)),
        *(bib(4), holdings(14, 4, committed=True, statement=doubtful)),
        *(bib(5), holdings(15, 5, committed=True, statement=None)),
        # Its block at OCLC is not why JRNL leaves it out.
        *(bib(6, issn_text=issn(4)), holdings(16, 6, ENDLESS, statement="v.1(1950)")),
    )
    assert warnings_by_record(library) == {
        "11": ["issn-missing"],
        "2": ["issn-invalid"],
        "13": ["oclc-number-missing"],
        "14": ["statement-in-doubt"],
        "15": ["statement-missing"],
        "16": ["jrnl-left-out", "retention-date-missing"],
    }
    noted = "SELECT holdings_id FROM findings WHERE code = 'jrnl-left-out' AND severity = 'note'"
    assert sorted(library.column(noted)) == ["11", "12", "13", "15"]
    left_out = "SELECT holdings_id FROM at_risk WHERE detail LIKE 'JRNL: %left out%' ORDER BY 1"
    assert library.column(left_out) == ["11", "12", "13", "15", "16"]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ('issn-missing = "off"', ["jrnl-left-out"]),
        ('jrnl-left-out = "blocking"', ["issn-missing", "jrnl-left-out"]),
    ],
)
def test_a_consequence_shows_if_its_cause_is_off_or_it_blocks(sqlite_library, setting, expected):
    sqlite_library.configure(f"[rules]\n{setting}")
    sqlite_library.run(1, bib(1, issn_text=None), holdings(11, 1, committed=True))
    assert warnings_by_record(sqlite_library) == {"11": expected}


def test_the_view_explains_findings_by_rules_that_exist():
    pairs = re.findall(r"\('([\w-]+)', '%.*', '([\w-]+)'\)", view_definitions()["findings"])
    assert {code for pair in pairs for code in pair} - set(all_rules()) == {"blocking"}
