from datetime import date

import pytest

from sharedprint.holdings.fields.actions import is_committed, read_commitment, read_date
from tests.support.records import holdings


@pytest.mark.parametrize(
    "text",
    ["20351231", "2035-12-31", "December 31, 2035", "31 Dec. 2035", "12/31/2035", "31.12.2035"],
)
def test_dates_as_catalogued(text):
    assert read_date(text) == date(2035, 12, 31)


@pytest.mark.parametrize("text", ["20350231", "00000101", "01/02/2035", "Smarch 1, 2035", "2035"])
def test_an_impossible_or_ambiguous_date_is_not_guessed(text):
    assert read_date(text) is None


def test_a_commitment_in_any_case_and_nothing_else():
    assert is_committed(holdings(1, 1, "583    $aCommitted  to Retain."))
    assert not is_committed(holdings(1, 1, "583    $anot committed to retain"))


def test_several_commitments_last_from_the_first_until_the_last():
    notes = [
        "583    $acommitted to retain$c20200101$d20300101$fA",
        "583    $acommitted to retain$c20100101$d20400101$fB$fA",
        "583    $acompleteness reviewed$iIssue level",
    ]
    assert read_commitment(holdings(1, 1, *notes)) == (
        ["A", "B"], date(2010, 1, 1), date(2040, 1, 1), False, "issue-level", None,
    )  # fmt: skip
