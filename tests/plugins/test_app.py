import base64
import hashlib
import re
from urllib.parse import urldefrag, urljoin

import pytest
from starlette.routing import compile_path

from tests.support.pages import MARKUP, links_of, text_of, title_path

PREFIX = "/airflow/sharedprint"


def crawl(pages):
    """Follow every link, as a browser would resolve it."""
    responses, due = {}, ["/", "/search?q=l4:ZASSP", title_path(2)]
    due = [f"http://testserver{PREFIX}{path}" for path in due]
    while due:
        if (address := urldefrag(due.pop()).url) not in responses:
            response = responses[address] = pages.get(address)
            if "html" in response.headers["content-type"]:
                due += [urljoin(address, link) for link in links_of(response).values()]
    return list(responses.values())


def test_links_reach_every_route_and_each_page_is_safe_and_self_contained(pages, app):
    responses = crawl(pages)

    paths = [response.url.path.removeprefix(PREFIX) for response in responses]
    for route in app.routes:
        assert route.methods == {"GET"}
        # Only a question in Airflow links to a held batch by its token.
        is_linked = any(compile_path(route.path)[0].match(path) for path in paths)
        assert is_linked or route.path.startswith("/held/"), route.path
    for response in responses:
        assert response.status_code == 200, response.url
        policy = response.headers["content-security-policy"]
        assert policy.startswith("default-src 'none';")
        if "html" in response.headers["content-type"]:
            assert not re.search(r"<(script|b|link|img)\b|<[^>]* (style|src)=", response.text)
            [style] = re.findall(r"<style>(.*?)</style>", response.text, re.DOTALL)
            assert base64.b64encode(hashlib.sha256(style.encode()).digest()).decode() in policy


@pytest.mark.parametrize("path", ["/search?q=", "/findings?code=", "/loads?source="])
def test_markup_in_an_address_shows_as_text(pages, path):
    response = pages.get(path + "<b>Nowhere</b>")
    assert "<b>Nowhere</b>" in text_of(response)
    assert "<b>" not in response.text


def test_markup_in_a_title_shows_as_text(pages):
    assert text_of(pages.get(title_path(2))).startswith(MARKUP)
    assert MARKUP in links_of(pages.get("/search?q=alert"))


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("/nowhere", 404, "There is no such page"),
        ("/loads/99", 404, "There is no load 99."),
        ("/batches/99", 404, "There is no batch 99."),
        ("/batches/1/files/99", 404, "Batch 1 has no file 99."),
        ("/title?bib=x' OR '1'='1", 404, "no such title"),
        ("/title", 400, "The bib in this address is missing"),
        ("/title?bib=%00", 400, "The bib in this address"),
        ("/findings?location=%00", 400, "The location in this address"),
        ("/loads?page=0", 400, "The page in this address"),
        (f"/loads?page={10**20}", 400, "The page in this address"),
        (f"/batches/{10**20}", 400, "The batch id in this address"),
        ("/loads?page=9", 200, "Page 9 is past the end"),
    ],
)
def test_a_wrong_address_is_explained(pages, path, status, message):
    response = pages.get(path)
    assert response.status_code == status
    assert message in text_of(response)


def test_looking_does_not_create_a_warehouse(visit, sqlite_library):
    pages = visit(sqlite_library)
    for path in ("/", "/loads", "/findings", "/batches", "/search?q=tidal"):
        assert text_of(pages.get(path)).startswith("Nothing has been loaded yet")
    assert [path.name for path in sqlite_library.home.iterdir()] == ["sharedprint.toml"]


def test_an_empty_warehouse_says_what_will_fill_it(visit, library):
    library.query("SELECT 1")
    pages = visit(library)
    for path, message in {
        "/": "Switch on the voyager_weekly",
        "/loads": "Nothing has been loaded yet",
        "/findings": "There is nothing to fix",
        "/batches": "No batch has been built yet",
        "/workbooks": "has no workbook",
        "/search?q=tidal": "No title matches",
    }.items():
        assert message in text_of(pages.get(path))


@pytest.mark.parametrize(
    ("toml", "cause"),
    [("[schedule]\nwait_huors = 1", "wait_huors"), ('[schedule]\ncron = "a b c d e"', "a b c d e")],
)
def test_a_bad_configuration_is_named(visit, sqlite_library, toml, cause):
    sqlite_library.query("SELECT 1")
    sqlite_library.configure(toml)
    response = visit(sqlite_library).get("/")
    assert response.status_code == 503
    assert text_of(response).startswith("The configuration needs mending")
    assert cause in text_of(response)


def test_a_damaged_warehouse_is_named(visit, sqlite_library):
    (sqlite_library.home / "warehouse.sqlite").write_text("Not a database. " * 100)
    response = visit(sqlite_library).get("/loads")
    assert response.status_code == 503
    assert "warehouse.sqlite failed" in text_of(response)
