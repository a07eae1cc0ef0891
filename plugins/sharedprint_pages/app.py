"""The pages as one application, and what it answers when a page cannot be shown."""

from collections.abc import Callable
from http import HTTPStatus

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint_pages import batches, findings, loads, search, title, week, workbooks, year
from sharedprint_pages.responses import render
from sharedprint_pages.warehouse import NoWarehouse


def create_app(require_login: Callable[..., object]) -> FastAPI:
    """Airflow leaves a plugin open to anyone, so every route depends on `require_login`."""
    app = FastAPI(
        dependencies=[Depends(require_login)],
        openapi_url=None,
        redirect_slashes=False,
        exception_handlers={
            HTTPException: _refused,
            RequestValidationError: _bad_address,
            NoWarehouse: _no_warehouse,
            SharedPrintError: _unavailable,
            OSError: _unavailable,
        },
    )
    for page in (week, loads, findings, batches, workbooks, search, title, year):
        app.include_router(page.router)
    return app


async def _refused(request: Request, error: HTTPException) -> Response:
    status = HTTPStatus(error.status_code)
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return render(request, "login.html", status)
    is_explained = error.detail != status.phrase
    message = error.detail if is_explained else "There is no such page here."
    return _problem(request, status, status.phrase.capitalize(), message)


async def _bad_address(request: Request, error: RequestValidationError) -> Response:
    part = str(error.errors()[0]["loc"][-1]).replace("_", " ")
    message = f"The {part} in this address is missing or not valid."
    return _problem(request, HTTPStatus.BAD_REQUEST, "This address is not right", message)


async def _no_warehouse(request: Request, error: NoWarehouse) -> Response:
    return render(request, "nothing_loaded.html", home=error.home)


async def _unavailable(request: Request, error: Exception) -> Response:
    is_misconfigured = isinstance(error, UsageError)
    heading = "The configuration needs mending" if is_misconfigured else "The data cannot be read"
    return _problem(request, HTTPStatus.SERVICE_UNAVAILABLE, heading, str(error))


def _problem(request: Request, status: HTTPStatus, heading: str, message: str) -> Response:
    return render(request, "problem.html", status, heading=heading, message=message)
