import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from sharedprint_pages.app import create_app

from tests.support.library import Library
from tests.support.pages import load_catalogue


@pytest.fixture(scope="session")
def app():
    return create_app(require_login=lambda: None)


@pytest.fixture
def visit(app, monkeypatch):
    """A browser on a library's pages, mounted as by an Airflow with a base URL."""

    def visit(library):
        monkeypatch.setenv("SHAREDPRINT_HOME", str(library.home))
        airflow = FastAPI(root_path="/airflow")
        airflow.mount("/sharedprint", app)
        return TestClient(airflow, base_url="http://testserver/airflow/sharedprint")

    return visit


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def catalogue(request, tmp_path_factory):
    """Shared by many tests, so none may change it."""
    url = "" if request.param == "sqlite" else request.getfixturevalue("postgres").new_database()
    library = Library(tmp_path_factory.mktemp("pages") / "library", url)
    load_catalogue(library)
    return library


@pytest.fixture
def pages(visit, catalogue):
    return visit(catalogue)
