"""Small signs that a copy has less than it states, and the everyday notes that resemble them."""

import pytest

from sharedprint.collection import Collection, Item
from tests.collection.shelves import RUN, kept, spare, verdict

KEPT = "already kept"


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("$xSent to bindery 1998, never returned", "check"),
        ("$xBinding shipment didn't come back", "check"),
        ("$xMoved from stacks to Stanford", "check"),
        ("$xClaimed 3/99", "check"),
        ("$xBindery fire 1998", "check"),
        ("$xshelf empty at inventory", "check"),
        ("$xItems deleted; record retained for order history", "check"),
        ("$xPrint + online subscription via Harrassowitz", KEPT),
        ("$xkeep all issues", KEPT),
        ("$xMoved from Chemistry Library 8/2009", KEPT),
        ("$xMoved from stacks to storage", KEPT),
        ("$xDo not bind", KEPT),
        ("$xClaim after 60 days", KEPT),
        ("$xbd. 2/80", KEPT),
        ("$xTattle-taped and relabeled summer 2011", KEPT),
        ("$z7 day loan; no renewals", KEPT),
        ("$zNot for loan", KEPT),
        ("$zPhotocopies may be requested through Interlibrary Loan", KEPT),
    ],
)
def test_notes(note, expected):
    assert verdict("v.7(1956)", kept(RUN + note)) == expected


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Order closed", "check"),
        ("Subscription axed 12/2003", "check"),
        ("Subscription renewed 12/2003", KEPT),
        ("Standing order", KEPT),
    ],
)
def test_an_open_run_needs_an_order_that_goes_on(note, expected):
    shelf = kept(f"v.1(1950)-$x{note}")
    assert verdict("v.60(2009)", shelf) == expected
    assert verdict("v.1(1950)", shelf) == KEPT


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["1956 Jan-Jun"], "check"),
        (["1956 Jan-Jun", "1956 Jul-Dec"], KEPT),
        (["1956 Jan-Dec"], KEPT),
    ],
)
def test_a_lone_item_for_some_months(dates, expected):
    labels = [(f"v.{n}", f"{1949 + n}") for n in range(1, 21) if n != 7]
    labels += [("v.7", each) for each in dates]
    shelf = kept(items=[Item(str(n), "", *label) for n, label in enumerate(labels)])
    assert verdict("v.7(1956)", shelf) == expected
    assert verdict("v.8(1957)", shelf) == KEPT


@pytest.mark.parametrize(("month", "expected"), [("Jan.", "check"), ("July", KEPT)])
def test_a_first_volume_that_begins_later_than_the_title(month, expected):
    shelf = kept("v.1(1950:July)-v.20(1969)", title=[f"362 0  $aVol. 1, no. 1 ({month} 1950)-"])
    assert verdict("v.1(1950)", shelf) == expected
    assert verdict("v.2(1951)", shelf) == KEPT


def test_a_supplement_under_its_parents_bib_is_no_sure_filler():
    [filler] = Collection([kept("v.1-2,v.4-20")]).fillers([spare(location="sr$mSuppl.")])
    assert "supplement" in filler.doubt
    own_bib = kept(location="sr$mSuppl.", title=["772 0  $tJournal"])
    assert verdict("v.7(1956)", own_bib) == KEPT


def test_any_kind_of_fiche_is_not_print():
    assert not kept(location="sr$kUltrafiche").is_print


def test_a_coded_gap_that_the_numbers_overlap_is_a_doubt():
    pairs = ["853 20 $81$av.$bno.", "863 40 $81.1$a1-7$wg", "863 41 $81.2$a7$b4"]
    assert verdict("v.7", kept(None, *pairs)) == "check"


def test_a_local_note_on_either_record_ends_an_open_run():
    note = "590    $aSubscription cancelled 2003."
    assert verdict("v.60(2009)", kept("v.1(1950)-", note)) == "check"
    assert verdict("v.60(2009)", kept("v.1(1950)-", title=[note])) == "check"


@pytest.mark.parametrize(("last", "expected"), [(30, "check"), (3, KEPT), (60, KEPT)])
def test_an_itemised_open_run_is_kept_as_far_as_its_items_go(last, expected):
    shelf = kept("v.1(1950)-", items=[Item(str(n), "", f"v.{n}") for n in range(1, last + 1)])
    assert verdict("v.60(2009)", shelf) == expected
    assert verdict("v.20(1969)", shelf) == KEPT
