import io
import sqlite3
from datetime import date, datetime
from itertools import islice

import pytest
from openpyxl import load_workbook
from pyarrow.parquet import read_table

from sharedprint.analysis import output
from sharedprint.analysis.query import Table, read_only
from sharedprint.errors import SharedPrintError
from sharedprint.frames import read_frame
from sharedprint.warehouse import typed_rows
from tests.support.collection import module_library, small_collection

collection = module_library(small_collection)


@pytest.fixture
def connection(collection):
    with collection.open() as workspace, workspace.reading() as opened:
        yield opened


def rows(connection, sql):
    with read_only(connection, sql) as table:
        return list(table.rows)


WRITES = [
    "DELETE FROM live_title",
    "/* SELECT */ DROP VIEW titles",
    "SELECT 1; DELETE FROM live_title",
    "SELECT 1; COMMIT; DELETE FROM live_title",
    "EXPLAIN SELECT 1; COMMIT; DELETE FROM live_title; COMMIT",
    "EXPLAIN ANALYZE DELETE FROM live_title",
    "WITH one AS (SELECT 1) DELETE FROM live_title",
    "WITH gone AS (DELETE FROM live_title RETURNING 1) SELECT * FROM gone",
    "WITH one AS (SELECT 1) UPDATE sqlite_master SET sql = ''",
    "SELECT * INTO copied FROM titles",
    "PRAGMA query_only = OFF",
    "PRAGMA user_version = 5",
    "ATTACH '{file}' AS other",
    "VACUUM INTO '{file}'",
    "COPY live_title TO '{file}'",
    "SELECT lo_export(lo_create(0), '{file}')",
    "",
]


@pytest.mark.parametrize("sql", WRITES)
def test_nothing_can_be_written(collection, connection, tmp_path, sql):
    with pytest.raises(SharedPrintError) as refusal:
        rows(connection, sql.format(file=tmp_path / "made"))
    assert "\n" not in str(refusal.value)
    assert rows(connection, "SELECT COUNT(*) FROM titles") == [[6]]
    assert not (tmp_path / "made").exists()


def test_a_query_has_no_more_than_the_right_to_read(collection, connection):
    if collection.url:
        settings = (
            "SELECT current_setting('transaction_read_only'), current_setting('is_superuser')"
        )
        assert rows(connection, settings) == [["on", "off"]]
        return
    with read_only(connection, "SELECT 1"), pytest.raises(sqlite3.DatabaseError):
        connection.connection.driver_connection.execute("ATTACH ':memory:' AS other")


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("SELECT title FROM titles WHERE title LIKE 'Tide%s';", ["Tide tables"]),
        ("-- why\nselect ':name %s %(x)s ? ;', 7 % 4 -- end", [":name %s %(x)s ? ;", 3]),
        ("SELECT is_committed, is_open FROM holdings WHERE holdings_id = '11'", [1, 0]),
        ("SELECT MIN(file_date), SUM(read_count) FROM loads WHERE load_id = 1", ["2026-01-05", 14]),
        ("SELECT AVG(column1), 1.0 / 3, 2.0, NULL FROM (VALUES (1), (2)) AS t",
         [1.5, 0.333333333333333, 2, None]),
    ],
)  # fmt: skip
def test_values_are_alike_on_both_databases(connection, sql, expected):
    assert repr(rows(connection, sql)) == repr([expected])


def test_times_are_to_the_second(connection):
    [[staged_at]] = rows(connection, "SELECT MAX(staged_at) FROM loads")
    assert len(staged_at) == len("2026-01-05 06:00:00")


def test_a_plan_can_be_asked_for(connection):
    assert rows(connection, "EXPLAIN SELECT * FROM titles")


def test_rows_stream(connection):
    endless = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    with read_only(connection, endless) as table:
        assert list(islice(output.table_lines(table), 5002))[-1] == "5000"


def test_an_error_names_its_cause(connection):
    with pytest.raises(SharedPrintError, match=r"The query failed: .*holding.*--views"):
        rows(connection, "SELECT * FROM holding")


def test_a_table_is_aligned_and_shows_controls_as_text():
    table = Table(["title", "n"], iter([["研究", 5], ["a\x1b[2J\nb", 100], [None, None]]))
    assert list(output.table_lines(table)) == [
        "title          n",
        "-----------  ---",
        "研究           5",
        r"a\x1b[2J\nb  100",
        "",
        "(3 rows)",
    ]


def test_printed_csv_keeps_line_breaks_but_no_escapes_or_formulas():
    stream = io.BytesIO()
    output.print_csv(stream, Table(["a", "b", "c"], iter([["x\ny\x1b", "=1+1", -1]])))
    assert stream.getvalue() == b'a,b,c\r\n"x\ny\\x1b",\'=1+1,-1\r\n'


