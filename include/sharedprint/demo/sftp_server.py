"""A small SFTP server that stands in for Voyager's, OCLC's and PAPR's."""

import asyncio
import secrets
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import asyncssh

LOGIN = "sharedprint"


@dataclass(frozen=True)
class SftpServer:
    root: Path
    port: int
    password: str
    host_key: str

    @property
    def connection(self) -> dict[str, Any]:
        """The Airflow Connection that reaches it from this machine."""
        return {
            "conn_type": "sftp",
            "host": "127.0.0.1",
            "port": self.port,
            "login": LOGIN,
            "password": self.password,
            "extra": {"host_key": self.host_key, "look_for_keys": "false"},
        }


class _PasswordCheck(asyncssh.SSHServer):
    def __init__(self, password: str) -> None:
        self._password = password.encode()

    def password_auth_supported(self) -> bool:
        return True

    def validate_password(self, username: str, password: str) -> bool:
        return secrets.compare_digest(password.encode(), self._password) and username == LOGIN


class FolderServer(asyncssh.SFTPServer):
    """Serves one folder. Links are refused, as they could lead out of it."""

    def symlink(self, oldpath: bytes, newpath: bytes) -> None:
        raise asyncssh.SFTPOpUnsupported("Links are not supported")


@contextmanager
def serve_sftp(
    root: Path,
    *,
    address: tuple[str, int] = ("127.0.0.1", 0),
    password: str = "",
    private_key: bytes = b"",
    behaviour: type[FolderServer] = FolderServer,
) -> Iterator[SftpServer]:
    """Serve `root` from a thread; by default on a free port, with a new password and host key."""
    password = password or secrets.token_urlsafe(24)
    key = (
        asyncssh.import_private_key(private_key)
        if private_key
        else asyncssh.generate_private_key("ssh-ed25519")
    )

    async def listen() -> asyncssh.SSHAcceptor:
        return await asyncssh.listen(
            *address,
            config=None,
            server_host_keys=[key],
            server_factory=partial(_PasswordCheck, password),
            sftp_factory=partial(behaviour, chroot=bytes(root.resolve())),
        )

    with closing(asyncio.new_event_loop()) as loop:
        listener = loop.run_until_complete(listen())
        thread = threading.Thread(target=loop.run_forever, daemon=True)
        thread.start()
        try:
            host_key = key.export_public_key().decode().strip()
            yield SftpServer(root, listener.get_port(), password, host_key)
        finally:
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            listener.close()
            loop.run_until_complete(_cancel_sessions())


async def _cancel_sessions() -> None:
    sessions = asyncio.all_tasks() - {asyncio.current_task()}
    for session in sessions:
        session.cancel()
    await asyncio.gather(*sessions, return_exceptions=True)
