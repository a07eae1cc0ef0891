"""Add the shared print pages to Airflow's UI.

Every Airflow process imports this file, so the pages are loaded only on their first request.
"""

import asyncio
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from airflow.plugins_manager import AirflowPlugin

if TYPE_CHECKING:
    from fastapi import FastAPI
    from starlette.types import Receive, Scope, Send


@cache
def load_pages() -> "FastAPI":
    # This folder may be linked or copied somewhere below Airflow's own plugins folder.
    sys.path.append(str(Path(__file__).resolve().parent))
    from airflow.api_fastapi.auth.managers.models.resource_details import AccessView
    from airflow.api_fastapi.core_api.security import requires_access_view
    from sharedprint_pages.app import create_app

    return create_app(require_login=requires_access_view(AccessView.WEBSITE))


async def serve_pages(scope: "Scope", receive: "Receive", send: "Send") -> None:
    # In a thread, as running tasks report to the same event loop.
    pages = await asyncio.to_thread(load_pages)
    await pages(scope, receive, send)


class SharedPrintPlugin(AirflowPlugin):
    name = "sharedprint"
    fastapi_apps = [{"name": "Shared print", "app": serve_pages, "url_prefix": "/sharedprint"}]  # noqa: RUF012
    # The address is relative, so that it follows Airflow's base URL.
    external_views = [{"name": "Shared print", "href": "sharedprint/", "url_route": "sharedprint"}]  # noqa: RUF012
