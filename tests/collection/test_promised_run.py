from datetime import date

import pytest

from sharedprint.collection import Collection, promised_run
from tests.collection.shelves import PROMISE, REVIEW, RUN, kept, promise, published

WHOLE_LIFE = [published(1950, 1969)]


def run_of(*shelves):
    return promised_run(Collection(shelves))


@pytest.mark.parametrize(
    ("statement", "line", "expected"),
    [
        (RUN, REVIEW, "Yes"),
        ("v.2(1950)-v.39(1969)", f"{REVIEW}$lmissing volumes$zmissing v.1, v.40", "No"),
        ("v.1:no.7(1950)-v.20(1969)", f"{REVIEW}$lmissing issues$zmissing v.1:no.1-6", "No"),
        (RUN, f"{REVIEW}$lmissing issues$zvarious issues missing", "No"),
        (RUN, "876    $a1$3v.20$jLost", "No"),
        (f"{RUN}$xsome lost", REVIEW, "No"),
        ("v.5(1954)-v.20(1969)", REVIEW, "No"),
        ("v.2(1951)-v.20(1969)", REVIEW, ""),
        (f"{RUN}$xv.3 torn", REVIEW, ""),
        ("v.1(1950)-", REVIEW, ""),
    ],
)
def test_a_complete_run_needs_proof(statement, line, expected):
    assert run_of(kept(statement, line, title=WHOLE_LIFE)).complete_run == expected


@pytest.mark.parametrize(
    ("reviews", "expected"),
    [
        ([], "Bibliographic"),
        ([REVIEW], "Physical"),
        ([f"{REVIEW}$3v.1-2"], "Bibliographic"),
        ([f"{REVIEW}$3v.1-2", f"{REVIEW}$3v.3-20"], "Physical"),
        ([f"{REVIEW}$3the bound ones"], "Bibliographic"),
    ],
)
def test_physical_only_if_reviews_cover_the_run(reviews, expected):
    assert run_of(kept(RUN, *reviews)).confirmation_type == expected


@pytest.mark.parametrize(
    ("lines", "until", "is_perpetual"),
    [
        ([promise("v.1-10", "20300101"), promise("v.11-20", "20400101")], date(2030, 1, 1), False),
        ([promise("v.1-10", "20300101"), promise("", "20400101")], date(2040, 1, 1), False),
        ([promise("", "20300101"), promise("", "in perpetuity")], None, True),
        ([promise("v.1-10", "permanent"), promise("", "20300101")], date(2030, 1, 1), False),
        ([promise("v.1-10", "soon"), promise("v.11-20", "20400101")], None, False),
    ],
)
def test_the_day_up_to_which_the_whole_run_is_promised(lines, until, is_perpetual):
    run = run_of(kept(RUN, *lines))
    assert (run.retain_until, run.is_perpetual) == (until, is_perpetual)


def test_an_ended_promise_is_left_out_unless_there_is_no_other():
    ended = kept(RUN, PROMISE.replace("20401231", "20200630"))
    run = run_of(kept("v.1-4,v.7-20"), ended)
    assert (run.gaps, run.retain_until, run.is_in_force) == ("v.5-v.6", date(2040, 12, 31), True)
    assert (run_of(ended).description, run_of(ended).is_in_force) == (RUN, False)


def test_a_public_note_that_cannot_be_placed_is_passed_on_as_written():
    run = run_of(kept(f"{RUN}$zLacks no.53$xsome stolen", title=WHOLE_LIFE))
    assert (run.description, run.complete_run) == (f"{RUN} (Lacks no.53)", "No")


def test_gaps_on_which_a_doubtful_statement_and_its_review_agree_are_published():
    statement = "no.2(1940), 9(1955)-13(1964), 17(1961)-25(1967), 30(1970)"
    run = run_of(kept(statement, f"{REVIEW}$lmissing issues$zmissing no.3-8, 14-16"))
    assert (run.description, run.gaps) == (statement, "no.3-no.8, no.14-no.16")
    assert run.has_gaps_in_doubt


@pytest.mark.parametrize(("materials", "description"), [("c.1", RUN), ("the bound ones", "")])
def test_a_part_that_names_no_volumes_is_no_description(materials, description):
    assert run_of(kept(RUN, promise(materials, "20401231"))).description == description


def test_issues_listed_under_a_summary_statement_are_a_gap_but_no_fault():
    shelf = kept(RUN, f"{REVIEW}$lmissing issues$zmissing v.6:no.5")
    assert (shelf.held.findings, shelf.risks()) == ([], [])
    assert run_of(shelf).gaps == "v.6:no.5(1955)"


def test_an_unclear_copy_adds_nothing_that_no_copy_has():
    beside = kept("v.7(1956)", promise("v.1-v.6", "20401231"))
    whole = kept("v.1-v.8", "876    $3v.6$jLost")
    assert run_of(beside, whole).description == "v.1-v.5,v.7-v.8"
