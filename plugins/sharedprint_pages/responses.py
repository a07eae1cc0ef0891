"""Pages and downloads, with the headers that keep a browser from running or fetching anything."""

import base64
import hashlib
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from fastapi import Request
from fastapi.responses import FileResponse, HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from sharedprint.pipeline.questions import action_path, batch_run_id, load_run_id

_FOLDER = Path(__file__).resolve().parent

# Sent inside each page: Airflow would serve a static file to anyone.
_STYLESHEET = (_FOLDER / "pages.css").read_text(encoding="utf-8")
_STYLESHEET_HASH = base64.b64encode(hashlib.sha256(_STYLESHEET.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; style-src 'sha256-{_STYLESHEET_HASH}';"
        " form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, no-cache",
}

_templates = Environment(
    loader=FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=lambda value: "" if value is None else value,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals["stylesheet"] = Markup(_STYLESHEET)
_templates.globals.update(
    action_path=action_path, batch_run_id=batch_run_id, load_run_id=load_run_id
)
_templates.filters["number"] = "{:,}".format
# SQLite gives text where PostgreSQL gives a datetime, and both begin alike.
_templates.filters["moment"] = lambda moment: f"{str(moment)[:16]} UTC"


def render(request: Request, template: str, status: int = 200, /, **values: Any) -> HTMLResponse:
    html = _templates.get_template(template).render(
        url=partial(_url, request), url_here=partial(_url_here, request), **values
    )
    return HTMLResponse(html, status, _HEADERS)


def download(path: Path) -> FileResponse:
    """A file that cannot be opened must fail now, while a page can still say so."""
    path.open("rb").close()
    return FileResponse(
        path, headers=_HEADERS, media_type="application/octet-stream", filename=path.name
    )


def _url(request: Request, path: str, **query: object) -> str:
    """With no scheme or host, which a proxy in front of Airflow may have changed."""
    return quote(request.scope.get("root_path", "")) + path + _query_string(query)


def _url_here(request: Request, **changes: object) -> str:
    return _query_string({**request.query_params, **changes})


def _query_string(query: dict[str, object]) -> str:
    given = {name: value for name, value in query.items() if value is not None}
    return f"?{urlencode(given)}" if given else ""
