import json
from datetime import UTC, datetime, time

import pytest

from sharedprint.demo.local_airflow import LocalAirflow
from sharedprint.demo.rehearsal import rehearse
from tests.support.airflow import mail_server
from tests.support.library import week
from tests.support.records import write_marc
from tests.support.sftp import openssh_server

SCHEDULE = '[schedule]\nsettle_seconds = 0\nnotify = ["staff@example.org"]\n'


class Site:
    """A library with a real OpenSSH server and a mail server, whose DAGs run on request."""

    def __init__(self, rehearsal, library, server, smtp, mail):
        self._rehearsal = rehearsal
        self.library, self.server, self.mail = library, server, mail
        self.connections = {"voyager_sftp": server.connection, "smtp_default": smtp}
        self.configure("")
        for folder in ("ucla", "ema", "ftv", "in"):
            (server.root / folder).mkdir()

    def configure(self, toml):
        self.library.configure(SCHEDULE + toml)

    def export(self, source, number, *records):
        name = f"eip.en.{source.removeprefix('uc')}.trans.d{week(number):%y%m%d}"
        return write_marc(self.server.root / source / name, *records)

    def run(self, dag_id, number=None, **params):
        variables = {
            f"AIRFLOW_CONN_{name.upper()}": json.dumps(connection)
            for name, connection in self.connections.items()
        }
        variables["SHAREDPRINT_HOME"] = str(self.library.home)
        when = number and datetime.combine(week(number), time(6), UTC)
        return self._rehearsal.run(dag_id, when, params, variables)

    def log(self, run, task_id):
        """The lines of a task's log, from where the UI reads them."""
        logs = self._rehearsal.log_path.parent
        [path] = logs.glob(f"*/run_id={run.run_id}/task_id={task_id}/**/*.log")
        return [json.loads(line)["event"] for line in path.read_text().splitlines()]

    def mail_text(self):
        return " ".join(message.get_body().get_content() for message in self.mail)


@pytest.fixture(scope="package")
def rehearsal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("airflow")
    with rehearse(LocalAirflow(folder, folder / "home")) as rehearsal:
        yield rehearsal


@pytest.fixture
def site(rehearsal, sqlite_library, tmp_path):
    (tmp_path / "remote").mkdir()
    with openssh_server(tmp_path / "remote") as server, mail_server() as (smtp, mail):
        yield Site(rehearsal, sqlite_library, server, smtp, mail)
