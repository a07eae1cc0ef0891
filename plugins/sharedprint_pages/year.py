"""The year's report: what is promised to each program, and what was added and ended."""

import re
from datetime import date
from http import HTTPStatus

from fastapi import APIRouter, HTTPException, Request, Response

from sharedprint.analysis.query import read_query
from sharedprint.bundled import bundled_folder
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import reading, rows

router = APIRouter()

_DATE_AND_NAME = re.compile(r"DATE\('[0-9-]+'\) AS (\w+)")


@router.get("/year")
def show_year(
    request: Request, first_day: date | None = None, last_day: date | None = None
) -> Response:
    """Runs the analysts' example query with the page's dates, so that the two always agree."""
    last_day = last_day or date.today()
    first_day = first_day or date(last_day.year, 1, 1)
    if last_day < first_day:
        raise HTTPException(HTTPStatus.BAD_REQUEST, "The period ends before it begins.")
    example = read_query(str(bundled_folder("sql") / "examples" / "year_report.sql"))
    query = _DATE_AND_NAME.sub(r"DATE(:\1) AS \1", example)
    with reading() as (_, connection):
        lines = rows(connection, query, first_day=str(first_day), last_day=str(last_day))
    return render(request, "year.html", lines=lines, first_day=first_day, last_day=last_day)
