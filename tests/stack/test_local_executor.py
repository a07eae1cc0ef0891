"""A person in Chromium, and a real scheduler with LocalExecutor, a SQLite warehouse and OpenSSH.

The tests tell one story, in order, as starting Airflow anew for each would take minutes.
"""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.sample_site import CONNECTION_IDS
from sharedprint.pipeline import delivery
from tests.support.airflow import (
    PARSE_ONCE,
    assert_uploaded,
    dag_runs,
    finished_runs,
    logged_in_window,
    mail_server,
    run_path,
    task_states,
    wait_until,
)
from tests.support.library import Library, week
from tests.support.records import bib, holdings, write_marc
from tests.support.sftp import openssh_server

pytestmark = [pytest.mark.airflow, pytest.mark.stack]

SETTINGS = """
[schedule]
# The scheduled run of the present week waits for its files, and leaves the rest to the backfill.
wait_hours = 400
settle_seconds = 0
notify = ["staff@example.org"]
[sources.ucla]
org_codes = { CLU = "LAGE" }
folder = "ucla"
[symbols]
ZASSP = { collection_id = "1000003", delete_collection_id = "1000004" }
CLUSP = { collection_id = "1000001", delete_collection_id = "1000002" }
[oclc]
connection = "oclc_sftp"
folder = "xfer/metacoll/in/lhr"
reports_folder = "xfer/metacoll/reports"
[papr]
connection = "papr_sftp"
folder = "papr"
[gate]
rejects = { max_share = 0, min_count = 1 }
vanished_commitments = { max_share = 0.5, min_count = 3 }
[guard]
withdrawals = { max_share = 0.5, min_count = 3 }
"""
BIBS = [bib(number) for number in range(1, 7)]
KEPT = [holdings(10 + number, number, committed=True) for number in (1, 2, 3)]
MOVED = holdings(14, 4, committed=True, location="yr")
GROWN = holdings(15, 5, committed=True, location="yr", statement="v.1(1950)-v.12(1961)")
ENDED = holdings(16, 6)
WEEKS = {
    1: [*BIBS, *KEPT, holdings(14, 4, committed=True)],
    2: [holdings(15, 5, committed=True, location="yr"), holdings(16, 6, committed=True)],
    3: [MOVED, ENDED],
    4: [GROWN],
    # Its reject holds it whatever has been loaded before.
    5: [*(holdings(10 + number, number) for number in (1, 2, 3)), bib(7, org="Other")],
}


@pytest.fixture(scope="module")
def stack(tmp_path_factory, postgres):
    folder = tmp_path_factory.mktemp("local")
    library, root = Library(folder / "library"), folder / "sftp"
    library.configure(SETTINGS)
    for name in ("ucla", "papr", "xfer/metacoll/in/lhr", "xfer/metacoll/reports"):
        (root / name).mkdir(parents=True)
    with ExitStack() as servers:
        server = servers.enter_context(openssh_server(root))
        smtp, mail = servers.enter_context(mail_server())
        connections = dict.fromkeys(CONNECTION_IDS, server.connection) | {"smtp_default": smtp}
        metadata = postgres.new_database().replace("postgresql:", "postgresql+psycopg:")
        local = LocalAirflow(
            folder / "airflow", library.home, connections, metadata, variables=PARSE_ONCE
        )
        api = servers.enter_context(local.running()).api
        api.call("PATCH", "/dags/watch_deadlines", {"is_paused": True})
        api.unpause("voyager_weekly")
        window = servers.enter_context(logged_in_window(api))
        [run] = wait_until("the scheduled run", lambda: dag_runs(api, "voyager_weekly"))
        wait_until(
            "it to wait",
            lambda: task_states(api, run, "source_ucla.fetch") == ["up_for_reschedule"],
        )
        yield SimpleNamespace(api=api, window=window, library=library, root=root, mail=mail)


def open_questions(api):
    found = api.call("GET", "/dags/~/dagRuns/~/hitlDetails?state=awaiting_input")["hitl_details"]
    return sorted(question["subject"] for question in found)


def answer(stack, option, page, link, at_stake):
    """Follow a page's link to its Required Action, and give the answer there."""
    stack.window.goto(f"{stack.api.url}/sharedprint{page}")
    stack.window.get_by_role("link", name=link).click()
    expect(stack.window.get_by_role("link", name=at_stake)).to_be_visible()
    with stack.window.expect_response(lambda response: response.request.method == "PATCH") as sent:
        stack.window.get_by_test_id(f"hitl-option-{option}").click()
    assert sent.value.ok
    stack.window.goto("about:blank")


def registry_files(library):
    files = library.outbox_bytes().items()
    return {name: content for name, content in files if name.startswith(("oclc", "papr/", "jrnl"))}


