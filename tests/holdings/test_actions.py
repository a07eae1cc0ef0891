from datetime import date

import pytest

from sharedprint.holdings import read_holdings
from sharedprint.holdings.fields.actions import (
    is_committed,
    read_commitment,
    read_date,
    read_period,
    read_retention,
)
from sharedprint.holdings.fields.promises import read_promises, read_reviews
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


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2024", (1, 1), (12, 31)),
        ("20240000", (1, 1), (12, 31)),
        *((text, (2, 1), (2, 29)) for text in ("202402", "2024-02", "Feb. 2024", "2/2024")),
        ("20240203", (2, 3), (2, 3)),
    ],
)
def test_a_year_or_a_month_is_a_period(text, first, last):
    assert read_period(text) == (date(2024, *first), date(2024, *last))


@pytest.mark.parametrize("text", ["202413", "20240231", "soon 2024", "24", ""])
def test_what_is_no_period(text):
    assert read_period(text) is None


@pytest.mark.parametrize("text", ["in perpetuity", "Permanently.", "perpetual", "indefinitely"])
def test_words_for_no_end(text):
    assert read_retention(text) == "permanent"


def test_other_phrases_mean_what_the_configuration_says():
    phrases = {"Ten years": "10 years", "the agreed term": "2036-06-30", "always": "permanent"}
    assert read_retention("ten years.", {}, "20240229") is None
    assert read_retention("ten years.", phrases, "20240229") == date(2034, 2, 28)
    assert read_retention("ten years", phrases, "") is None
    assert read_retention("The agreed term", phrases) == date(2036, 6, 30)
    assert read_retention("always", phrases) == "permanent"


def test_each_promise_and_review_by_itself():
    record = holdings(
        1,
        1,
        "583 1  $3v.1-4$acommitted to retain$c20100101$d20200630$fWEST",
        "583 1  $3v.5-10$acommitted to retain$c2020$din perpetuity$fEAST",
        "583 1  $acondition reviewed$c20210304$iissue level$lBrittle paper$zv.2, 7 brittle",
    )
    assert [
        (each.volumes.display(), each.programs, each.start, each.end, each.is_perpetual)
        for each in read_promises(record, read_holdings(record))
    ] == [
        ("v.1(1950)-v.4(1953)", ["WEST"], date(2010, 1, 1), date(2020, 6, 30), False),
        ("v.5(1954)-v.10(1959)", ["EAST"], None, None, True),
    ]
    [review] = read_reviews(record)
    assert review[:4] == ("condition", "", date(2021, 3, 4), "issue-level")
    [(term, _, volumes)] = review.conditions
    assert (term, volumes.display()) == ("brittle paper", "v.2,v.7")
