"""Records that once drew a wrong answer, each taken from its file to the views, offers and JRNL."""

import re
from datetime import date
from pathlib import Path

import pytest

from sharedprint.analysis.offer_report import answer_table
from sharedprint.analysis.offer_sheet import read_offers
from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.analysis.search import search
from tests.support.collection import accept, disclose, kept, load, spare, stage
from tests.support.records import bib

CASES = Path(__file__).parent / "cases"
OTHER_LIBRARY = """
[sources.main]
default_org_code = "XxU"
campus_symbol = "XXU"
[[locations]]
match = "*"
symbol = "XXUSP"
[symbols.XXUSP]
[symbols.XXU]
shared_print = false
[programs]
known = ["EAST", "WEST"]
required = []
"""


@pytest.fixture
def case(sqlite_library):
    def run(name):
        path = CASES / f"{name}.mrk"
        source = "ucla" if "=003  CLU" in path.read_text(encoding="utf-8") else "main"
        sqlite_library.configure(OTHER_LIBRARY if source == "main" else "")
        accept(sqlite_library, stage(sqlite_library, 1, path, source=source))
        disclose(sqlite_library, "oclc", "jrnl")
        sqlite_library.offer = lambda: answers(
            sqlite_library, read_offers(path.with_suffix(".csv"))
        )
        return sqlite_library

    return run


def answers(library, offers):
    with library.open() as workspace, workspace.reading() as connection:
        table = answer_table(check_offers(connection, workspace.config, offers, date.today()))
        return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def verdicts(library):
    return [row["verdict"] for row in library.offer()]


def jrnl(library, name, *columns):
    rows = library.new_rows("jrnl", f"{name}.csv")
    return [tuple(row[column] for column in columns) for row in rows]


def sent_to_oclc(library, tag):
    return {lhr.record_id: lhr.subfields(tag, "a") for lhr in library.new_records("oclc")}


def findings(library, code):
    return sorted(library.column("SELECT record_id FROM findings WHERE code = :code", code=code))


def test_a_title_that_jrnl_does_not_get_is_at_risk(case):
    library = case("at-risk-omits-left-out")
    is_left_out = bool(library.new_rows("jrnl", "left_out.csv"))
    details = library.column("SELECT detail FROM at_risk WHERE detail LIKE 'JRNL%'")
    assert (is_left_out, len(details)) == (True, 1)


def test_bound_with_links_are_followed(case):
    library = case("bound-with-links")
    numbers = sorted(number for (number,) in sent_to_oclc(library, "035").values())
    assert numbers == [f"(OCoLC)90000{n}" for n in (1, 2, 3, 4)]
    assert [row["verdict"] for row in library.offer() if "bound with" in row["notes"]] == [
        "check",
        "check",
    ]


def test_a_run_is_not_complete_when_a_review_names_something_missing(case):
    assert jrnl(case("complete-run-yes"), "holdings", "Complete Run") == [("No",)] * 3


def test_an_expired_copy_fills_a_gap_and_does_not_hide_it(case):
    library = case("expired-copy-hides-gap")
    assert jrnl(library, "gaps", "Description") == [("v.5(1954)-v.6(1955)",)]
    assert jrnl(library, "archive_status", "Retention Date") == [("2040-12-31",)]
    assert library.column("SELECT text FROM title_gaps") == ["v.5-v.6"]
    assert library.column("SELECT fills FROM gap_fillers") == ["v.5-v.6"]


def test_each_promise_ends_by_itself(case):
    library = case("expired-part-kept")
    assert verdicts(library) == ["check"]
    [detail] = library.column("SELECT detail FROM at_risk WHERE reason = 'expired'")
    assert "v.1(1950)-v.10(1959)" in detail
    later = "v.11(1960)-v.20(1969)"
    assert library.query("SELECT programs, volumes, is_in_force FROM promises") == [
        ("WEST", "v.1(1950)-v.10(1959)", False),
        ("EAST", later, True),
    ]
    columns = "programs, committed_statement, retain_until"
    assert library.query(f"SELECT {columns} FROM commitments") == [("EAST", later, "2040-12-31")]
    assert jrnl(library, "holdings", "Description") == [(later,)]


def test_a_supplement_that_shares_the_issn_is_a_title_of_its_own(case):
    library = case("filler-shared-issn")
    supplement = "Kelp review. Supplement"
    assert library.query("SELECT copy_title, needs_review FROM gap_fillers") == [(supplement, True)]
    assert library.column("SELECT title FROM archive_candidates") == [supplement]


def test_jrnl_is_told_what_a_review_found_missing(case):
    library = case("jrnl-claims-missing")
    assert jrnl(library, "holdings", "Complete Run") == [("No",), ("No",)]
    gaps = dict(jrnl(library, "gaps", "OCLC", "Description"))
    assert "v.8:no.2" in gaps["1001"]
    assert "no.3" in gaps["1002"]


def test_jrnl_gets_a_statement_or_no_row(case):
    library = case("jrnl-description-from-unread-3")
    assert {text for (text,) in jrnl(library, "holdings", "Description")} == {
        "v.1(1960)-v.10(1969)"
    }
    assert jrnl(library, "left_out", "OCLC") == [("900002",)]


