"""Statements and records from libraries that the reader was not first written for."""

import json
import re

import pytest

from sharedprint.holdings import parse_statement, read_holdings
from sharedprint.holdings.notation.statement import ONLY_MISSING
from sharedprint.marc.reading import read_file
from tests.support.records import holdings

NORTH_AMERICAN = ("carli", "cornell", "nypl", "princeton-recap", "rochester", "stanford")

# The right reading of each line of records.jsonl, which has it only in words: its gaps,
# or None where a finding about the doubt will do.
RECORD_GAPS = [
    "new ser.:v.7-v.8", "new ser.:v.188-v.189", "", "",
    "v.8", "v.8-v.10", "v.12 v.17", None, "Bd.3", "v.3", "v.3", "v.3", None, "", "v.5-v.10",
    None, "no.6367-no.6378",
    "no.4797-no.4822 no.4848-no.4860 no.4875-no.4882 no.4921 no.5258-no.5261 no.5334 no.5401 "
    "no.5587",
    "v.3", "v.3:no.2", None, "v.2:no.7-v.2:no.8", "v.6:no.5-v.6:no.6",
    None, None, None, None, None, None, "", "", "", "",
    "1990:Apr.-1990:June", "2007:summer 2007:winter", None,
]  # fmt: skip


@pytest.fixture
def folder(corpus):
    return corpus / "statements" / "other-libraries"


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def test_no_labelled_statement_is_wrong_and_clean_and_most_are_right(folder):
    scores = []
    for case in map(json.loads, lines(folder / "cases.jsonl")):
        read = parse_statement(case["statement"], semicolon_is_gap="semicolon_is_gap" in case)
        gaps = sorted([list(gap.start), list(gap.end)] for gap in read.gaps)
        expected = case["status"], sorted(case["gaps"]), case["first_year"], case["last_year"]
        is_right = (read.status, gaps, read.first_year, read.last_year) == expected
        assert is_right or read.status != "clean", read.text
        if not case.get("may_warn"):
            scores.append(is_right)
    assert sum(scores) >= 0.9 * len(scores) > 0


def test_labelled_records(folder):
    cases = map(json.loads, lines(folder / "records.jsonl"))
    for case, expected in zip(cases, RECORD_GAPS, strict=True):
        fields = [f"{each[:6].replace('#', ' ')} {each[6:]}" for each in case["fields"]]
        read = read_holdings(holdings(1, 1, *fields, statement=""))
        if expected is None:
            assert read.findings, case
        else:
            assert " ".join(gap.text for gap in read.gaps) == expected, case


def test_most_north_american_statements_are_clean(folder):
    read = [
        parse_statement(line) for name in NORTH_AMERICAN for line in lines(folder / f"{name}.txt")
    ]
    # Notes have no digits or are refused, and a list of what is lacking states no holdings.
    stated = [each for each in read if each.coverage and ONLY_MISSING not in each.warnings]
    assert sum(each.status == "clean" for each in stated) >= 0.85 * len(stated) > 0


def test_what_is_written_reads_back_as_the_same_set(folder):
    for path in folder.glob("*.txt"):
        for statement in map(parse_statement, lines(path)):
            assert parse_statement(statement.normalized).coverage == statement.coverage, statement


def test_coded_pairs_name_only_issues_that_their_record_gives(folder):
    for path in folder.glob("*.mrc"):
        for entry in read_file(path):
            given = {int(each) for each in re.findall("[0-9]+", str(entry.record))}
            runs = [run for run in read_holdings(entry.record).coverage.runs if "no." in run.text]
            assert all({*run.start[1:], *(run.end or ())[1:]} <= given for run in runs), runs
