from datetime import date

import pytest
from openpyxl import Workbook

from sharedprint.analysis.offer_sheet import read_offers
from sharedprint.config.model import Source
from sharedprint.config.starter import starter_text
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError
from sharedprint.exports import read_export
from sharedprint.primo.items import read_items
from tests.exports.test_other_systems import take_from_server
from tests.support.library import week
from tests.support.records import bib, holdings, issn
from tests.support.sftp import use_connection

HEADER = "ID,Title,ISSN,OCLC,Holdings,Location,Program,Commitment date,Retain until"
TIDES = f"1,Tides,{issn(1)},1001,v.1(1950)-v.9(1958),stacks,EAST,2020-01-01,2035-12-31"
WAVES = f"2,Waves,{issn(2)},1002,v.1-v.4,annex,EAST,2020-01-01,permanent"


@pytest.fixture
def write(tmp_path):
    def write(*lines, name="holdings.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


@pytest.fixture
def own(sqlite_library):
    settings = starter_text("sheet", "XXSP", "XX", ["EAST"])
    partner = "[sources.others]\npartner = true\n"
    sqlite_library.configure(f"{settings}{partner}[schedule]\nsettle_seconds = 0\n")
    return sqlite_library


def entries(path, **settings):
    source = Source(any_org_code=True, **settings)
    return [entry for chunk in read_export(path, source) for entry in chunk.entries()]


def fields(entry):
    return [str(field)[1:] for field in entry.record.fields() if field.tag not in ("003", "035")]


def workbook(path, hidden=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.active = next(index for index, name in enumerate(sheets) if name not in hidden)
    book.save(path)
    return path


def test_a_row_becomes_a_holdings_record_and_its_title_one_bib(write):
    header = "id,ocn,statement,location,lacks,format,commitment,volumes committed,until"
    path = write(
        header, "7,ocm0012,v.1-v.9,annex.,v.3,Microfilm,yes,v.1-v.5,12/31/2035", "8,12,v.1"
    )
    title, first, second = entries(path)
    assert fields(title) == ["001  oclc-12"]
    assert fields(first) == [
        "001  7",
        "004  oclc-12",
        "007  hu",
        "583  1\\$3v.1-v.5$acommitted to retain$d20351231",
        "852  \\\\$bannex",
        "866  \\0$80$av.1-v.9",
        "866  \\0$80$zLacks v.3",
    ]
    assert second.record.tags == ["001", "003", "004", "035", "866"]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (",,12,v.1,,", "the id is empty"),
        ("2,,,v.1,,", "neither an ISSN nor an OCLC number"),
        ("2,1234-5670,,v.1,,", "not one valid ISSN"),
        ("2,,1.23E+11,v.1,,", "rounded"),
        ("Total,,2012,,,", "no holdings statement"),
        ("2,,12,12-Jan,,", "may have made of volume numbers"),
        ("2,,12,v.1,maybe,", "neither Y nor N"),
        ("2,,12,v.1,yes,01/02/2035", "could be two"),
        ("1,,12,v.2,,", "line 2 has the id 1 too"),
    ],
)
def test_a_row_that_cannot_be_trusted_costs_no_other(write, row, reason):
    path = write("id,issn,oclc,holdings,committed,retain_until", "1,,12,v.1", row, "3,,12,v.3")
    _, first, reject, last = entries(path)
    assert (first.record_id, last.record_id, reject.record, reject.row) == (
        "1",
        "3",
        None,
        "line 3",
    )
    assert reason in reject.reason


def test_a_no_is_no_commitment_whatever_else_the_row_says(write):
    path = write("id,oclc,holdings,committed,program", "1,12,v.1,no,EAST", "2,12,v.2,,EAST")
    assert ["583" in each.record.tags for each in entries(path)] == [False, False, True]


def test_a_partners_list_needs_no_ids_and_names_each_library(write):
    rows = ["OCLC Symbol\tOCLC\tHoldings", "aaa\t12\tv.1", "BBB\t12\tv.2", "AAA\t12\tv.3"]
    _, *copies = entries(write(*rows, name="papr.txt"), partner=True)
    assert [each.record.subfields("852", "a") for each in copies] == [["AAA"], ["BBB"], ["AAA"]]
    assert all("583" in each.record.tags for each in copies)
    assert [each.record_id for each in copies] == [
        "AAA-oclc-12-1",
        "BBB-oclc-12-1",
        "AAA-oclc-12-2",
    ]


