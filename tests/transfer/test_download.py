import os
import random
import threading

import asyncssh
import pytest

from sharedprint.demo.sftp_server import FolderServer, serve_sftp
from sharedprint.errors import SharedPrintError
from sharedprint.transfer import FileChanged, MissingPath, download, list_files
from tests.support.sftp import drop_connection, interrupted, session

WINDOW = 4 * 1024 * 1024


@pytest.fixture
def local(tmp_path):
    (tmp_path / "local").mkdir()
    return tmp_path / "local"


@pytest.mark.parametrize("size", [0, 1, WINDOW, 2 * WINDOW + 70_001])
def test_the_copy_is_exact(openssh, sftp, local, size):
    content = random.Random(size).randbytes(size)
    (openssh.root / "Año 1.mrc").write_bytes(content)
    [file] = list_files(sftp, ".")
    assert download(sftp, file, local).read_bytes() == content


def test_lists_files_and_links_to_them_only(openssh, sftp):
    (openssh.root / "folder").mkdir()
    (openssh.root / "folder/export").write_bytes(b"12345")
    (openssh.root / "link").symlink_to("folder/export")
    (openssh.root / "broken").symlink_to("nowhere")
    (openssh.root / ".hidden").touch()
    assert [(file.name, file.size) for file in list_files(sftp, ".")] == [("link", 5)]


def test_a_missing_folder(sftp):
    with pytest.raises(MissingPath, match="Could not list the folder ucla: the SFTP server has no"):
        list_files(sftp, "ucla")


def test_a_name_that_paramiko_cannot_decode_is_named(openssh, sftp):
    (openssh.root / os.fsdecode(b"a\xf1o.mrc")).touch()
    with pytest.raises(SharedPrintError, match=r"rename 'a.o\.mrc', which is not UTF-8"):
        list_files(sftp, ".")


def test_names_that_would_leave_the_folder_are_ignored(tmp_path, monkeypatch):
    class Odd(FolderServer):
        async def scandir(self, path):
            for name in (b"../up", b"/top", b"a/b", b"..\\up", b"line\nbreak", b"..", b"plain"):
                yield asyncssh.SFTPName(name, attrs=asyncssh.SFTPAttrs(permissions=0o100644))

    with (
        serve_sftp(tmp_path, behaviour=Odd) as server,
        session(monkeypatch, server.connection) as sftp,
    ):
        assert [file.name for file in list_files(sftp, ".")] == ["plain"]


@pytest.mark.parametrize(
    "change",
    [
        lambda path: path.write_bytes(b"x" * 200_000),
        lambda path: path.write_bytes(b"x" * 10),
        lambda path: os.utime(path, (5, 5)),
        lambda path: path.unlink(),
    ],
    ids=["grown", "shrunk", "rewritten", "gone"],
)
def test_a_file_that_changed_since_the_listing_is_not_kept(openssh, sftp, local, change):
    (openssh.root / "export").write_bytes(b"x" * 100_000)
    [file] = list_files(sftp, ".")
    change(openssh.root / "export")
    with pytest.raises(FileChanged):
        download(sftp, file, local)
    assert not list(local.iterdir())


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_dropped_connection_leaves_nothing(tmp_path, local, monkeypatch):
    (tmp_path / "export").write_bytes(bytes(500_000))
    with (
        serve_sftp(tmp_path, behaviour=interrupted(drop_connection, after=300_000)) as server,
        session(monkeypatch, server.connection) as sftp,
        pytest.raises(SharedPrintError, match="export: the connection was dropped"),
    ):
        download(sftp, list_files(sftp, ".")[0], local)
    assert not list(local.iterdir())


def test_a_server_that_stalls_times_out(tmp_path, local, monkeypatch):
    (tmp_path / "export").write_bytes(bytes(500_000))
    resume = threading.Event()
    stalling = interrupted(lambda _: resume.wait(30), after=300_000)
    with (
        serve_sftp(tmp_path, behaviour=stalling) as server,
        session(monkeypatch, server.connection) as sftp,
    ):
        [file] = list_files(sftp, ".")
        assert sftp.get_channel().gettimeout()
        sftp.get_channel().settimeout(0.3)
        with pytest.raises(SharedPrintError, match="did not answer in time"):
            download(sftp, file, local)
        resume.set()
