"""Which title a record or an offer is: former numbers, shared ISSNs, families and bound-withs."""

from sharedprint.analysis.offers import Offer
from tests.kept.test_cases import answers
from tests.support.collection import kept, load, spare
from tests.support.records import BIB_008, bib, issn


def offer(library, **numbers):
    return answers(library, [Offer(2, statement="v.2", **numbers)])[0]


def numbers(library):
    return dict(library.query("SELECT holdings_id, oclc_number FROM holdings"))


def test_a_merge_takes_effect_and_is_undone_whichever_record_changes(library):
    load(library, 1, bib(1, issn_text=None), kept(11, 1), bib(2), kept(21, 2))
    load(library, 2, bib(2, "019    $a1001"))
    assert numbers(library) == {"11": "1002", "21": "1002"}
    load(library, 3, bib(2))
    assert numbers(library) == {"11": "1001", "21": "1002"}


def test_a_number_that_was_merely_copied_from_another_record_moves_nothing(sqlite_library):
    online = bib(3, "035    $z(OCoLC)1001", issn_text=None)
    online.values[online.tags.index("008")] = (BIB_008[:23] + "o" + BIB_008[24:]).encode()
    load(sqlite_library, 1, bib(1), kept(11, 1), bib(2, "035    $z(OCoLC)1001"), online)
    assert numbers(sqlite_library) == {"11": "1001"}


def test_an_issn_that_two_titles_share_says_neither(sqlite_library):
    load(sqlite_library, 1, bib(1), kept(11, 1), bib(2, issn_text=issn(1)), spare(21, 2, "v.30"))
    assert offer(sqlite_library, issn=issn(1))["verdict"] == "check"
    assert offer(sqlite_library, issn=issn(1), oclc_number="1001")["verdict"] == "already kept"


def test_other_issns_find_a_title_and_an_incorrect_one_is_a_doubt(sqlite_library):
    others = f"022    $y{issn(7)}", f"776 08 $x{issn(8)}"
    load(sqlite_library, 1, bib(1, *others), kept(11, 1))
    assert offer(sqlite_library, issn=issn(7))["verdict"] == "check"
    found = offer(sqlite_library, issn=issn(8))
    assert found["verdict"] == "already kept"
    assert found["matched_on"] == f"ISSN of another form {issn(8)}"


def test_a_change_to_one_title_reaches_the_answers_of_its_matches(library):
    load(library, 1, bib(1), kept(11, 1, "v.1,v.5"), bib(2, oclc=None, issn_text=issn(1)))
    load(library, 2, spare(21, 2))
    assert library.query("SELECT fills, matched_by FROM gap_fillers") == [("v.2-v.4", "issn")]
    assert library.query("SELECT title FROM archive_candidates") == []
    load(library, 3, bib(1, issn_text=issn(9)))
    assert library.query("SELECT fills FROM gap_fillers") == []
    assert library.column("SELECT title FROM archive_candidates") == ["Journal 2"]


def test_families_join_and_part(library):
    def families():
        return library.query("SELECT family_key, title_key FROM families ORDER BY title_key")

    # The first and third both name a title between them, which we do not have.
    first, third = bib(1, "785 00 $w(OCoLC)1002"), bib(3, "780 00 $w(OCoLC)1002")
    load(library, 1, first, kept(11, 1), third, spare(31, 3), bib(4), bib(5))
    load(library, 2, bib(4, f"780 00 $x{issn(3)}"))
    assert families() == [("1001", "1001"), ("1001", "1003"), ("1001", "1004")]
    assert library.column("SELECT is_family_committed FROM archive_candidates") == [True]
    between = offer(library, oclc_number="1002")
    assert between["verdict"] == "not held"
    assert 'the later title of "Journal 1"' in between["notes"]
    load(library, 3, bib(1))
    assert families() == [("1003", "1003"), ("1003", "1004")]


def test_a_bound_with_link_lasts_as_long_as_its_records(library):
    def titles():
        return sorted(library.column("SELECT bib_id FROM holdings_titles WHERE holdings_id = '11'"))

    load(library, 1, bib(1, "774 1  $w(CLU)2$w(DLC)3"), bib(2), bib(3), bib(4), spare(41, 4))
    load(library, 2, kept(11, 1, "v.1", "014 1  $a4"))
    assert titles() == ["1", "2"]
    load(library, 3, bib(1), bib(3, "773 1  $w1"))
    assert titles() == ["1", "3"]
