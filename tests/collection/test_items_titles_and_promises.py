"""Items, numbers and 583s that speak against a statement which looks sound."""

import pytest

from sharedprint.collection import Item
from tests.collection.shelves import PROMISE, RUN, kept, promise, published, verdict

UNDATED = "583 1  $acommitted to retain$c20100101$fEAST"


def itemised(*seventh):
    labels = [*(f"v.{number}" for number in range(1, 21) if number != 7), *seventh]
    return kept(items=[Item(str(n), "", label) for n, label in enumerate(labels)])


@pytest.mark.parametrize(
    "labels",
    [[], ["v.7 (inc.)"], ["v.7 microfilm"], ["v.7:no.1-2"], ["v.7:no.1-2", "v.7:no.4"]],
)
def test_items_that_do_not_add_up_to_a_volume_put_it_in_doubt(labels):
    shelf = itemised(*labels)
    assert verdict("v.7(1956)", shelf) == "check"
    assert verdict("v.8(1957)", shelf) == "already kept"


@pytest.mark.parametrize(
    "labels",
    [
        ["v.7"],
        ["v.7", "v.7 CD-ROM"],
        ["v.7", "v.7 suppl.", "Index v.1-10"],
        ["v.7:no.1-6", "v.7:no.7-12"],
        ["v.7:no.25-26", "v.7:no.27-28"],
        ["v.7 pt.1", "v.7 pt.2"],
    ],
)
def test_items_that_add_up_raise_no_doubt(labels):
    assert verdict(RUN, itemised(*labels)) == "already kept"


def test_a_few_items_say_nothing_of_the_other_volumes():
    shelf = kept(items=[Item("1", "", "v.2"), Item("2", "", "v.15")])
    assert verdict(RUN, shelf) == "already kept"


@pytest.mark.parametrize(
    "lines",
    [
        [f"{UNDATED}$zRetain for 10 years"],
        [f"{UNDATED}$xretain until 2020"],
        [promise("v.1-20", "20401231"), promise("v.1-10", "20231231", made="20200101")],
        ["867 41 $80$av.5 suppl.$zMain v.7 missing"],
        [f"866 31 $80$a{RUN}$zv.7 bound as is"],
        [f"866 31 $80$a{RUN}$zSee Stanford for this title"],
        ["035    $a(OCoLC)987654321"],
    ],
)
def test_the_record_speaks_against_its_promise(lines):
    assert verdict("v.7(1956)", kept(RUN, *lines)) == "check"


@pytest.mark.parametrize(
    "lines",
    [
        [f"{PROMISE}$5CLU-M"],
        [promise("v.1-20", "20401231"), promise("v.1-20", "20231231", "20200101", "WEST")],
        [promise("v.1-20", "20191231"), promise("v.1-20", "20401231", made="20200101")],
        [f"866 31 $80$a{RUN}$zv.1-10 in compact shelving, lower level"],
        [f"866 31 $80$a{RUN}$zTwo copies."],
    ],
)
def test_ordinary_promises_and_notes_stand(lines):
    assert verdict("v.7(1956)", kept(RUN, *lines)) == "already kept"


def test_another_institutions_promise_is_a_doubt():
    shelf = kept(RUN, f"{PROMISE}$5CSt", location="sr$aCLU")
    assert verdict("v.7(1956)", shelf) == "check"


def test_volumes_after_a_change_of_title_are_in_doubt():
    shelf = kept(title=[published(1950, 1954), "785 00 $tLater journal"])
    assert verdict("v.7(1956)", shelf) == "check"
    assert verdict("v.3(1952)", shelf) == "already kept"


def test_a_bib_that_links_to_its_print_version_is_not_print():
    assert verdict("v.7(1956)", kept(title=["776 08 $iPrint version:$tJournal"])) == "check"
    assert verdict("v.7(1956)", kept(title=["776 08 $iOnline version:$tJournal"])) == "already kept"
