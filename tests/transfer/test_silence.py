"""A server may go silent at any point. Each wait must end, with an error that allows a retry."""

import itertools
import select
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from sharedprint import transfer
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.transfer.login import log_in


@contextmanager
def line_to(port, turns):
    """Passes so many messages of the client on, then neither answers nor reads."""
    ended, went_silent = threading.Event(), threading.Event()

    def relay():
        client, _ = listener.accept()
        with client, socket.create_connection(("127.0.0.1", port)) as server, suppress(OSError):
            left = turns
            while left:
                for side in select.select([client, server], [], [])[0]:
                    if not (data := side.recv(65_536)):
                        return
                    (server if side is client else client).sendall(data)
                    left -= side is client
            went_silent.set()
            ended.wait()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, daemon=True).start()
        try:
            yield listener.getsockname()[1], went_silent
        finally:
            ended.set()


def fetch_and_upload(fields, folder):
    with transfer.open_session(lambda name: log_in(name, fields), "test") as sftp:
        [file] = transfer.list_files(sftp, "out")
        transfer.upload_in_place(sftp, transfer.download(sftp, file, folder), ".", "back")


def test_silence_after_each_message(tmp_path, monkeypatch):
    monkeypatch.setattr("sharedprint.transfer.session.TIMEOUT_SECONDS", 2)
    (tmp_path / "served" / "out").mkdir(parents=True)
    (tmp_path / "served" / "out" / "export").write_bytes(b"records")

    def attempt(turns):
        (tmp_path / str(turns)).mkdir()
        with line_to(server.port, turns) as (port, went_silent):
            fields = {**server.connection, "port": port}
            fields["extra"]["conn_timeout"] = 2
            errors = []

            def work():
                try:
                    fetch_and_upload(fields, tmp_path / str(turns))
                except Exception as error:
                    errors.append(error)

            thread = threading.Thread(target=work, daemon=True)
            thread.start()
            thread.join(120)
            assert not thread.is_alive(), f"it hangs after message {turns}"
            return went_silent.is_set(), errors

    with serve_sftp(tmp_path / "served") as server, ThreadPoolExecutor(15) as pool:
        results = list(pool.map(attempt, range(30)))
    errors = list(itertools.chain.from_iterable(errors for _, errors in results))
    assert len(errors) > 10
    assert [e for e in errors if not isinstance(e, SharedPrintError)] == []
    assert [e for e in errors if isinstance(e, UsageError)] == []
    assert not results[-1][0], "the last attempt must outlast the conversation"