def test_a_review_of_a_part_does_not_confirm_the_whole(case):
    library = case("jrnl-partial-review-physical")
    assert jrnl(library, "holdings", "Confirmation Type") == [("Bibliographic",)]


def test_a_former_number_or_issn_l_finds_the_title(case):
    library = case("merged-number-not-held")
    assert [(row["verdict"], row["matched_on"]) for row in library.offer()] == [
        ("needed", "former OCLC number 8888"),
        ("needed", "ISSN-L 9000-1044"),
    ]
    assert library.query("SELECT holdings_id, needs_review FROM gap_fillers") == [("h2", False)]
    assert library.column("SELECT title FROM archive_candidates") == []


def test_film_and_online_copies_are_not_print(case):
    library = case("nonprint-copy")
    assert library.column("SELECT holdings_id FROM gap_fillers WHERE NOT needs_review") == []
    assert library.column("SELECT title FROM archive_candidates WHERE NOT needs_review") == []
    assert not library.offer()[0]["already_kept"]


def test_a_shared_issn_with_another_oclc_number_is_a_doubt(case):
    rows = case("offer-shared-issn").offer()
    assert [(row["verdict"], row["already_kept"]) for row in rows] == [("check", None)] * 2
    assert all("the OCLC numbers differ" in row["notes"] for row in rows)


def test_a_title_is_disclosed_under_its_first_valid_print_issn(case):
    library = case("online-issn-first")
    assert sent_to_oclc(library, "022") == {"11": ["7000-0018"], "12": ["7000-0026"]}
    assert findings(library, "issns-several") == ["1"]
    assert verdicts(library) == ["already kept"] * 2


def test_jrnl_is_told_of_no_issue_that_no_source_gave(case):
    [(description,)] = jrnl(case("phantom-issues"), "holdings", "Description")
    given = set(re.findall(r"\d+", (CASES / "phantom-issues.mrk").read_text().split("=583", 1)[1]))
    assert set(re.findall(r"no\.(\d+)", description)) <= given
    assert "no.5" not in description


def test_the_end_of_a_run_is_not_stretched(case):
    assert verdicts(case("run-end-kept")) == ["needed", "check", "check", "check"]


def test_a_combined_volume_stays_combined(case):
    library = case("slash-becomes-hyphen")
    assert jrnl(library, "holdings", "Description")[:2] == [("1965/1966",), ("v.1/2",)]
    assert findings(library, "statement-refused") == []


def test_the_current_one_of_two_oclc_numbers_is_chosen(case):
    library = case("two-oclc-numbers-first-wins")
    numbers = sent_to_oclc(library, "035")
    assert (numbers["11"], numbers["13"]) == (["(OCoLC)900001"], ["(OCoLC)900003"])
    assert findings(library, "oclc-numbers-several") == ["2"]
    assert verdicts(library) == ["already kept"]


def test_what_our_own_record_calls_gone_is_not_kept(case):
    library = case("withdrawn-still-kept")
    assert verdicts(library) == ["needed", "needed", "needed", "check", "check"]
    titles = library.column("SELECT title FROM at_risk WHERE reason LIKE 'volume%'")
    assert {title[0] for title in titles} >= set("ABCD")


def test_a_title_is_found_in_its_own_script_and_without_its_article(case):
    with case("show-misses-titles").connection() as connection:
        terms = ("海洋研究", "echo des marees", "l'echo")
        found = [[match.bib_id for match in search(connection, term)] for term in terms]
    assert found == [["1"], ["2"], ["2"]]


def test_jrnl_gets_plain_titles_and_the_publisher(case):
    assert jrnl(case("jrnl-title-text"), "bibliographic", "Title", "Publisher") == [
        ("Tides : a review", ""),
        ("Die Flut", ""),
        ("Die Ebbe", ""),
        ("Invented journal 4", "Real Press"),
    ]


def test_jrnl_gets_no_issn_of_an_online_bib(case):
    assert jrnl(case("jrnl-bib-fields"), "bibliographic", "ISSN") == [("2000-0014",)]


def test_two_lhrs_of_a_title_at_one_location_are_flagged(case):
    assert len(findings(case("papr-repeated-oclc-unflagged"), "title-repeated")) == 1


def test_a_title_with_hundreds_of_gaps_and_copies_is_answered_whole(sqlite_library):
    odd = [f"866 31 $80$av.{number}" for number in range(3, 800, 2)]
    copies = [spare(number, 1, f"v.{number}") for number in range(2, 800, 2)]
    load(sqlite_library, 1, bib(1), kept(1, 1, "v.1", *odd), *copies)
    assert sqlite_library.column("SELECT COUNT(*) FROM gap_fillers WHERE is_whole_gap") == [399]
    [row] = answers(sqlite_library, [Offer(2, oclc_number="1001", statement="v.1-v.3")])
    assert (row["already_kept"], row["held_uncommitted"]) == ("v.1,v.3", "v.2")
