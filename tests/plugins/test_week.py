from datetime import datetime

import pytest
from sharedprint_pages import week

from sharedprint.disclosure import ledger
from sharedprint.pipeline import delivery
from tests.support.pages import links_of, text_of
from tests.support.records import bib, holdings

ONE_SOURCE = '[sources.ucla]\norg_codes = { CLU = "LA" }\n'


@pytest.fixture
def set_clock(monkeypatch):
    def set_clock(moment):
        monkeypatch.setattr(week, "now", lambda: datetime.fromisoformat(moment))

    return set_clock


@pytest.mark.parametrize(
    ("moment", "ucla", "ema", "oclc"),
    [
        ("2026-01-05 07:00", "✓ Accepted", "✗ Overdue", "– To pass on"),
        ("2026-01-12 05:59", "✓ Accepted", "✗ Overdue", "– To pass on"),
        ("2026-01-12 17:59", "… Awaited", "✗ Overdue", "– Nothing new"),
        ("2026-01-12 18:01", "✗ Overdue", "✗ Overdue", "– Nothing new"),
        ("2026-01-19 07:00", "✗ Overdue", "✗ Overdue", "– Nothing new"),
    ],
)
def test_a_source_is_overdue_once_the_wait_is_over(pages, set_clock, moment, ucla, ema, oclc):
    set_clock(moment)
    text = text_of(pages.get("/"))
    assert f"ucla {ucla} Load 1, 2026-01-05 17 6 9 0 2 0" in text
    assert f"ema {ema} None yet" in text
    assert f"OCLC {oclc}" in text
    assert ("ucla is overdue. Its last export is dated 2026-01-05." in text) == ("Overdue" in ucla)


def test_what_is_held_or_failed_stands_first(visit, library, set_clock):
    limit = "{ max_share = 0, min_count = 1 }"
    library.configure(f"{ONE_SOURCE}[guard]\nwithdrawals = {limit}\n[gate]\nrejects = {limit}")
    pages = visit(library)
    library.run(1, bib(1), holdings(11, 1, committed=True), holdings(12, 1, committed=True))
    set_clock("2026-01-06 12:00")
    assert "No source is overdue, nothing is held" in text_of(pages.get("/"))

    library.run(2, holdings(12, 1))
    library.run(3, bib(2), bib(3, org="Unknown"))
    with library.connection() as connection:
        ledger.mark_failed(connection, 1, "The server refused the connection.")
    set_clock("2026-01-20 12:00")
    response = pages.get("/")

    attention, _, tables = text_of(response).partition("Sources")
    assert "Load 3 is held (ucla, 2026-01-19)." in attention
    assert "OCLC batch 20260112-0002-ZASSP is held. It would withdraw 1 of 2" in attention
    assert "failed to upload. The server refused the connection." in attention
    for row in ("ucla ✗ Held", "OCLC ✗ Held", "Melvyl ✗ Failed"):
        assert row in tables

    report = text_of(pages.get(response.url.join(links_of(response)["Load 3"])))
    assert "Load 3 is held" in report
    assert "✗ Failed" in report
    with library.open() as workspace:
        [held] = delivery.held_batches(workspace, "oclc")
    batch = pages.get(f"/held/oclc/{held.token}")
    assert "for review only" in text_of(batch)
    assert "Moved" not in text_of(batch)
    assert "Titles at stake Title ISSN OCLC number Holdings record Journal 1" in text_of(batch)

    for page, link, run in [
        (response, "Release or withdraw it in Airflow", "review_load/runs/load-3-ucla-2026-01-19/"),
        (batch, "Approve or reject it in Airflow", "approve_batch/runs/oclc-ZASSP-"),
    ]:
        assert links_of(page)[link].startswith(f"/airflow/dags/{run}")
    assert pages.get("/held/oclc/another-token").status_code == 404


def test_only_what_the_job_has_uploaded_is_called_so(visit, library, set_clock):
    library.configure(f'papr.connection = "papr"\nschedule.timezone = "Asia/Tokyo"\n{ONE_SOURCE}')
    library.run(1, bib(1), holdings(11, 1, committed=True))
    with library.connection() as connection:
        [(batch, _)] = ledger.unsent(connection, "papr")
        ledger.mark_sent(connection, batch.batch_id)
    set_clock("2026-01-05 12:00")
    week_page, batches = (text_of(visit(library).get(path)) for path in ("/", "/batches"))
    assert "due by 2026-01-05 18:00 JST" in week_page
    for text in (week_page, batches):
        assert "PAPR ✓ Uploaded" in text
        assert "JRNL – To pass on" in text
        assert "Delivered" not in text