def test_the_command_prints_data_as_text_and_leaves_policy_alone(collection, cli, tmp_path):
    other = tmp_path / "other.toml"
    other.write_text(
        f'[[locations]]\nmatch = "*"\nsymbol = "CRUSP"\n[warehouse]\nurl = "{collection.url}"'
    )
    sql = "-- a comment\nSELECT title FROM titles UNION SELECT symbol FROM commitments"
    done = cli("query", sql, "--home", collection.home, "--config", other)
    assert r"[red]<b>Loud</b>\x9b31m news" in done.stdout
    assert "ZASSP" in done.stdout
    assert "CRUSP" not in done.stdout


def test_the_command_writes_an_example_to_a_workbook(collection, cli, tmp_path):
    done = cli(
        "query", "--file", "committed-by-symbol", "--out", "a.xlsx", "--home", collection.home
    )
    assert done.stdout == "Wrote 2 rows to a.xlsx.\n"
    assert list(load_workbook(tmp_path / "a.xlsx").active.values)[1] == (
        "CLUSP",
        1,
        1,
        datetime(2999, 12, 31),
    )


def test_a_view_is_a_frame_with_ids_as_text_and_dates_as_dates(collection):
    frame = read_frame("commitments", collection.home)
    kinds = {name: frame[name].dtype.kind for name in frame}
    assert {kinds[name] for name in ("holdings_id", "oclc_number", "issn")} == {"O"}
    assert (kinds["retain_until"], kinds["is_partial"]) == ("M", "b")
    assert frame.retain_until.max() == datetime(2999, 12, 31)
    empty = read_frame("SELECT * FROM commitments WHERE 1 = 0", collection.home)
    assert empty.empty and empty.dtypes.equals(frame.dtypes)
    assert read_frame("loads", str(collection.home)).staged_at.dtype.kind == "M"


def test_a_querys_own_columns_are_typed_by_their_values(collection):
    sql = """SELECT MAX(file_date) AS newest, COUNT(*) > 0 AS has_any, 7 AS title, 0.5 AS half,
        '2026-01-05' AS bib_id, '2026-13-45' AS odd, '007' AS code FROM loads
        UNION ALL SELECT NULL, NULL, NULL, 1, NULL, NULL, NULL"""
    frame = read_frame(sql, collection.home)
    assert "".join(frame[name].dtype.kind for name in frame) == "MbifOOO"
    assert list(frame.iloc[0])[1:] == [True, 7, 0.5, "2026-01-05", "2026-13-45", "007"]


def test_a_column_has_one_type_however_its_values_fall_into_pieces(monkeypatch):
    monkeypatch.setattr(typed_rows, "_ROWS_PER_PIECE", 1)
    table = typed_rows.typed_table("abc", [[None, 1, 1], ["2026-01-05", 1.5, "x"]])
    assert table.to_pydict() == {"a": [None, date(2026, 1, 5)], "b": [1, 1.5], "c": ["1", "x"]}


def test_parquet_keeps_the_types(connection, tmp_path):
    sql = "SELECT holdings_id, retain_until, is_partial FROM commitments ORDER BY 2 DESC, 1"
    with read_only(connection, sql) as table:
        count = output.save(tmp_path / "a.parquet", table, "")
    saved = read_table(tmp_path / "a.parquet")
    assert [str(kind) for kind in saved.schema.types] == ["large_string", "date32[day]", "bool"]
    assert saved.num_rows == count > 0
    with pytest.raises(SharedPrintError, match="two columns named 'a'"):
        output.save(tmp_path / "b.parquet", Table(["a", "a"], iter([[1, 2]])), "")


def test_sql_is_read_from_a_file_as_windows_saves_it(cli, tmp_path):
    (tmp_path / "q.sql").write_text("-- été\r\nSELECT 'é' AS e;\r\n", encoding="utf-16")
    assert cli("query", "--file", "q.sql", "--csv").stdout == "e\né\n"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["SELECT nothing_known", "--out", "a.csv"], 1, "nothing_known"),
        (["SELECT 1", "--out", "a.txt"], 2, ".csv or .xlsx"),
        (["--file", "absent"], 2, "no example"),
        (["--cvs"], 2, "no option"),
        ([], 2, "either SQL or --file"),
    ],
)
def test_the_command_fails_in_one_sentence(cli, tmp_path, arguments, status, words):
    done = cli("query", *arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1)
    assert words in done.stderr
    assert not list(tmp_path.glob("a.*"))
