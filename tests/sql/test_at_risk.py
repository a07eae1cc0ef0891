from datetime import date, timedelta

import pytest

from sharedprint.disclosure import ledger
from tests.support.collection import (
    disclose,
    kept,
    load,
    load_items,
    module_library,
    spare,
    with_008,
)
from tests.support.records import COMMITMENT, bib, holdings

REVIEW = "583 1  $acompleteness reviewed$c20150101$fUCL Shared Print$iissue-level$lmissing volumes"
WHOLE = "v.1(1950)-v.10(1959)"


def ending_in(days):
    return COMMITMENT.replace("December 31, 2035", f"{date.today() + timedelta(days):%Y%m%d}")


def build(library):
    library.configure(
        '[sources.ucla]\norg_codes = { CLU = "LAGE" }\nsuppressed_holdings_ids = ["12"]\n'
        '[[locations]]\nmatch = "sr*"\nsymbol = "ZASSP"'
    )
    load(
        library,
        1,
        *(bib(number) for number in (*range(1, 14), 16, 17, 18, 19, 20)),
        kept(1, 1),
        kept(2, 2),
        spare(3, 3),
        kept(4, 4, part="v.1-v.5"),
        kept(5, 5, "v.1(1950)-v.3(1952),v.6(1955)-v.10(1959)"),
        kept(6, 6, WHOLE, f"{REVIEW}$zmissing v.4"),
        kept(7, 7, WHOLE, f"{REVIEW}$zmissing v.2, v.8", part="v.1-v.5"),
        with_008(kept(8, 8), 12, "6"),
        holdings(9, 9, ending_in(-3)),
        holdings(10, 10, ending_in(300)),
        holdings(11, 11, ending_in(400)),
        kept(12, 12),
        kept(13, 13, location="yr"),
        *(bib(14, oclc=None), kept(14, 14)),
        *(bib(15, issn_text=None), kept(15, 15)),
        kept(16, [16, 17]),
        kept(18, 18, WHOLE, f"{REVIEW}$zsome issues missing"),
        kept(19, 19, part="the bound ones"),
    )
    load_items(
        library,
        1,
        *("10,1,Charged,v.1", "30,3,Missing,v.1", "160,16,Missing,", "190,19,Missing,v.9"),
        *("20,2,Missing,v.1", "21,2,Lost--System Applied,v.2", "22,2,Damaged,v.3"),
        *("23,2,Withdrawn,v.4", "23,2,Withdrawn,v.4"),
        *("40,4,Damaged,v.9", "41,4,Damaged,v.5-6", "42,4,Missing,box A", "43,4,Missing,1958"),
    )
    disclose(library)


collection = module_library(build)


def risks(library, holdings_id):
    query = "SELECT reason, detail FROM at_risk WHERE holdings_id = :id"
    return sorted(library.query(query, id=str(holdings_id)))


@pytest.mark.parametrize(
    "holdings_id", [1, 3, 5, 11], ids=["on loan", "uncommitted", "stated gap", "over a year left"]
)
def test_what_is_not_at_risk(collection, holdings_id):
    assert risks(collection, holdings_id) == []


def test_each_lost_item_is_one_row(collection):
    assert risks(collection, 2) == [
        ("volume damaged", "Item 22 (v.3) is damaged."),
        ("volume lost", "Item 21 (v.2) is lost."),
        ("volume missing", "Item 20 (v.1) is missing."),
        ("volume withdrawn", "Item 23 (v.4) is withdrawn."),
    ]


def test_an_item_is_let_off_only_when_it_is_surely_outside_the_commitment(collection):
    assert [detail.split()[1] for _, detail in risks(collection, 4)] == ["41", "42"]
    assert ("volume missing", "Item 190 (v.9) is missing.") in risks(collection, 19)


def test_a_noted_gap_counts_where_it_was_promised(collection):
    note = "A note says that {} is missing, though the statement includes it."
    assert risks(collection, 6) == [("volume missing", note.format("v.4"))]
    assert risks(collection, 7) == [("volume missing", note.format("v.2"))]
    assert [reason for reason, _ in risks(collection, 18)] == ["volume missing"]


def test_policy_and_expiry(collection):
    assert risks(collection, 8) == [
        ("retention policy contradicts", 'The retention policy is "retained for a limited period".')
    ]
    assert "expired" in dict(risks(collection, 9))
    last_day = date.today() + timedelta(300)
    assert risks(collection, 10) == [
        ("about to expire", f"The last day of the commitment is {last_day}.")
    ]


@pytest.mark.parametrize(
    ("holdings_id", "details"),
    [
        (12, ["The record is suppressed, so no registry gets it."]),
        (13, ["Its location has no symbol, so no registry gets it."]),
        (
            14,
            [
                "JRNL: the title is left out; see its findings.",
                "OCLC: the record is blocked; see its findings.",
            ],
        ),
        (15, ["JRNL: the title is left out; see its findings."]),
    ],
)
def test_why_a_commitment_is_not_disclosed(collection, holdings_id, details):
    assert risks(collection, holdings_id) == [("not disclosed", detail) for detail in details]


def test_a_bound_with_is_at_risk_under_each_title(collection):
    query = "SELECT title FROM at_risk WHERE holdings_id = '16' ORDER BY title"
    assert collection.column(query) == ["Journal 16", "Journal 17"]


def test_a_commitment_is_undisclosed_until_its_batch_has_gone(library):
    guard = "[guard]\nwithdrawals = { max_share = 0.1, min_count = 1 }"
    library.configure(f'[papr]\nconnection = "papr"\n{guard}')
    load(library, 1, bib(1), kept(1, 1))
    assert [detail for _, detail in risks(library, 1)] == [
        f"{name}: it is in no batch yet." for name in ("JRNL", "OCLC", "PAPR")
    ]

    disclose(library)
    [(batch_id, label)] = library.query(
        "SELECT batch_id, label FROM deliveries WHERE receiver = 'papr'"
    )
    assert risks(library, 1) == [("not disclosed", f"PAPR: batch {label} is waiting to go.")]
    with library.connection() as connection:
        ledger.mark_failed(connection, batch_id, "Refused.")
    assert risks(library, 1) == [("not disclosed", f"PAPR: the upload of batch {label} failed.")]
    with library.connection() as connection:
        ledger.mark_sent(connection, batch_id)
    assert risks(library, 1) == []

    load(library, 2, spare(1, 1), bib(2), kept(2, 2))
    disclose(library, "oclc")
    assert ("not disclosed", "OCLC: the next batch is held for approval.") in risks(library, 2)
