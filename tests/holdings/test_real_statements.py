import csv
import json
import re
from collections import Counter

import pytest

from sharedprint.holdings import parse_statement, read_holdings
from sharedprint.marc.reading import read_file
from tests.support.records import holdings


@pytest.fixture
def lines(corpus):
    return lambda name: (corpus / "statements" / name).read_text(encoding="utf-8").splitlines()


def test_labelled_cases(lines):
    for case in map(json.loads, lines("cases.jsonl")):
        statement = parse_statement(case.pop("statement"))
        gaps = [[gap.level, list(gap.start), list(gap.end)] for gap in statement.gaps]
        expected = [[gap["level"], gap["from"], gap["to"]] for gap in case.pop("gaps", [])]
        assert gaps == expected, statement.text
        assert {key: getattr(statement, key) for key in case} == case, statement.text


def test_gaps_that_librarians_confirmed(lines):
    for case in map(json.loads, lines("librarian-gaps.jsonl")):
        gaps = [gap for gap in parse_statement(case["statement"]).gaps if gap.level == "volume"]
        volumes = [volume for gap in gaps for volume in range(gap.start[0], gap.end[0] + 1)]
        assert volumes == case["missing_volumes"], case["statement"]


def test_coded_pairs_match_another_systems_display(lines):
    def volumes_and_years(coverage):
        return [
            (run.start[0], run.end and run.end[0], run.first_year, run.last_year)
            for run in coverage.runs
        ]

    for row in csv.DictReader(lines("coded-pairs.tsv"), delimiter="\t"):
        record = holdings(1, 1, f"853 20 {row['853']}", f"863 40 {row['863']}", statement="")
        expected = volumes_and_years(parse_statement(row["peer_display"]).coverage)
        assert expected
        assert volumes_and_years(read_holdings(record).coverage) == expected, row


def test_most_real_statements_are_read_and_display_as_what_they_hold(lines):
    statements = [parse_statement(line) for line in lines("real.txt")]
    statuses = Counter(statement.status for statement in statements)
    assert statuses["refused"] <= 0.07 * len(statements)
    assert statuses["clean"] >= 0.75 * len(statements)
    for statement in statements:
        assert parse_statement(statement.normalized).coverage == statement.coverage, statement.text


def test_real_commitments_are_written_with_only_the_issues_that_they_give(corpus):
    records = [entry.record for entry in read_file(corpus / "lhr" / "commitments.mrk")]
    assert records
    for record in records:
        held = read_holdings(record)
        typed = " ".join([held.statement, *record.subfields("583", "3")])
        numbers = {int(digits) for digits in re.findall("[0-9]+", typed)}
        for run in held.committed.section("main").runs:
            issues = {*run.start[1:], *(run.end or ())[1:]}
            assert issues <= numbers or "no." not in run.text, typed
        assert parse_statement(held.committed.display()).coverage == held.committed, typed
