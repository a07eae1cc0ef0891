import re
from datetime import date
from pathlib import Path

import pytest

from sharedprint.analysis.query import examples, read_only, read_query
from sharedprint.demo.samples import write_samples
from tests.support.collection import (
    accept,
    disclose,
    kept,
    module_library,
    small_collection,
    stage,
)
from tests.support.records import bib, issn

MANUAL = Path(__file__).parents[2] / "docs" / "warehouse.md"

collection = module_library(small_collection)


def result(library, sql):
    with (
        library.open() as workspace,
        workspace.reading() as connection,
        read_only(connection, sql) as table,
    ):
        return table.header, [tuple(row) for row in table.rows]


EXAMPLES = {
    "archive_next": [
        (1, "Kelp", issn(3), 50, 100, "yr", 10),
        (2, "Short-lived review", issn(5), 10, 100, "yr", 0),
    ],
    "commitments_over_time": [("2026-01-05", 8, 3), ("2026-01-12", 7, 2)],
    "committed_by_symbol": [("CLUSP", 1, 1, "2999-12-31"), ("ZASSP", 1, 1, "2999-12-31")],
    "duplicated_runs": [("Kelp", issn(3), 2, 50, 10)],
    "findings_by_rule": [
        ("issn-invalid", "warning", "ucla", None, 1),
        ("retention-date-unusual", "warning", "ucla", "bi", 1),
        ("retention-date-unusual", "warning", "ucla", "sr", 1),
    ],
    "titles_by_program": [("UCL Shared Print", 2, 2, 11)],
    "reviews_this_year": [
        ("Études côtières", "CLUSP", "bi", "21", "condition", "volume-level", "brittle paper")
    ],
    "brittle_volumes": [("Études côtières", "bi", "21", "brittle paper", "v.4")],
    "last_copies": [
        ("Tide tables", issn(1), "1001", "ZASSP", "v.1(1950)-v.3(1952)"),
        ("Tide tables", issn(1), "1001", "ZASSP", "v.6(1955)-v.7(1956)"),
        ("Tide tables", issn(1), "1001", "ZASSP", "v.9(1958)-v.10(1959)"),
        ("Études côtières", issn(2), "1002", "CLUSP", "v.1"),
        ("Études côtières", issn(2), "1002", "CLUSP", "v.3"),
    ],
    "latest_loads": [
        ("ucla", "2026-01-12", "accepted", 3, 0, 1, 1, 1),
        ("ucla", "2026-01-12", "accepted", 2, 0, 0, 0, 0),
    ],
    "pull_list": [("ucla", "yr", None, "Tide tables", "v.4-v.5", "ZASSP", "12")],
    "risks_by_location": [("ucla", "bi", "volume damaged", 1), ("ucla", "bi", "volume missing", 1)],
    "unreviewed_commitments": [("Tide tables", "ZASSP", "sr", "11", 7)],
    "wants_list": [
        ("Tide tables", issn(1), "1001", "ZASSP", "v.8", 1957, 1957),
        ("Études côtières", issn(2), "1002", "CLUSP", "v.2", None, None),
    ],
    "withdrawn_from_registries": [
        ("2026-01-12", "jrnl", None, issn(5), "Short-lived review", "delivered"),
        ("2026-01-12", "oclc", "ZASSP", "1005", "Short-lived review", "delivered"),
        ("2026-01-12", "papr", "ZASSP", "1005", "Short-lived review", "delivered"),
    ],
}


# The year's report is tested with its page.
@pytest.mark.parametrize("name", sorted({*examples()} - {"year_report"}))
def test_each_example_gives_its_answer(collection, name):
    assert result(collection, read_query(name))[1] == EXAMPLES[name]


def names_in(tables):
    """The names in the first cell of each row."""
    cells = re.findall(r"^\| (`[^|]+)\|", tables, re.MULTILINE)
    return [name for cell in cells for name in re.findall(r"`(\w+)`", cell)]


def test_the_manual_lists_every_example():
    section = MANUAL.read_text(encoding="utf-8").partition("## Examples")[2].partition("\n#")[0]
    assert sorted(names_in(section)) == sorted(examples())


def test_the_manuals_pandas_code_runs(sqlite_library, monkeypatch):
    small_collection(sqlite_library)
    code = MANUAL.read_text(encoding="utf-8").partition("```python")[2].partition("```")[0]
    monkeypatch.chdir(sqlite_library.folder)
    exec(code.replace("sharedprint-home", "home"), names := {})
    assert sorted(names["commitments"].symbol) == ["CLUSP", "ZASSP"]


@pytest.mark.parametrize(
    ("sql", "rows"),
    [
        (
            "SELECT text, is_committed FROM holdings_runs WHERE bib_id = '1' AND from_volume < 6"
            " ORDER BY from_volume",
            [("v.1(1950)-v.3(1952)", 1), ("v.2(1951)-v.5(1954)", 0)],
        ),
        (
            "SELECT item_id, title, enumeration, loss FROM items ORDER BY item_id",
            [("1", "Études côtières", "v.2", "missing"), ("2", "Études côtières", "v.3", None)],
        ),
        (
            "SELECT role, read_count FROM load_files WHERE load_status = 'accepted' ORDER BY 2",
            [("items", 2), ("changes", 3), ("changes", 14)],
        ),
        (
            "SELECT action FROM delivery_history WHERE receiver = 'oclc' AND entry_key = '1005'"
            " ORDER BY batch_id",
            [("added",), ("withdrawn",)],
        ),
    ],
)
def test_the_plain_views(collection, sql, rows):
    assert result(collection, sql)[1] == rows


def test_every_delivered_file_is_where_the_view_says(collection):
    files = collection.query("SELECT path, size FROM delivery_files")
    assert files
    assert files == [(path, (collection.home / path).stat().st_size) for path, _ in files]


def test_a_bound_with_and_the_gates_checks(sqlite_library):
    sqlite_library.run(1, bib(1), bib(2), bib(3), kept(1, [1, 2]), kept(3, 3))
    titles = "SELECT bib_id, is_first_title, is_bound_with FROM holdings_titles ORDER BY bib_id"
    assert sqlite_library.query(titles) == [("1", 1, 1), ("2", 0, 1), ("3", 1, 0)]
    checks = "SELECT DISTINCT load_status, is_passed FROM load_checks"
    assert sqlite_library.query(checks) == [("accepted", 1)]


def test_the_sample_weeks_show_a_risk_and_a_gap_filler(sqlite_library, tmp_path):
    for number, day in enumerate(write_samples(tmp_path, date(2026, 1, 26)), 1):
        for path in sorted((tmp_path / "ucla").glob(f"*{day:%y%m%d}*")):
            role = "items" if path.suffix == ".csv" else "changes"
            accept(sqlite_library, stage(sqlite_library, number, path, role))
    disclose(sqlite_library)
    risks = sqlite_library.query("SELECT holdings_id, reason FROM at_risk")
    assert ("520001", "volume missing") in risks
    fillers = "SELECT holdings_id, fills FROM gap_fillers WHERE NOT needs_review"
    assert ("520003", "v.12-v.13") in sqlite_library.query(fillers)
