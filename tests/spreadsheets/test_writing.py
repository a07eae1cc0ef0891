import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from sharedprint.spreadsheets import Sheet, csv_bytes, workbooks, write_csv, write_workbook


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", "  =1", "\tx", "\r=1", "\n=1", "＝1"])
def test_a_csv_cell_never_starts_as_a_formula(text):
    written = io.StringIO(csv_bytes([[text], [text]]).decode(), newline="")
    assert list(csv.reader(written)) == [[f"'{text}"]] * 2


def test_csv_keeps_numbers_and_plain_text():
    row = [-5, 1.5, None, "v.1-9", "é", date(2035, 12, 31)]
    assert csv_bytes([["a"], row]) == "a\r\n-5,1.5,,v.1-9,é,2035-12-31\r\n".encode()


def test_csv_goes_to_a_text_stream_too():
    stream = io.StringIO()
    write_csv(stream, ["a"], [["é"]])
    assert stream.getvalue() == "a\r\né\r\n"


def test_workbook_text_stays_text(tmp_path):
    texts = ["11-12", "=1+1", "007", "#N/A", "<r><t>x</t></r>", "{=1}", "http://example.org"]
    row = [*texts, 7, 10**17, "a\x00b", "x" * 40_000]
    write_workbook(tmp_path / "w.xlsx", [Sheet("Fix", list("abcdefghijk"), [row])])
    sheet = load_workbook(tmp_path / "w.xlsx")["Fix"]
    assert [(cell.value, cell.data_type) for cell in sheet[2][:7]] == [(t, "s") for t in texts]
    assert [cell.value for cell in sheet[2][7:10]] == [7, str(10**17), "a\ufffdb"]
    assert (len(sheet["K2"].value), sheet["K2"].value[-1]) == (workbooks.MAX_CELL, "…")
    assert (sheet["A1"].font.bold, sheet.freeze_panes, sheet.auto_filter.ref) == (
        True,
        "A2",
        "A1:K2",
    )


def test_workbook_dates_flags_and_numbers_keep_their_types(tmp_path):
    noon = datetime(2026, 1, 5, 12)
    row = [date(2035, 12, 31), noon.replace(tzinfo=UTC), date(1850, 1, 1), True, Decimal("1.5")]
    write_workbook(tmp_path / "w.xlsx", [Sheet("a", list("abcde"), [row])])
    _, read = load_workbook(tmp_path / "w.xlsx")["a"].values
    assert read == (datetime(2035, 12, 31), noon, "1850-01-01", True, 1.5)


def test_rows_past_the_limit_go_on_to_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_ROWS", 3)
    sheets = [Sheet("a/b", ["n"], ([n] for n in range(5))), Sheet("x" * 40, ["n"], [])]
    write_workbook(tmp_path / "w.xlsx", sheets)
    assert {s.title: [n for (n,) in s.values] for s in load_workbook(tmp_path / "w.xlsx")} == {
        "a b": ["n", 0, 1],
        "a b (2)": ["n", 2, 3],
        "a b (3)": ["n", 4],
        "x" * 31: ["n"],
    }


def test_a_failure_leaves_the_old_workbook(tmp_path):
    (tmp_path / "w.xlsx").write_text("old")
    with pytest.raises(ZeroDivisionError):
        write_workbook(tmp_path / "w.xlsx", [Sheet("a", ["n"], ([1 / n] for n in range(-300, 1)))])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
