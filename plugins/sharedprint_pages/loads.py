"""The list of loads, and a load's quality report."""

from http import HTTPStatus

from fastapi import APIRouter, HTTPException, Request, Response
from markupsafe import Markup

from sharedprint.errors import UsageError
from sharedprint.quality.report import render_report
from sharedprint.warehouse.loads import get_load
from sharedprint_pages.paging import page_of_query
from sharedprint_pages.parameters import Filter, Id, PageNumber
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import reading, where

router = APIRouter()


@router.get("/loads")
def list_loads(request: Request, source: Filter = None, page: PageNumber = 1) -> Response:
    query = (
        f"SELECT * FROM loads WHERE {where(source=source)} ORDER BY file_date DESC, load_id DESC"
    )
    with reading() as (workspace, connection):
        loads = page_of_query(connection, query, page, source=source)
    sources = list(workspace.config.sources)
    return render(request, "loads.html", loads=loads, source=source, sources=sources)


@router.get("/loads/{load_id}")
def show_load(request: Request, load_id: Id) -> Response:
    with reading() as (_, connection):
        try:
            load = get_load(connection, load_id)
        except UsageError:
            raise HTTPException(HTTPStatus.NOT_FOUND, f"There is no load {load_id}.") from None
        report = render_report(connection, load)
    # The report is a whole document, whose template has escaped every value.
    content = report.partition("<main>")[2].rpartition("</main>")[0]
    return render(request, "load.html", load=load, report=Markup(content))
