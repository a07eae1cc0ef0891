import gzip
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from sharedprint.errors import SharedPrintError
from sharedprint.spreadsheets import BadRow, csv_bytes, grids, read_table

CLEAN = 'item_id,title\n007,"Études, série A"\n12,Tides\n'
EXPECTED = [("007", "Études, série A"), ("12", "Tides")]


@pytest.fixture
def table(tmp_path):
    def read(data, required=("item_id",), **options):
        path = tmp_path / "table.dat"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return list(read_table(path, required, **options))

    return read


def pairs(rows):
    return [(row["item_id"], row["title"]) for row in rows]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(table, encoding, line_end):
    assert pairs(table(CLEAN.replace("\n", line_end).encode(encoding))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "item_id;title\n007;Études, série A\n12;Tides",
        "item_id\ttitle\n007\tÉtudes, série A\n12\tTides\n\x1a",
        "item_id|title\n\u200b007|Études,\u00a0série A\n12\x00|Tides",
        "sep=~\nitem_id~title\n007~Études, série A\n12~Tides\n",
        "Items, by id, as of Monday, week 3\n\n" + CLEAN + ",\n\n",
        ' Item ID , TITLE ,,\n 007 , "Études, série A" ,,\n12\u00a0,Tides,,\n',
        'ItemID,Title\n="007","Études, série A"\nItemID,Title\n12.0,Tides\n',
        'title,item-id\n"Études, série A",\'007\nTides,1.2E+01\n',
    ],
)
def test_ways_of_saving(table, text):
    assert pairs(table(text)) == EXPECTED


@pytest.mark.parametrize(
    ("title", "code_page"),
    [
        ("Том 5", "cp1251"),
        ("Вопросы истории и теории литературы", "cp1251"),
        ("日本のソフトウェアと図書館の歴史", "cp932"),
        ("1 à 5", "cp1252"),
        ("«\xa0Été\xa0» en Bretagne, près de l'océan", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_told(table, caplog, title, code_page):
    text = f'item_id,title\n1,Tides\n2,"{title}"\n'
    expected = pairs(table(text))
    assert not caplog.text
    assert pairs(table(text.encode(code_page))) == expected
    assert f"was read as {code_page}: line 3 has" in caplog.text


def test_a_file_that_is_not_text_is_refused_as_such(table):
    with pytest.raises(SharedPrintError, match="neither text nor a workbook"):
        table(gzip.compress(str(list(range(500))).encode()))


def test_lines_are_those_of_the_file(table):
    rows = table('Report\nitem_id,title\n1,"Two\nlines"\n\n2,Next\n')
    assert [row.line for row in rows] == [3, 6]


def test_absent_columns_and_cells_are_empty(table):
    [row] = table("item_id,title\n1\n")
    assert (row["title"], row["year"], "title" in row, "year" in row) == ("", "", True, False)


def test_an_alias_gives_way_to_the_real_name(table):
    aliases = {"barcode": "item_id"}
    assert table("Barcode\n5\n", aliases=aliases)[0]["item_id"] == "5"
    assert table("Barcode,item_id\n5,6\n", aliases=aliases)[0]["item_id"] == "6"


def test_one_of_needs_only_one(table):
    assert table("Offer\nISSN\n2049-3630\n", (), one_of=("issn", "oclc"))[0]["issn"] == "2049-3630"
    with pytest.raises(SharedPrintError, match="no column named issn or oclc"):
        table("title\nTides\n", (), one_of=("issn", "oclc"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("id;title\n1;Tides\n", r"table.dat has no column named item_id; .* 'id', 'title'\.$"),
        ("\n\n", "is empty"),
        ("item_id,Item ID\n1,2\n", "two columns named item_id"),
        ('item_id,title\n1,"Tides\n2,Next\n', "line 2, has a quotation mark"),
        ("x" * (grids.MAX_LINE + 1), "line 1, is over"),
        (b"\xd0\xcf\x11\xe0 old", "save it as .xlsx"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_cause(table, data, message):
    with pytest.raises(SharedPrintError, match=message):
        table(data)


def test_a_bad_row_does_not_cost_its_neighbours(table):
    rounded, shifted, good = table("item_id,title\n1.23E+11,A\n2,B, and C\n3,D\n")
    with pytest.raises(BadRow, match=r"line 2: .* rounded the item_id to 1\.23E\+11"):
        rounded["item_id"]
    with pytest.raises(BadRow, match=r"line 3: .* more cells"):
        shifted["title"]
    assert (rounded["title"], good["item_id"]) == ("A", "3")


def test_a_workbook_is_read_from_the_sheet_with_the_header(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet()
    for row in (["Items"], [], ["Item ID", "Title"], ["007", "Études, série A"], [12.0, "Tides"]):
        sheet.append(row)
    workbook.save(tmp_path / "items.csv")
    rows = list(read_table(tmp_path / "items.csv", ["item_id"]))
    assert (pairs(rows), rows[0].line) == (EXPECTED, 4)


def test_a_workbook_that_unpacks_too_large_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "MAX_UNPACKED", 1000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 1001)
    with pytest.raises(SharedPrintError, match="too large"):
        read_table(tmp_path / "big.xlsx")


@given(st.lists(st.text('ab,;"|\n\t=-é ').map(str.strip).filter(lambda text: text[:2] != '="')))
def test_what_is_written_is_read_back(tmp_path, titles):
    expected = [(str(number), title) for number, title in enumerate(titles)]
    (tmp_path / "t.csv").write_bytes(csv_bytes([["item_id", "title"], *expected]))
    assert pairs(read_table(tmp_path / "t.csv", ["item_id", "title"])) == expected


@pytest.mark.parametrize("last", ["Waves", '"Waves'])
def test_a_quotation_mark_swallows_no_rows_of_a_tab_delimited_download(table, last):
    rows = table(f'item_id\ttitle\n1\t"Tides\n2\tFoam\n3\t{last}\n')
    assert pairs(rows) == [("1", '"Tides'), ("2", "Foam"), ("3", last)]


def test_a_tab_delimited_file_may_still_quote_its_cells(table):
    assert pairs(table('item_id\ttitle\n1\t"Tides\n""A"""\n')) == [("1", 'Tides\n"A"')]
