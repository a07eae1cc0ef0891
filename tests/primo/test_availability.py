import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.primo.availability import Availability, read_availability, summarize
from sharedprint.primo.items import Item
from sharedprint.primo.normalized import normalize
from tests.support.records import bib

IN, OUT = "Not Charged", "Charged"


def summary(config, *items, **options):
    rows = [Item(str(number), "10", *item) for number, item in enumerate(items)]
    return summarize(rows, config.primo, location_code="sr", **options)


@pytest.mark.parametrize(
    ("items", "status", "is_multi_volume"),
    [
        ([(IN, "v.1"), (IN, "v.2")], "available", True),
        ([(OUT, "v.1"), (OUT, "v.2")], "unavailable", True),
        ([(IN, "v.1"), (OUT, "v.2")], "check_holdings", True),
        ([(IN, "", "Jan."), (OUT, "", "Feb.")], "check_holdings", True),
        ([(IN, "v.1", "", "1950"), (OUT, "v.1", "", "1951")], "check_holdings", True),
        ([(IN, "v.1"), (OUT,)], "check_holdings", True),
        ([(IN, "v.1"), (OUT, "V. 1")], "available", False),
        ([(IN,), (OUT,)], "available", False),
        ([(OUT,), (OUT,)], "unavailable", False),
        ([], "check_holdings", False),
    ],
)
def test_status_and_multi_volume_flag(config, items, status, is_multi_volume):
    found = summary(config, *items)
    assert (found.status, found.is_multi_volume) == (status, is_multi_volume)


def test_suppression_makes_every_item_unavailable(config):
    found = summary(config, (IN,), (IN,), is_suppressed=True)
    assert (found.status, found.unavailable_count) == ("unavailable", 2)


def test_rows_of_one_item_count_once(config):
    rows = [Item("1", "10", IN, loan_count=4), Item("1", "10", "Damaged", loan_count=4)]
    found = summarize([*rows, Item("2", "11", IN, loan_count=1)], config.primo, location_code="sr")
    assert (found.item_count, found.unavailable_count, found.loan_count) == (2, 1, 5)


ROWS = st.builds(
    Item,
    item_id=st.sampled_from("123"),
    status=st.sampled_from([IN, OUT]),
    enumeration=st.sampled_from(["", "v.1", "v.2"]),
    loan_count=st.integers(0, 9),
)


@given(st.lists(ROWS))
def test_order_and_repeats_do_not_matter(config, rows):
    once = summarize(rows, config.primo, location_code="sr")
    assert summarize(rows[::-1] * 2, config.primo, location_code="sr") == once


def test_every_subfield_is_read():
    field = "949    $aCLU$bBiomed$cStacks$dW1 J68$eCheck Holdings$f9$g2$hY$i31$jbi$p1$l2"
    expected = Availability(
        "CLU", "Biomed", "Stacks", "W1 J68", "check_holdings", 9, 2, True, 31, "bi", 1, "2"
    )
    assert read_availability(bib(1, field), "949") == ([expected], [])


def test_only_the_configured_tag_is_read():
    record = bib(1, "949    $eavailable$jsr", "959    $eunavailable$jbi")
    assert [each.location_code for each in read_availability(record, "959")[0]] == ["bi"]
    assert read_availability(record, "") == ([], [])


@pytest.mark.parametrize(
    ("subfields", "statuses", "codes"),
    [
        ("$eavailable", ["available"], []),
        ("$f3$g1$hY", ["check_holdings"], ["availability-value-invalid"]),
        ("$eavailable$fsome$h?", ["available"], ["availability-value-invalid"]),
        ("$eavailable$f3$g3", ["available"], ["availability-disagrees"]),
        ("$eavailable$f3$g4", ["available"], ["availability-disagrees"]),
        ("$f3$g1", [], ["availability-unreadable"]),
        ("$aOrdered in May", [], ["availability-unreadable"]),
    ],
)
def test_faulty_fields(subfields, statuses, codes):
    locations, findings = read_availability(bib(1, f"949    {subfields}"), "949")
    assert [location.status for location in locations] == statuses
    assert [finding.code for finding in findings] == codes


def test_items_get_their_library_and_location_name_from_the_configuration(configure):
    config = configure('[primo]\nlibraries = { yr = "YOUNG" }\nlocation_names = { yr = "Stacks" }')
    found = summarize([Item("1", "11", "Not Charged")], config.primo, location_code="yr")
    sections = normalize(bib(1), [found], "ucla", config.primo)
    assert sections["display"]["availlibrary"][0].startswith("$$LYOUNG$$1Stacks")
    assert sections["facets"]["collection"] == ["Stacks"]
