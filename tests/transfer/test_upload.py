import random

import asyncssh
import pytest

from sharedprint.demo.sftp_server import FolderServer, serve_sftp
from sharedprint.errors import SharedPrintError
from sharedprint.transfer import upload_and_rename, upload_in_place
from tests.support.sftp import drop_connection, fill_disk, interrupted, moving_files_to, session

CONTENT = random.Random(1).randbytes(300_001)


@pytest.fixture
def extract(tmp_path):
    (tmp_path / "extract").write_bytes(CONTENT)
    return tmp_path / "extract"


@pytest.fixture
def upload(extract, tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()

    def to_server(how, behaviour):
        with (
            serve_sftp(tmp_path, behaviour=behaviour) as server,
            session(monkeypatch, server.connection) as sftp,
        ):
            how(sftp, extract, "/in", "a.mrc")

    return to_server


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("how", [upload_in_place, upload_and_rename])
def test_to_openssh_twice(openssh, sftp, extract, how):
    how(sftp, extract, ".", "a.mrc")
    how(sftp, extract, ".", "a.mrc")
    assert contents(openssh.root) == {"a.mrc": CONTENT}


def test_to_a_server_that_moves_the_file_away(upload, tmp_path):
    upload(upload_in_place, moving_files_to(tmp_path / "taken"))
    assert contents(tmp_path / "taken") == {"a.mrc": CONTENT}


@pytest.mark.parametrize("after", [0, 150_000, 300_000])
@pytest.mark.parametrize(
    ("fault", "cause"), [(drop_connection, "was dropped"), (fill_disk, "full disk")]
)
def test_a_failed_write_is_noticed_without_a_stat(upload, fault, cause, after):
    with pytest.raises(SharedPrintError, match=f"Could not upload a.mrc to /in: .*{cause}"):
        upload(upload_in_place, interrupted(fault, after=after))


def test_a_refusal_on_closing_is_noticed(upload):
    class OverQuota(FolderServer):
        def close(self, file):
            super().close(file)
            raise asyncssh.SFTPFailure("Quota exceeded")

    with pytest.raises(SharedPrintError, match="Quota exceeded"):
        upload(upload_in_place, OverQuota)


def test_a_broken_upload_never_has_the_final_name(upload, tmp_path):
    dropping_once = interrupted(drop_connection, after=150_000)
    with pytest.raises(SharedPrintError):
        upload(upload_and_rename, dropping_once)
    assert list(contents(tmp_path / "in")) == ["a.mrc.part"]
    upload(upload_and_rename, dropping_once)
    assert contents(tmp_path / "in") == {"a.mrc": CONTENT}


def test_replaces_a_file_without_the_posix_rename_extension(upload, tmp_path):
    class Plain(FolderServer):
        def posix_rename(self, oldpath, newpath):
            raise asyncssh.SFTPOpUnsupported("Unsupported")

    (tmp_path / "in/a.mrc").write_bytes(b"from an earlier attempt")
    upload(upload_and_rename, Plain)
    assert contents(tmp_path / "in") == {"a.mrc": CONTENT}
