"""The pages in Chromium, inside the UI of a real Airflow that has a base URL."""

import json
import re
import sys
from contextlib import suppress
from urllib.parse import urlsplit

import httpx
import pytest
from playwright.sync_api import expect

from sharedprint.demo.local_airflow import USERNAME, LocalAirflow, RunningAirflow
from sharedprint.demo.processes import free_port
from sharedprint.demo.rest import AirflowApi
from tests.support.airflow import logged_in_window
from tests.support.library import Library
from tests.support.pages import MARKUP, TIDAL, load_catalogue, route_paths, title_path
from tests.support.records import issn

pytestmark = pytest.mark.stack

IN_FRAME = "/plugin/sharedprint/airflow/sharedprint"


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    """The API server alone, as it is what serves the UI and the pages."""
    folder, port = tmp_path_factory.mktemp("airflow"), free_port()
    library = Library(folder / "library")
    load_catalogue(library)
    local = LocalAirflow(folder, library.home)
    local.migrate()
    password = json.loads((folder / "passwords.json").read_text())[USERNAME]
    api = AirflowApi(f"http://127.0.0.1:{port}/airflow", USERNAME, password)

    def answers():
        with suppress(OSError):
            return api.token

    with local.processes({"AIRFLOW__API__BASE_URL": api.url}) as processes:
        address = ["--host", "127.0.0.1", "--port", str(port)]
        processes.start("api-server", [sys.executable, "-m", "airflow", "api-server", *address])
        RunningAirflow(api, processes).wait_for("Airflow to start", answers, 180)
        yield api


@pytest.fixture(scope="module")
def window(airflow):
    with logged_in_window(airflow) as window:
        yield window


@pytest.fixture
def open_page(window, airflow):
    """Open a page inside Airflow's frame, by the address that a user would bookmark.

    Airflow copies the frame's address to the window and, a moment later, back. That can undo a
    second click that is quicker than a person's, so a test makes one move for each opening.
    """

    def open_at(path):
        window.goto(f"{airflow.url}{IN_FRAME}{path}")
        return window.frame_locator("iframe")

    return open_at


def test_every_route_refuses_an_anonymous_or_wrong_login(airflow, app):
    with httpx.Client(base_url=f"{airflow.url}/sharedprint", trust_env=False, timeout=60) as client:
        for path in route_paths(app):
            assert client.get(path).status_code == 401, path
            assert client.get(path, headers={"Authorization": "Bearer no"}).status_code == 403, path
        login = {"Authorization": f"Bearer {airflow.token}"}
        assert client.get("/batches/1/files/1", headers=login).status_code == 200


def test_airflows_menu_leads_to_the_pages(window, airflow):
    window.goto(f"{airflow.url}/")
    window.get_by_label("Shared print").click()
    expect(window.frame_locator("iframe").get_by_role("heading", name="This week")).to_be_visible()


def test_a_title_is_found_by_issn_with_the_keyboard_and_shows_its_gap(window, open_page):
    frame = open_page("/")
    frame.get_by_role("searchbox").fill(f"in:{issn(1)}")
    frame.get_by_role("searchbox").press("Enter")
    expect(window).to_have_url(re.compile(f"{IN_FRAME}/search"))
    window.reload()
    frame.get_by_role("link", name=TIDAL, exact=True).press("Enter")

    expect(frame.get_by_text("ZASSP lacks v.4-v.5, v.8.")).to_be_visible()
    track = frame.locator(".track").first
    before, after, _ = (bar.bounding_box() for bar in track.locator("rect.committed").all())
    gap = track.locator("rect.missing").first
    box = gap.bounding_box()
    assert box["x"] == pytest.approx(before["x"] + before["width"], abs=3)
    assert box["x"] + box["width"] == pytest.approx(after["x"], abs=3)
    expect(gap).to_have_css("fill", 'url("#hatch")')


def test_markup_in_a_title_shows_as_text(open_page):
    frame = open_page("/search?q=alert")
    frame.get_by_role("link", name=MARKUP).click()
    expect(frame.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(frame.locator("script, b")).to_have_count(0)


def test_a_file_downloads_from_inside_the_frame(window, open_page):
    frame = open_page("/batches")
    frame.get_by_role("link", name="20260105-0001-ucla").click()
    with window.expect_download() as started:
        frame.get_by_role("link", name="load.mrc").click()
    assert TIDAL.encode() in started.value.path().read_bytes()


def test_pages_fit_a_phone_and_fetch_nothing_else(window, airflow):
    paths = ["/", "/loads", "/loads/1", "/findings?source=ucla", "/batches", "/batches/1"]
    paths += ["/workbooks", "/search?q=tidal", *map(title_path, (1, 2, 3))]
    window.goto("about:blank")
    window.set_viewport_size({"width": 320, "height": 640})
    fetched = []
    window.on("request", lambda request: fetched.append(urlsplit(request.url).path))

    for path in paths:
        assert window.goto(f"{airflow.url}/sharedprint{path}").ok
        assert window.evaluate("document.documentElement.scrollWidth") <= 320, path

    assert fetched == [f"/airflow/sharedprint{urlsplit(path).path}" for path in paths]
