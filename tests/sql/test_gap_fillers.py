from random import Random

import pytest

from sharedprint.holdings import parse_statement
from tests.support.collection import (
    disclose,
    kept,
    load,
    load_items,
    module_library,
    spare,
    with_008,
    with_field,
)
from tests.support.records import bib, issn

GAPPY = "v.1(1950)-v.3(1952),v.8(1957)-v.10(1959)"
LACKS_AN_ISSUE = "v.1-v.5:no.2,v.5:no.4-v.9"

# What is committed, what a spare copy holds, and what it fills.
CASES = [
    (GAPPY, "v.1-v.20", ["v.4-v.7"]),
    (GAPPY, "v.6-v.20", ["v.6-v.7"]),
    (GAPPY, "v.1-v.4", ["v.4"]),
    (GAPPY, "v.5(1954)", ["v.5(1954)"]),
    (GAPPY, "v.1-v.4,v.7-v.9", ["v.4", "v.7"]),
    (GAPPY, "v.6:no.3-v.9", ["v.6:no.3-v.7"]),
    (GAPPY, "v.6(1955)-", ["v.6-v.7"]),
    (GAPPY, "v.8(1957)-", []),
    (GAPPY, "v.1-v.3,v.8-v.10", []),
    (GAPPY, "n.s.:v.1-v.20", []),
    (GAPPY, "no.1-no.20", []),
    (GAPPY, "v.1(1990)-v.10(1999)", []),
    ("v.1(1950)-v.3(1955),v.8(1957)-v.10(1970)", "v.1(1990)-v.10(1999)", []),
    (LACKS_AN_ISSUE, "v.5", ["v.5:no.3"]),
    (LACKS_AN_ISSUE, "v.5:no.3-v.6", ["v.5:no.3"]),
    (LACKS_AN_ISSUE, "v.1-v.5:no.2", []),
    (LACKS_AN_ISSUE, "v.5:no.4-v.6", []),
    ("v.5:no.1:pt.1-v.5:no.1:pt.2,v.5:no.1:pt.4-v.6", "v.4-v.5:no.1:pt.2", []),
    ("ser.2:v.1-v.3,v.8-v.9", "ser.2:v.6-v.9", ["ser.2:v.6-v.7"]),
    ("1950-1952,1957-1959", "1955-1970", ["1955-1956"]),
    ("1950-1952,1957-1959", "1955:Mar.-1970", ["1955:Mar.-1956"]),
    ("1950:no.1-1950:no.2,1950:no.4-1959", "v.1-", []),
    (GAPPY, "1940-1955", ["1953-1955"]),
    (GAPPY, "1956-", ["1956"]),
    (GAPPY, "1940-1952,1957-1970", []),
    (GAPPY, "no.1(1950)-no.120(1959)", ["1953-1956"]),
    (GAPPY, "v.1(1950)-v.3(1952); n.s.:v.1(1956)-v.9(1964)", []),
    ("1950-1952,1957-1959", "v.5(1954)-v.10(1959)", ["1954-1956"]),
    ("v.1-v.3,v.8-v.10", "1940-1970", []),
]
RANDOM_TITLES = range(200, 260)


def random_issues(random):
    """Runs in a quarterly of ten volumes, as a statement and as a set of (volume, issue)."""
    issues = [(volume, issue) for volume in range(1, 11) for issue in range(1, 5)]
    cuts = sorted(random.sample(range(0, 40, random.choice((1, 4))), 6))
    runs = [issues[start:stop] for start, stop in zip(cuts[::2], cuts[1::2], strict=True)]
    text = ",".join("v.{}:no.{}-v.{}:no.{}".format(*run[0], *run[-1]) for run in runs)
    return text, {issue for run in runs for issue in run}


def random_copies(number):
    random = Random(number)
    return random_issues(random), random_issues(random)


