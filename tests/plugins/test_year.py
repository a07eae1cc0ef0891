from tests.support.pages import text_of
from tests.support.records import bib, holdings, issn


def promise(made="20140717", until="20991231", programs="$fWEST", part=""):
    return f"583 1  {part}$acommitted to retain$c{made}$d{until}{programs}"


def test_the_year_counts_what_is_promised_added_and_ended(library, visit):
    review = "583 1  $acompleteness reviewed$c20260110$fWEST$iissue-level"
    library.run(
        1,
        *(bib(1, f"785 00 $x{issn(2)}"), holdings(11, 1, promise())),
        *(bib(2), holdings(21, 2, promise(programs="$fWEST$fJSTOR"))),
        *(bib(3), holdings(31, 3, promise(until="20260301"))),
        *(bib(4), holdings(41, 4, promise())),
        *(bib(5), holdings(51, 5)),
        *(bib(6), holdings(61, 6, promise(), promise("20200101"), location="yr")),
        *(bib(7), holdings(71, 7, promise(), location="yr", statement="v.1(1950)-")),
    )
    library.run(
        2,
        holdings(41, 4, status="d"),
        holdings(51, 5, promise("20260110", part="$3v.1-4")),
        # A new number and a review neither end a promise nor add one.
        *(bib(6, oclc=777), holdings(61, 6, promise(), review, location="yr")),
        force=True,
    )
    pages = visit(library)

    text = text_of(pages.get("/year?first_day=2026-01-01&last_day=2026-06-30"))
    assert text.partition("Volumes ended ")[2].partition(" A family")[0] == (
        "JSTOR ZASSP none 1 1 10 0 0 0 0 "
        "WEST CLUSP issue-level 1 1 10 0 0 0 0 "
        "WEST CLUSP none 1 1 0 0 0 0 0 "
        "WEST ZASSP none 2 3 24 1 2 4 20 "
        "All programs 4 5 34 1 2 4 20"
    )
    assert "open or could not be read, of which there are 1." in text
    assert "All programs 5 6 50 0 0 0 0" in text_of(pages.get("/year?last_day=2025-12-31"))
    assert "No promise was in force" in text_of(pages.get("/year?last_day=2010-12-31"))
    assert pages.get("/year?first_day=2026-02-01&last_day=2026-01-01").status_code == 400
