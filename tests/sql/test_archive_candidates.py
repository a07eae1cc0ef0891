from datetime import date

from tests.support.collection import kept, load, module_library, spare, with_field
from tests.support.records import bib, issn


def build(library):
    monograph = bib(10)
    monograph.leader = "00000cam a2200000 a 4500"
    load(
        library,
        1,
        *(bib(1), spare(11, 1, "v.1(1900)-v.60(1959)"), spare(12, 1, "v.1(1900)-v.5(1904)")),
        spare(13, 1, "v.51(1950)-v.70(1969),v.81(1980)-v.100(1999)", location="bi"),
        spare(14, 1, "v.56(1955)-v.65(1964)", location="cl"),
        *(bib(2), spare(21, 2, "v.1(1800)-v.10(1809),v.191(1990)-v.200(1999)")),
        *(bib(3), spare(31, 3, "1900-1949"), spare(32, 3, "v.3", location="bi")),
        *(bib(4), spare(41, 4, f"v.1({date.today().year - 29})-")),
        *(bib(5), spare(51, 5, "ask at the desk")),
        *(bib(6), kept(61, 6), spare(62, 6)),
        *(bib(7, oclc=None, issn_text=issn(6)), spare(71, 7)),
        *(bib(8, oclc=1006), spare(81, 8)),
        *(bib(9), with_field(spare(91, 9), "007", "hd")),
        *(monograph, spare(101, 10)),
    )


collection = module_library(build)


def test_uncommitted_print_journals_are_ranked_by_years_times_completeness(collection):
    query = "SELECT rank, title, depth, percent_complete FROM archive_candidates ORDER BY rank"
    assert collection.query(query) == [
        (1, "Journal 1", 90, 90),
        (2, "Journal 3", 50, 100),
        (3, "Journal 4", 30, 100),
        (4, "Journal 2", 20, 10),
        (5, "Journal 5", None, None),
    ]


def test_copies_are_taken_together_and_overlap_is_between_locations(collection):
    query = """
        SELECT volume_count, missing_volume_count, overlap_volume_count, copy_count, location_count,
          first_year, last_year, holdings_id
        FROM archive_candidates WHERE rank = 1"""
    assert collection.query(query) == [(90, 10, 15, 4, 3, 1900, 1999, "11")]


def test_open_and_unread_runs_are_marked(collection):
    assert collection.query("SELECT title, last_year FROM archive_candidates WHERE is_open") == [
        ("Journal 4", None)
    ]
    assert collection.column("SELECT title FROM archive_candidates WHERE needs_review") == [
        "Journal 5"
    ]
