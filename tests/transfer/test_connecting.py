import json
import shutil
import socket
import subprocess
from pathlib import Path
from urllib.parse import urlencode

import pytest

from sharedprint.demo.processes import free_port
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.transfer import connect_from_environment, open_session
from tests.support.sftp import session, write_key


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "served").mkdir()
    (tmp_path / "served" / "here").touch()
    with serve_sftp(tmp_path / "served", password="p@ss:/w?rd") as server:
        yield server


def listing(monkeypatch, text):
    monkeypatch.setenv("AIRFLOW_CONN_TEST", text if isinstance(text, str) else json.dumps(text))
    with open_session(connect_from_environment, "test") as sftp:
        return sftp.listdir()


def test_every_form_that_airflow_reads(server, monkeypatch):
    extra = server.connection["extra"]
    uri = f"sftp://sharedprint:p%40ss%3A%2Fw%3Frd@127.0.0.1:{server.port}?"
    for form in (
        server.connection,
        {**server.connection, "extra": json.dumps(extra)},
        uri + urlencode(extra),
        uri + urlencode({"__extra__": json.dumps(extra)}),
    ):
        assert listing(monkeypatch, form) == ["here"]


def test_a_private_key_given_as_text(openssh, monkeypatch):
    extra = dict(openssh.connection["extra"])
    with open(extra.pop("key_file")) as key:  # noqa: PTH123
        extra["private_key"] = key.read()
    assert listing(monkeypatch, {**openssh.connection, "extra": extra}) == []


def test_known_hosts_serves_when_the_connection_has_no_host_key(server, tmp_path, monkeypatch):
    connection = {**server.connection, "extra": {"no_host_key_check": "true"}}
    with pytest.raises(UsageError, match="host key is not known"):
        listing(monkeypatch, connection)
    (tmp_path / ".ssh").mkdir()
    (tmp_path / ".ssh/known_hosts").write_text(f"[127.0.0.1]:{server.port} {server.host_key}\n")
    assert listing(monkeypatch, connection) == ["here"]


@pytest.mark.parametrize("kind", ["ssh-ed25519", "ecdsa-sha2-nistp256"])
def test_a_wrong_host_key_is_refused(server, tmp_path, monkeypatch, kind):
    extra = {"host_key": write_key(tmp_path / "other", kind)}
    with pytest.raises(UsageError, match=r"host key SHA256:\S+, which is not the expected one"):
        listing(monkeypatch, {**server.connection, "extra": extra})


def test_a_wrong_password(server, monkeypatch):
    with pytest.raises(UsageError, match="refused the login"):
        listing(monkeypatch, {**server.connection, "password": "wrong"})


def test_a_refused_connection_may_be_retried(server, monkeypatch):
    port = free_port()
    with pytest.raises(SharedPrintError) as raised:
        listing(monkeypatch, {**server.connection, "port": port})
    assert not isinstance(raised.value, UsageError)
    assert str(raised.value) == (
        f"Could not connect through test: 127.0.0.1 refused the connection on port {port}."
    )


def test_a_server_that_never_greets(server, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        connection = {**server.connection, "port": silent.getsockname()[1]}
        connection["extra"]["conn_timeout"] = 0.2
        with pytest.raises(SharedPrintError, match="Could not connect through test"):
            listing(monkeypatch, connection)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Set AIRFLOW_CONN_TEST"),
        ('{"password": "secret"', "neither JSON nor a URI"),
        ("sftp://me:secret@127.0.0.1:port", "neither JSON nor a URI"),
        ('{"password": "secret"}', "no valid host"),
        ('{"host": "127.0.0.1", "extra": {"host_key": "ssh-ed25519 ?"}}', "not of the form"),
        ('{"host": "127.0.0.1", "extra": {"private_key": "secret"}}', "cannot be read"),
        ('{"host": "127.0.0.1", "extra": {"key_file": "no-key"}}', "no-key does not exist"),
    ],
)
def test_a_bad_connection_is_explained_without_its_secrets(server, monkeypatch, text, message):
    with pytest.raises(UsageError, match=message) as raised:
        listing(monkeypatch, text)
    assert "secret" not in str(raised.value)


def test_the_demo_server_keeps_to_its_folder(server, monkeypatch):
    with session(monkeypatch, server.connection) as sftp:
        assert sftp.listdir("../..") == ["here"]
        with pytest.raises(OSError, match="Links"):
            sftp.symlink("..", "out")


@pytest.mark.parametrize("unlocked_by", ["private_key_passphrase", "password"])
@pytest.mark.parametrize("given_as", ["key_file", "private_key"])
def test_a_key_with_a_passphrase(openssh, tmp_path, monkeypatch, given_as, unlocked_by):
    extra = dict(openssh.connection["extra"])
    locked = Path(shutil.copy(extra.pop("key_file"), tmp_path / "locked"))
    lock = ["ssh-keygen", "-q", "-p", "-a", "1", "-N", "open sesame", "-f", locked]
    subprocess.run(lock, check=True, capture_output=True)
    extra[given_as] = str(locked) if given_as == "key_file" else locked.read_text()
    connection = {**openssh.connection, "extra": extra}
    (connection if unlocked_by == "password" else extra)[unlocked_by] = "open sesame"
    assert listing(monkeypatch, connection) == []


def test_values_that_airflows_form_leaves_empty(server, monkeypatch):
    extra = {**server.connection["extra"], "key_file": "", "conn_timeout": ""}
    assert listing(monkeypatch, {**server.connection, "extra": extra}) == ["here"]


def test_a_connection_that_only_airflow_knows(server, tmp_path, monkeypatch):
    monkeypatch.setenv("AIRFLOW_HOME", str(tmp_path))
    secrets = tmp_path / "connections.json"
    secrets.write_text(json.dumps({"test": {**server.connection}}))
    backend = "airflow.secrets.local_filesystem.LocalFilesystemBackend"
    monkeypatch.setenv("AIRFLOW__SECRETS__BACKEND", backend)
    options = json.dumps({"connections_file_path": str(secrets)})
    monkeypatch.setenv("AIRFLOW__SECRETS__BACKEND_KWARGS", options)
    assert listing(monkeypatch, "") == ["here"]
