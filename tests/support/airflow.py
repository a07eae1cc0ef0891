"""What tests of a running Airflow share: a mail server, Redis, a browser and the REST API."""

import email
import email.policy
import socketserver
import subprocess
import threading
import time
from contextlib import contextmanager
from urllib.parse import quote

from playwright.sync_api import expect, sync_playwright

from sharedprint.demo.processes import free_port
from tests.support.programs import require_program

# Generous, as the machine may be busy. No test waits this long unless it fails.
PATIENCE_SECONDS = 900
# The DAGs do not change during a test, and parsing them again takes seconds of processor time.
PARSE_ONCE = {"AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL": "3600"}


@contextmanager
def mail_server():
    """Yields an Airflow SMTP Connection, and the list that receives its messages."""
    messages = []

    class Session(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"220 ready\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354 go on\r\n")
                    content = b"".join(iter(self.rfile.readline, b".\r\n"))
                    messages.append(email.message_from_bytes(content, policy=email.policy.default))
                self.wfile.write(b"250 ok\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Session) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        extra = {"disable_ssl": True, "disable_tls": True, "from_email": "airflow@example.org"}
        port = server.server_address[1]
        try:
            yield {"conn_type": "smtp", "host": "127.0.0.1", "port": port, "extra": extra}, messages
        finally:
            server.shutdown()


@contextmanager
def redis_server(*options):
    """Yields its port. Celery keeps trying until it answers."""
    port = free_port()
    command = [require_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen([*command, "--save", "", *options], stdout=subprocess.DEVNULL) as process:
        try:
            yield port
        finally:
            process.terminate()


@contextmanager
def logged_in_window(api):
    """A Chromium window, logged in through Airflow's own form."""
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require_program("chromium"))
        window = browser.new_page(viewport={"width": 1500, "height": 950}, timezone_id="UTC")
        window.set_default_timeout(PATIENCE_SECONDS * 1000)
        window.goto(f"{api.url}/")
        window.locator("input[name=username]").fill(api.username)
        window.locator("input[name=password]").fill(api.password)
        window.keyboard.press("Enter")
        expect(window.get_by_label("Shared print")).to_be_visible()
        window.goto("about:blank")
        yield window
        browser.close()


def wait_until(what, find):
    """Gives what `find` gives, once that is anything."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(1)
    return found


def dag_runs(api, dag_id, run_type=None):
    runs = api.call("GET", f"/dags/{dag_id}/dagRuns?order_by=id")["dag_runs"]
    return [run for run in runs if run_type in (None, run["run_type"])]


def run_path(run):
    return f"/dags/{run['dag_id']}/dagRuns/{quote(run['dag_run_id'])}"


def task_states(api, run, task_id):
    tasks = api.call("GET", f"{run_path(run)}/taskInstances")["task_instances"]
    return [task["state"] for task in tasks if task["task_id"] == task_id]


def are_finished(runs):
    return bool(runs) and all(run["state"] in ("success", "failed") for run in runs)


def finished_runs(api, dag_id, count, run_type=None):
    """Wait until there are this many runs, and all have ended."""

    def find():
        runs = dag_runs(api, dag_id, run_type)
        return len(runs) >= count and are_finished(runs) and runs

    return wait_until(f"{count} runs of {dag_id}", find)


def assert_uploaded(home, sftp_root):
    built = {path.name: path.read_bytes() for path in home.glob("outbox/oclc*/*/*.mrc")}
    assert built
    arrived = (sftp_root / "xfer/metacoll/in/lhr").iterdir()
    assert {path.name: path.read_bytes() for path in arrived} == built
    assert list(sftp_root.glob("papr/*.archived.*.mrc"))
