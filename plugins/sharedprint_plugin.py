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

DAG_IDS = ("voyager_weekly", "disclosure")


@cache
def load_pages() -> "FastAPI":
    # This folder may be linked or copied somewhere below Airflow's own plugins folder.
    sys.path.append(str(Path(__file__).resolve().parent))
    from airflow.api_fastapi.core_api.security import GetUserDep, requires_access_dag
    from fastapi import Request
    from sharedprint_pages.app import create_app

    # The pages show the work of both DAGs, so they are for those who may see both.
    checks = [requires_access_dag("GET", param_dag_id=dag_id) for dag_id in DAG_IDS]

    def require_login(request: Request, user: GetUserDep) -> None:
        for check in checks:
            check(request, user)

    return create_app(require_login)


async def serve_pages(scope: "Scope", receive: "Receive", send: "Send") -> None:
    # In a thread, as running tasks report to the same event loop.
    pages = await asyncio.to_thread(load_pages)
    await pages(scope, receive, send)


class SharedPrintPlugin(AirflowPlugin):
    name = "sharedprint"
    fastapi_apps = [{"name": "Shared print", "app": serve_pages, "url_prefix": "/sharedprint"}]  # noqa: RUF012
    # The address is relative, so that it follows Airflow's base URL.
    external_views = [{"name": "Shared print", "href": "sharedprint/", "url_route": "sharedprint"}]  # noqa: RUF012
