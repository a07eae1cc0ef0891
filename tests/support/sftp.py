"""SFTP servers on loopback: OpenSSH's own, and some that misbehave as real ones do."""

import getpass
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import asyncssh

from sharedprint.demo.processes import free_port
from sharedprint.demo.sftp_server import FolderServer
from sharedprint.transfer import connect_from_environment, open_session
from tests.support.programs import require_program


@dataclass
class OpenSsh:
    root: Path
    connection: dict


@contextmanager
def openssh_server(root):
    """A real sshd whose sessions start in `root`, with a key login for the current user."""
    sshd = require_program("sshd")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # sshd's own empty folder, made by its service
    with TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        host_key, user_key = write_key(folder / "host"), write_key(folder / "user")
        (folder / "authorized").write_text(user_key)
        (folder / "config").write_text(f"""
            ListenAddress 127.0.0.1:{port}
            HostKey {folder}/host
            AuthorizedKeysFile {folder}/authorized
            PidFile none
            StrictModes no
            PasswordAuthentication no
            KbdInteractiveAuthentication no
            DisableForwarding yes
            Subsystem sftp internal-sftp
            ForceCommand internal-sftp -d {root}
        """)
        extra = {"host_key": host_key, "key_file": str(folder / "user"), "look_for_keys": "false"}
        connection = {"conn_type": "sftp", "host": "127.0.0.1", "port": port, "extra": extra}
        command = [sshd, "-D", "-f", folder / "config", "-E", folder / "log"]
        with subprocess.Popen(command) as process:
            try:
                _wait_for_port(port, process, folder / "log")
                yield OpenSsh(root, {**connection, "login": getpass.getuser()})
            finally:
                process.terminate()


def write_key(path, kind="ssh-ed25519"):
    """Write a new private key, and return the public one."""
    key = asyncssh.generate_private_key(kind)
    path.touch(mode=0o600)
    key.write_private_key(path)
    return key.export_public_key().decode().strip()


def _wait_for_port(port, process, log):
    while process.poll() is None:
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.02)
    raise RuntimeError(f"sshd did not start: {log.read_text()}")


def use_connection(monkeypatch, connection_id, connection):
    monkeypatch.setenv(f"AIRFLOW_CONN_{connection_id.upper()}", json.dumps(connection))


def session(monkeypatch, connection):
    use_connection(monkeypatch, "test", connection)
    return open_session(connect_from_environment, "test")


def moving_files_to(taken):
    """Like OCLC's server: whatever was written, whole or not, is moved away once it is closed."""
    taken.mkdir(exist_ok=True)

    class Moving(FolderServer):
        def close(self, file):
            super().close(file)
            if "w" in file.mode:
                path = Path(os.fsdecode(file.name))
                assert not (taken / path.name).exists(), f"{path.name} was used twice"
                path.rename(taken / path.name)

    return Moving


def interrupted(action, *, after, times=1, base=FolderServer):
    """A server that calls `action(server)` on reaching byte `after` of a file, read or written."""

    class Interrupted(base):
        remaining = times

        def read(self, file, offset, size):
            self._interrupt(offset, size)
            return super().read(file, offset, size)

        def write(self, file, offset, data):
            self._interrupt(offset, len(data))
            return super().write(file, offset, data)

        def _interrupt(self, offset, size):
            if Interrupted.remaining and offset <= after < offset + size:
                Interrupted.remaining -= 1
                action(self)

    return Interrupted


def drop_connection(server):
    server.connection.abort()
    raise asyncssh.SFTPConnectionLost("dropped")


def fill_disk(server):
    raise asyncssh.SFTPFailure("Failure")


class Victim:
    """A step in a process of its own, which a server or the step itself ends with SIGKILL."""

    _PRELUDE = """
import os, pkgutil, signal, sys
from pathlib import Path
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.transfer import connect_from_environment as connect
home, dying_after = Path(sys.argv[1]), sys.argv[2]
if dying_after:
    module, _, name = dying_after.rpartition(".")
    real = pkgutil.resolve_name(dying_after)
    def dying(*args, **kwargs):
        real(*args, **kwargs)
        os.kill(os.getpid(), signal.SIGKILL)
    setattr(pkgutil.resolve_name(module), name, dying)
"""

    def __init__(self, home):
        self._home = home

    def run(self, code, dying_after=""):
        command = [sys.executable, "-c", self._PRELUDE + code, self._home, dying_after]
        self._process = subprocess.Popen(command)
        assert self._process.wait() == -signal.SIGKILL

    def kill(self, server):
        self._process.kill()
        drop_connection(server)
