"""What the warehouse must tell `collection` about other titles' numbers, and about items."""

from datetime import date

import pytest

from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.config import load_config
from tests.support.collection import kept, load, load_items, module_library
from tests.support.records import bib, issn


def build(library):
    load(
        library,
        1,
        bib(1, f"785 00 $tLater$x{issn(1)}"),
        bib(2, "019    $a7777", "780 00 $tEarlier$w(OCoLC)7777"),
        bib(3, "019    $a8888"),
        bib(4),
        *(kept(10 + number, number) for number in range(1, 5)),
    )
    rows = [
        "1,14,Claims Returned,v.2",
        "2,14,Weeded,v.3",
        "3,14,Charged,v.4",
        "4,14,In storage,v.5",
    ]
    load_items(library, 1, *rows)


collection = module_library(build)


@pytest.mark.parametrize(
    ("offer", "verdict"),
    [
        (Offer(1, issn=issn(1), statement="v.2"), "check"),
        (Offer(1, oclc_number="7777", statement="v.2"), "check"),
        (Offer(1, oclc_number="8888", statement="v.2"), "already kept"),
        (Offer(1, issn=issn(4), statement="v.2"), "check"),
        (Offer(1, issn=issn(4), statement="v.3"), "check"),
        (Offer(1, issn=issn(4), statement="v.4-v.9"), "already kept"),
    ],
)
def test_an_offer_is_kept_only_on_a_number_and_items_that_are_sure(collection, offer, verdict):
    with collection.open() as workspace, workspace.reading() as connection:
        [answer] = check_offers(connection, load_config(), [offer], date.today())
    assert answer.verdict == verdict
