"""The cataloguer's workbooks that runs have left in the reports folder."""

from http import HTTPStatus
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

from sharedprint.config.loading import find_home
from sharedprint_pages.paging import page_of_list
from sharedprint_pages.parameters import PageNumber
from sharedprint_pages.responses import download, render

router = APIRouter()


@router.get("/workbooks")
def list_workbooks(request: Request, page: PageNumber = 1) -> Response:
    newest_first = sorted(_workbooks().values(), reverse=True)
    return render(request, "workbooks.html", workbooks=page_of_list(newest_first, page))


@router.get("/workbooks/{name}")
def download_workbook(name: str) -> Response:
    """The name only picks from the folder's listing; it never becomes a path."""
    if path := _workbooks().get(name):
        return download(path)
    message = f"The reports folder has no workbook {name}. It may have been moved or deleted."
    raise HTTPException(HTTPStatus.NOT_FOUND, message)


def _workbooks() -> dict[str, Path]:
    paths = (find_home(None) / "reports").glob("cataloguer.????-??-??.*.xlsx")
    return {path.name: path for path in paths if path.is_file()}