def test_a_backfill_from_the_form_discloses_once_though_its_last_week_fails(stack, tmp_path):
    api, window = stack.api, stack.window
    for number, records in WEEKS.items():
        write_marc(stack.root / f"ucla/marc.exp.{week(number):%Y%m%d}.mrc", *records)
    window.goto(f"{api.url}/dags/voyager_weekly")
    window.get_by_test_id("trigger-dag-button").click()
    form = window.get_by_role("dialog")
    form.get_by_text("Backfill", exact=True).click()
    # The dates are the starts of the weeks.
    for place, day in enumerate([week(0), week(4)]):
        form.get_by_test_id("datetime-input").nth(place).click()
        date_box = window.locator("input[placeholder='YYYY/MM/DD']:visible")
        date_box.fill(f"{day:%Y/%m/%d}")
        form.get_by_text("Date Range").click()
        expect(date_box).to_have_count(0)
    form.locator("input[name=max_active_runs]").fill("3")
    expect(form.get_by_text("5 runs will be triggered")).to_be_visible()
    form.get_by_role("button", name="Run Backfill").click()
    wait_until("the backfill", lambda: dag_runs(api, "voyager_weekly", "backfill"))
    window.goto("about:blank")  # the UI's refreshing would take a processor

    runs = finished_runs(api, "voyager_weekly", 5, "backfill")
    assert [run["state"] for run in runs] == ["success"] * 4 + ["failed"]
    assert [run["state"] for run in finished_runs(api, "disclosure", 1)] == ["success"]
    [event] = api.call("GET", "/assets/events")["asset_events"]
    assert (
        event["extra"].items() >= {"accepted_loads": 4, "held_loads": 1, "read_count": 15}.items()
    )

    direct = Library(tmp_path / "direct")
    direct.configure(SETTINGS)
    direct.run(4, *BIBS, *KEPT, MOVED, GROWN, ENDED)
    batches = "SELECT receiver, symbol, title_count, withdrawal_count FROM deliveries ORDER BY 1, 2"
    assert stack.library.query(batches) == direct.query(batches)
    assert registry_files(stack.library) == registry_files(direct)
    assert_uploaded(stack.library.home, stack.root)

    log = api.call("GET", f"{run_path(runs[4])}/taskInstances/source_ucla.check/logs/1")["content"]
    lines = [line["event"] for line in log]
    assert any(line.startswith("Week 2026-01-27 to 2026-02-02, source ucla") for line in lines)
    assert any("Override parameters on existing runs" in line for line in lines)
    assert any(line.startswith("Next: read its report") for line in lines)
    assert not any("error_detail" in line for line in log)


def test_a_held_load_stays_red_and_is_released_from_its_required_action(stack):
    api, library = stack.api, stack.library
    [load_id] = library.column("SELECT load_id FROM loads WHERE status = 'held'")
    subject = f"Load {load_id} (ucla, 2026-02-02) is held. Release it?"
    assert wait_until("the question", lambda: open_questions(api)) == [subject]
    assert f"sharedprint: {subject}" in [message["Subject"] for message in stack.mail]

    run = dag_runs(api, "voyager_weekly", "backfill")[-1]
    task = f"{run_path(run)}/taskInstances/source_ucla.check"
    links = api.call("GET", f"{task}/links")["extra_links"]
    assert links == {"Shared print page": f"{api.url}/sharedprint/loads/{load_id}"}
    cleared = {"dry_run": False, "dag_run_id": run["dag_run_id"], "task_ids": ["source_ucla.check"]}
    api.call("POST", "/dags/voyager_weekly/clearTaskInstances", cleared)
    wait_until("the second try", lambda: api.call("GET", task)["try_number"] == 2)
    assert finished_runs(api, "voyager_weekly", 5, "backfill")[-1]["state"] == "failed"

    # The reject is at stake in whatever order the backfill's weeks were checked.
    answer(stack, "Release", "/", "Release or withdraw it in Airflow", "Record 7")
    finished_runs(api, "disclosure", 2)
    assert library.column("SELECT status FROM loads") == ["accepted"] * 5


def test_a_mass_withdrawal_is_approved_and_a_question_that_is_settled_elsewhere_closes(stack):
    api, library = stack.api, stack.library
    wait_until("three questions", lambda: len(open_questions(api)) == 3)
    assert "Withdraw 3 of ZASSP's commitments from OCLC?" in open_questions(api)
    with library.open() as workspace:
        delivery.approve(workspace, "jrnl")
        [held] = delivery.held_batches(workspace, "oclc")
    page = f"/held/oclc/{held.token}"
    answer(stack, "Approve", page, "Approve or reject it in Airflow", "Journal 2")

    assert finished_runs(api, "disclosure", 3)[-1]["state"] == "success"
    assert library.column("SELECT receiver FROM deliveries WHERE status = 'held'") == ["papr"]
    assert_uploaded(library.home, stack.root)
    assert list(stack.root.glob("xfer/metacoll/in/lhr/*.ZASSP.20260202.*.deletes.mrc"))
    wait_until("JRNL's question to close", lambda: len(open_questions(api)) == 1)
    assert open_questions(api) == ["Withdraw 3 of ZASSP's commitments from PAPR?"]
