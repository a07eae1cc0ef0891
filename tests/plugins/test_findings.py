from sharedprint_pages import paging

from tests.support.pages import links_of, text_of
from tests.support.records import bib


def follow(pages, response, link):
    return pages.get(response.url.join(links_of(response)[link]))


def test_every_finding_is_counted(pages, catalogue):
    [total] = catalogue.column("SELECT COUNT(*) FROM findings")
    assert f"{total} findings in the records" in text_of(pages.get("/findings"))


def test_a_rule_leads_to_its_locations_and_records(pages):
    by_rule = follow(pages, pages.get("/findings"), "bib-missing")
    assert "By location sr ucla 1 Records" in text_of(by_rule)

    at_location = follow(pages, by_rule, "sr")
    assert "Title unknown ucla holdings 61 sr Export the bib" in text_of(at_location)
    assert "ucla 6 (not in the warehouse)" in text_of(follow(pages, at_location, "Title unknown"))


def test_findings_in_bibs_have_a_place_of_their_own(pages):
    text = text_of(follow(pages, pages.get("/findings"), "Bib, or no location"))
    assert "Nothing held ucla bib 7 issn-invalid" in text
    assert "holdings 61" not in text


def test_pages_keep_the_filter_and_show_each_record_once(visit, library, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    library.run(1, *(bib(number, issn_text="1234-5678") for number in range(1, 5)))
    pages = visit(library)

    first = pages.get("/findings?code=issn-invalid")
    second = follow(pages, first, "Next →")

    assert [name for page in (first, second) for name in links_of(page) if "Journal" in name] == [
        f"Journal {number}" for number in range(1, 5)
    ]
    assert "Next →" not in links_of(second)
    assert follow(pages, second, "← Previous").text == first.text


def test_counts_follow_the_warehouse(visit, sqlite_library):
    pages = visit(sqlite_library)
    sqlite_library.run(1, bib(1, issn_text="1234-5678"), bib(2, issn_text="1234-5678"))
    assert "issn-invalid ! Warning 2" in text_of(pages.get("/findings"))

    sqlite_library.run(2, bib(1))
    assert "issn-invalid ! Warning 1" in text_of(pages.get("/findings"))

    sqlite_library.configure('[rules]\nissn-invalid = "off"')
    sqlite_library.deliver()
    assert "issn-invalid" not in text_of(pages.get("/findings"))
