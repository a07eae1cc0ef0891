import pytest

from tests.support.sftp import openssh_server, session


@pytest.fixture
def openssh(tmp_path):
    (tmp_path / "remote").mkdir()
    with openssh_server(tmp_path / "remote") as server:
        yield server


@pytest.fixture
def sftp(openssh, monkeypatch):
    with session(monkeypatch, openssh.connection) as client:
        yield client
