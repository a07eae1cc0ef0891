import pytest
from sharedprint_pages import paging

from tests.kept import test_partners
from tests.support.collection import load
from tests.support.pages import TIDAL, links_of, text_of, title_path
from tests.support.records import bib, issn


@pytest.mark.parametrize("term", ["tidal REV", f"in:{issn(1)}", issn(1), "no:1001", "l4:zassp"])
def test_a_search_leads_to_the_title(pages, term):
    found = pages.get("/search", params={"q": term})
    assert f"{TIDAL} {issn(1)} 1001 ucla 1 2 1" in text_of(found)
    assert links_of(found)[TIDAL].endswith(title_path(1))


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("", "Search"),
        ("zzz", "No title matches."),
        ("in:12", "not a valid ISSN"),
        ("\0", "No title"),
    ],
)
def test_a_fruitless_search_shows_the_ways_to_search(pages, term, message):
    text = text_of(pages.get("/search", params={"q": term}))
    assert message in text
    assert "l4:SYMBOL" in text


def test_a_title_shows_its_coverage_risks_fillers_lhr_and_deliveries(pages):
    text = text_of(pages.get(title_path(1)))
    for expected in (
        "Volume missing at sr (holdings 11). Item 901 (v.8 1957) is missing.",
        "Kept v.1(1950)-v.3(1952), v.6(1955)-v.7(1956), v.9(1958)-v.10(1959)",
        "Missing v.4-v.5; v.8: item 901 (v.8 1957) is missing",
        "Held, not committed v.2(1951)- (open)",
        "ZASSP lacks v.4-v.5, v.8.",
        "v.4-v.5 ZASSP yr ucla 12 All of it",
        "All, until 2035-12-31 ZASSP; UCL Shared Print",
        "=001 11",
        "$acommitted to retain",
        "20260105-0001-ucla Melvyl Added",
        "20260105-0001-ZASSP OCLC Added",
        "20260105-0001 JRNL Added",
    ):
        assert expected in text


def test_bibs_with_one_oclc_number_are_one_title(pages):
    text = text_of(pages.get(title_path(4)))
    assert text.startswith(f"{TIDAL}, catalogued again")
    assert "Bib ucla 4, ucla 1" in text
    assert "ZASSP lacks v.4-v.5, v.8." in text


def test_years_series_and_unread_statements_each_have_their_place(pages):
    text = text_of(pages.get(title_path(3)))
    assert "Main run By year" in text
    assert "Held, not committed 1950-1955, 1958-1960 Missing 1956-1957" in text
    assert "Main run, ser.2" in text
    assert "yr ucla 32 is not drawn: no volumes could be read from ask at the desk." in text
    assert "bi ucla 33 is not drawn: it has no holdings statement." in text


def test_a_bound_with_shows_under_its_second_title(pages):
    text = text_of(pages.get(title_path(5)))
    assert "Held, not committed ser.2:v.1(1970)-v.5(1974)" in text
    assert "bound with another title" in text


def test_a_title_without_holdings_says_so(pages):
    text = text_of(pages.get(title_path(7)))
    assert "No holdings record belongs to this title." in text
    assert "issn-invalid" in text


def test_many_copies_are_paged(pages, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    second = text_of(pages.get(f"{title_path(1)}&page=2"))
    assert "Held, not committed v.2(1951)-" in second
    assert "Kept v.1" not in second
    assert "past the end" in text_of(pages.get(f"{title_path(1)}&page=3"))


def test_the_most_broken_real_runs_show_their_gaps(visit, sqlite_library, corpus):
    sqlite_library.configure("[sources.test]\nany_org_code = true\nmelvyl = false")
    sqlite_library.run_files(1, corpus / "lhr" / "commitments.mrk", source="test")
    pages = visit(sqlite_library)
    most_broken = "SELECT bib_key, title FROM holdings ORDER BY gap_count DESC, bib_key LIMIT 10"
    for bib_key, title in sqlite_library.query(most_broken):
        text = text_of(pages.get("/title", params={"bib": bib_key}))
        assert text.startswith(title)
        assert " lacks " in text or " may lack " in text


def test_partners_and_relatives_show_beside_our_copies(visit, sqlite_library):
    test_partners.build(sqlite_library)
    load(sqlite_library, 2, bib(2, "019    $a77", "780 00 $w(OCoLC)1001"))
    text = text_of(visit(sqlite_library).get(title_path(2)))
    assert "Other numbers OCLC 77 (former) Earlier and later titles Journal 1" in text
    assert "AAA Partner library Kept: v.1-v.3 Kept: v.6-v.10 Missing: v.4-v.5" in text
    assert "Also committed by AAA; BBB; CCC" in text
