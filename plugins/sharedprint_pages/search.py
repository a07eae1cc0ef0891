"""Find titles by words, ISSN, OCLC number or symbol."""

from functools import partial

from fastapi import APIRouter, Request, Response

from sharedprint.analysis.search import BadSearch, search
from sharedprint_pages.paging import Page, page_from
from sharedprint_pages.parameters import PageNumber
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import reading, rows

router = APIRouter()

_COPY_COUNTS = """
SELECT bib_key, COUNT(*) AS copy_count, COUNT(*) FILTER (WHERE is_committed) AS committed_count
FROM holdings_titles WHERE bib_key IN :bib_keys GROUP BY bib_key
"""


@router.get("/search")
def search_titles(request: Request, q: str = "", page: PageNumber = 1) -> Response:
    term, matches, problem = q.strip(), Page([], 1, has_next=False), None
    with reading() as (_, connection):
        try:
            if term:
                matches = page_from(partial(search, connection, term), page)
        except BadSearch as error:
            problem = str(error)
        counts = rows(connection, _COPY_COUNTS, bib_keys=[match.bib_key for match in matches.rows])
    return render(
        request,
        "search.html",
        term=term,
        matches=matches,
        problem=problem,
        counts={row.bib_key: row for row in counts},
    )
