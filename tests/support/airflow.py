"""What tests of a running Airflow share: a mail server, Redis, and questions to the REST API."""

import email
import email.policy
import socketserver
import subprocess
import threading
from contextlib import contextmanager
from datetime import datetime
from urllib.parse import quote

from sharedprint.demo.processes import free_port
from sharedprint.errors import SharedPrintError
from tests.support.programs import require_program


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


def is_disclosed(api):
    """Whether `disclosure` has finished a run that began after the latest Asset event."""
    runs = dag_runs(api, "disclosure")
    if not are_finished(runs):
        return False
    try:
        events = api.call("GET", "/assets/events")["asset_events"]
    except SharedPrintError as error:
        # Airflow cannot list an event whose run has been queued and has not started.
        if "with 500" not in str(error):
            raise
        return False
    began = datetime.fromisoformat(runs[-1]["start_date"])
    return all(datetime.fromisoformat(event["timestamp"]) < began for event in events)