def build(library):
    records = []
    for number, (committed, copy, _) in enumerate(CASES, 1):
        records += [bib(number), kept(f"k{number}", number, committed), spare(number, number, copy)]
    for number in RANDOM_TITLES:
        (committed, _), (copy, _) = random_copies(number)
        records += [bib(number), kept(f"k{number}", number, committed), spare(number, number, copy)]
    load(
        library,
        1,
        *records,
        *(bib(100), kept(100, 100, GAPPY), kept("second", 100, "v.4(1953)")),
        *(bib(101, oclc=1100, issn_text=None), spare("by-oclc", 101)),
        *(bib(102, oclc=None, issn_text=issn(100)), spare("by-issn", 102)),
        with_field(spare("microfilm", 100), "007", "hd"),
        spare("supplement", 100, None, "867 31 $80$av.1-v.10"),
        spare("warned", 100, "v.1-v.10 and a few more"),
        with_008(spare("discarded", 100), 12, "6"),
        with_008(spare("stopped", 100, "v.1(1950)-"), 6, "5"),
        spare("in-years", 100, "1950-1959"),
        spare("vague", 100, "v.1-v.10$zsome issues missing"),
        *(spare("one-lost", 100), spare("all-lost", 100), spare("other-lost", 100)),
        *(bib(103, oclc=None, issn_text=None), kept(103, 103, GAPPY), spare("by-bib", 103)),
        *(bib(104), kept("partial", 104, part="v.1-v.3,v.8-v.10")),
        *(bib(105), kept(105, 105), spare("replacement", 105)),
        *(bib(106), kept(106, 106), spare("dated-replacement", 106)),
        *(bib(107), kept(107, 107), spare("replacement-in-years", 107, "1940-1955")),
    )
    other = {"org": "CLU-ETH"}
    load(library, 1, bib(99, oclc=1100, **other), spare("elsewhere", 99, **other), source="ema")
    load_items(
        library,
        1,
        *("1,one-lost,Missing,v.6", "2,all-lost,Withdrawn,v.5-7", "3,other-lost,Missing,v.1"),
        *("4,105,Lost,v.2", "5,106,Lost,1951", "6,106,Lost,1970", "7,107,Lost,v.2,1951"),
    )
    disclose(library, "papr")


collection = module_library(build)


def fillers(library, holdings_id, columns):
    query = f"SELECT {columns} FROM gap_fillers WHERE holdings_id = :id ORDER BY from_volume"
    return library.query(query, id=str(holdings_id))


@pytest.mark.parametrize("number", range(1, len(CASES) + 1))
def test_a_copy_fills_exactly_what_it_holds_of_a_gap(collection, number):
    assert fillers(collection, number, "fills") == [(text,) for text in CASES[number - 1][2]]


@pytest.mark.parametrize(
    ("holdings_id", "expected"),
    [
        ("by-oclc", ("v.5-v.7", "oclc_number", "ucla")),
        ("by-issn", ("v.5-v.7", "issn", "ucla")),
        ("elsewhere", ("v.5-v.7", "oclc_number", "ema")),
        ("by-bib", ("v.4-v.7", "bib", "ucla")),
        ("partial", ("v.4-v.7", "oclc_number", "ucla")),
        ("other-lost", ("v.5-v.7", "oclc_number", "ucla")),
    ],
)
def test_copies_are_found_wherever_they_are(collection, holdings_id, expected):
    columns = "fills, matched_by, source, is_whole_gap, needs_review"
    assert fillers(collection, holdings_id, columns) == [(*expected, True, False)]


@pytest.mark.parametrize("holdings_id", ["microfilm", "supplement", "all-lost", "second"])
def test_what_fills_nothing(collection, holdings_id):
    assert fillers(collection, holdings_id, "fills") == []


@pytest.mark.parametrize(
    ("holdings_id", "words"),
    [
        ("warned", "statement was read with a doubt"),
        ("discarded", "not permanent"),
        ("stopped", "no longer received"),
        ("in-years", "only its years match"),
        ("vague", "could not be placed"),
    ],
)
def test_a_doubtful_copy_says_why(collection, holdings_id, words):
    [(needs_review, doubt)] = fillers(collection, holdings_id, "needs_review, doubt")
    assert needs_review
    assert words in doubt


def test_a_copy_with_a_lost_volume_fills_the_rest(collection):
    assert fillers(collection, "one-lost", "fills, doubt") == [("v.5", None), ("v.7", None)]


def test_a_lost_item_can_be_replaced(collection):
    assert fillers(collection, "replacement", "fills, origin") == [("v.2", "lost item")]
    assert fillers(collection, "dated-replacement", "fills, needs_review") == [("v.2", False)]
    assert fillers(collection, "replacement-in-years", "gap, fills") == [("v.2", "1951")]


def test_one_committed_copy_closes_anothers_gap(collection):
    query = "SELECT title, symbol, text FROM title_gaps WHERE title_key = '1100'"
    assert collection.query(query) == [("Journal 100", "ZASSP", "v.5-v.7")]


def issues_in(text):
    return {
        (volume, issue)
        for volume in range(1, 11)
        for issue in range(1, 5)
        if parse_statement(f"v.{volume}:no.{issue}").coverage <= parse_statement(text).coverage
    }


def test_random_runs_agree_with_sets_of_issues(collection):
    rows = collection.query("SELECT title_key, fills FROM gap_fillers")
    gaps = collection.query("SELECT title_key, text FROM title_gaps")

    def issues_of(found, number):
        return set().union(*(issues_in(text) for key, text in found if key == str(1000 + number)))

    filled = 0
    for number in RANDOM_TITLES:
        (_, committed), (_, copy) = random_copies(number)
        fills = issues_of(rows, number)
        assert fills == issues_of(gaps, number) & copy
        assert not fills & committed
        filled += bool(fills)
    assert filled > 20