def test_every_visible_sheet_is_read_and_the_rest_is_named(tmp_path):
    path = workbook(
        tmp_path / "holdings.xlsx",
        hidden=["Old"],
        Old=[["id", "oclc", "holdings"], [9, 12, "v.9"]],
        Main=[["ID", "OCLC", "Statement", "Shelf"], [1, 12, "v.1", "B4"]],
        Annex=[
            ["Annex list"],
            ["oclc", "id", "holdings", "until"],
            [13, 2, "v.2", date(2035, 1, 2)],
        ],
        Draft=[["oclc", "holdings"], [14, "v.3"]],
    )
    found = entries(path)
    assert [each.row for each in found[1::2]] == ["sheet Main, line 2", "sheet Annex, line 3"]
    assert found[3].record.subfields("583", "d") == ["20350102"]
    columns, unread = found[0].findings
    assert unread.message == "Sheet Draft was not read: it has no column named id."
    assert columns.message.startswith(
        "Sheet Old was not read: it is hidden. Columns used in sheet Main: ID, "
        "OCLC (as oclc_number), Statement (as holdings). Not used: Shelf."
    )


def test_offers_and_items_come_from_every_visible_sheet(tmp_path, caplog):
    offers = {name: [["OCLC", "Holdings"], [12, f"v.{name}"]] for name in "123"}
    path = workbook(tmp_path / "offer.xlsx", hidden=["1"], **offers)
    assert [(each.sheet, each.statement) for each in read_offers(path)] == [
        ("2", "v.2"),
        ("3", "v.3"),
    ]
    assert "Sheet 1 was not read: it is hidden." in caplog.text
    items = {name: [["item_id", "holdings_id", "status"], [name, 1, "Missing"]] for name in "ab"}
    path = workbook(tmp_path / "items.xlsx", **items)
    assert [each.item_id for each in read_items(path)] == ["a", "b"]


def test_a_hidden_sheet_is_never_read(tmp_path):
    sheets = {"Old": [["OCLC", "Holdings"], [12, "v.1"]], "Notes": [["To do"]]}
    with pytest.raises(SharedPrintError, match="only in the hidden sheet Old"):
        read_offers(workbook(tmp_path / "offer.xlsx", hidden=["Old"], **sheets))


def test_a_count_of_volumes_is_not_taken_for_a_volume(write, caplog):
    count, volume = read_offers(write("OCLC,Years,Volumes", "12,1964-1966,3", "12,1952,v.3"))
    assert "may be a count" in count.faults[0] and not volume.faults
    assert "Not used: Years." in caplog.text


def test_a_sheet_goes_from_sftp_to_the_receivers(own, write, tmp_path, monkeypatch):
    write(HEADER, TIDES, WAVES, name=f"remote/holdings.{week(1):%Y%m%d}.csv")
    with serve_sftp(tmp_path / "remote") as server:
        use_connection(monkeypatch, "catalogue_sftp", server.connection)
        take_from_server(own, 1)
    assert [each.subfields("583", "d") for each in own.new_records("oclc")] == [
        ["20351231"],
        ["permanent"],
    ]
    assert len(own.new_records("papr")) == len(own.new_rows("jrnl", "holdings.csv")) == 2


def test_a_row_that_is_gone_is_withdrawn_but_not_one_with_a_slip(own, write):
    third = f"3,Foam,{issn(3)},1003,v.1,annex,EAST,2020-01-01,permanent"
    own.run_files(1, write(HEADER, TIDES, WAVES, third), source="main", is_full=True)
    own.new_files("jrnl")
    slip = TIDES.replace("2035-12-31", "1/2/2035")
    own.run_files(2, write(HEADER, slip, WAVES), source="main", is_full=True)
    assert [each.record_id for each in own.new_records("oclc-deletes")] == ["3"]
    assert own.column("SELECT title FROM titles ORDER BY 1") == ["Tides", "Waves"]
    assert own.column("SELECT reason FROM rejects")[0].startswith("line 2: the retain_until")


def test_a_row_can_be_deleted_by_its_id(own, write):
    own.run_files(1, write(HEADER, TIDES, WAVES), source="main")
    own.run_files(2, write("id,oclc,holdings,deleted", "2,,,yes"), source="main")
    assert own.column("SELECT holdings_id FROM holdings") == ["1"]


def test_a_partners_sheet_is_never_disclosed(own, write):
    own.run_files(1, write(f"Symbol,{HEADER}", f"AAA,{TIDES}", f"BBB,{TIDES}"), source="others")
    assert own.query("SELECT status, holdings_count FROM loads") == [("accepted", 2)]
    assert not own.outbox_bytes()


def test_items_of_a_second_sheet_reach_the_risks_and_primo(sqlite_library, tmp_path):
    header = ["item_id", "holdings_id", "status", "Barcode"]
    sheets = {"Main": [header, [1, 11, "Not Charged"]], "Annex": [header, [2, 11, "Missing"]]}
    marc = sqlite_library.file("in.mrc", bib(1), holdings(11, 1, committed=True))
    sqlite_library.run_files(1, marc, workbook(tmp_path / "items.xlsx", **sheets))
    assert sqlite_library.column("SELECT holdings_id FROM at_risk") == ["11"]
    assert sqlite_library.column("SELECT call_number_type FROM availability") == ["0"]
    [columns] = sqlite_library.column("SELECT message FROM findings WHERE code = 'sheet-columns'")
    assert "in sheet Annex: item_id, holdings_id, status. Not used: Barcode." in columns
