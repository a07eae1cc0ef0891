"""Other libraries' commitments: counted and compared with ours, and never disclosed."""

from sharedprint.analysis.offers import Offer
from sharedprint.analysis.search import search
from sharedprint.warehouse.schema import view_definitions
from tests.kept.test_cases import answers
from tests.support.collection import FOR_EVER, kept, load, module_library, spare
from tests.support.records import bib, issn, record

PARTNER = '[sources.ucla]\norg_codes = { CLU = "LAGE" }\n[sources.west]\npartner = true\n'


def lhr(symbol, number, statement, *extra, org="", note=FOR_EVER, status="c"):
    return record(
        f"00000{status}y  a22000003n 4500",
        f"001 theirs-{symbol}-{number}",
        org and f"003 {org}",
        f"035    $a(OCoLC){number}",
        "245 00 $aTheir title",
        note,
        f"852 0  $a{symbol}$bstacks",
        f"866 31 $80$a{statement}",
        *extra,
    )


def build(library):
    library.configure(PARTNER)
    load(library, 1, bib(1), kept(11, 1), bib(2), spare(21, 2), bib(3), kept(31, 3))
    load(
        library,
        1,
        lhr("AAA", 1001, "v.4(1953)-v.12(1961)", org="AAA"),
        lhr("BBB", 9001, "1955-1956", "019    $a1001"),
        lhr("FILM", 1001, "v.1-v.10$zOn microfilm"),
        lhr("ENDED", 1001, "v.1-v.10", note=FOR_EVER.replace("2999", "2019")),
        lhr("OTHER", 9002, "v.1-v.10", f"022    $a{issn(1)}"),
        lhr("LATER", 1001, "v.1(1990)-v.3(1992)"),
        lhr("ZASSP", 1001, "v.1-v.20"),
        *(lhr("AAA", 1002, "v.1-v.3,v.6-v.10"), lhr("BBB", 1002, "v.1-v.7")),
        lhr("CCC", 1002, "v.2-v.10"),
        source="west",
    )


collection = module_library(build)


def counts(library, number):
    query = """SELECT from_volume, to_volume, library_count, libraries FROM copy_counts
               WHERE oclc_number = :number ORDER BY from_volume"""
    return library.query(query, number=str(number))


def test_only_sure_copies_of_other_libraries_count(collection):
    assert counts(collection, 1001) == [
        (1, 3, 1, "ZASSP"),
        (4, 5, 2, "AAA; ZASSP"),
        (6, 7, 3, "AAA; BBB; ZASSP"),
        (8, 10, 2, "AAA; ZASSP"),
        (11, 12, 1, "AAA"),
    ]
    assert counts(collection, 9001) == []
    assert counts(collection, 9002) == [(1, 10, 1, "OTHER")]
    query = "SELECT oclc_number, to_volume FROM copy_counts WHERE is_last_copy ORDER BY 1"
    assert collection.query(query) == [("1001", 3), ("1003", 10)]


def test_a_candidate_shows_what_partners_keep_and_lack(collection):
    query = "SELECT partners, kept_elsewhere, fills_partner_gaps FROM archive_candidates"
    assert collection.query(query) == [
        ("AAA; BBB; CCC", "v.2(1951)-v.3(1952),v.6(1955)-v.7(1956)", "AAA: v.4(1953)-v.5(1954)")
    ]


def test_an_offer_shows_other_libraries_and_keeps_its_verdict(collection):
    offered = [
        ("1001", "v.3(1952)-v.6(1955)"),
        ("1002", "v.3-v.4"),
        ("9002", "v.1"),
        ("1003", "v.1"),
    ]
    rows = answers(collection, [Offer(2, oclc_number=n, statement=text) for n, text in offered])
    names = ("verdict", "library_count", "last_copy", "kept_elsewhere", "fills_partner_gaps")
    assert [[str(row[name] or "").partition("(")[0] for name in names] for row in rows] == [
        ["already kept", "1", "v.3", "v.6", ""],
        ["held uncommitted", "2", "", "v.3", "AAA: v.4"],
        ["not held", "1", "", "", ""],
        ["already kept", "1", "v.1", "", ""],
    ]


def test_no_view_of_our_catalogue_shows_a_partners_record(collection):
    for view in view_definitions().keys() - {"copy_counts"}:
        text = repr(collection.query(f"SELECT * FROM {view}"))
        assert "theirs-" not in text, view
        assert "Their title" not in text, view
    with collection.connection() as connection:
        assert search(connection, "no:9002") == []


def test_a_symbol_that_is_listed_but_given_to_no_location_is_a_partners(sqlite_library):
    sqlite_library.configure(PARTNER)
    load(sqlite_library, 1, bib(1), kept(11, 1))
    load(sqlite_library, 1, lhr("CUYSP", 1001, "v.1-v.10"), source="west")
    assert counts(sqlite_library, 1001) == [(1, 10, 2, "CUYSP; ZASSP")]


def test_a_partners_delete_lowers_the_count_and_no_receiver_hears_of_them(sqlite_library):
    build(sqlite_library)
    load(sqlite_library, 2, lhr("BBB", 9001, "", status="d"), source="west")
    assert (4, 10, 2, "AAA; ZASSP") in counts(sqlite_library, 1001)
    sqlite_library.deliver()
    sent = sqlite_library.outbox_bytes()
    assert {name.partition("/")[0] for name in sent} >= {"oclc", "papr", "jrnl", "melvyl"}
    assert [name for name, data in sent.items() if b"theirs-" in data] == []
