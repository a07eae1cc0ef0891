"""Log in to an SFTP server. The DAGs and the commands both come through here."""

import io
import json
import logging
import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import paramiko
from paramiko.hostkeys import HostKeyEntry, InvalidHostKey
from pydantic import BaseModel, ValidationError, field_validator

from sharedprint.errors import UsageError
from sharedprint.transfer import session
from sharedprint.transfer.session import SFTPClient

# With no handler, paramiko prints a traceback for each error that it also raises.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


class _Extra(BaseModel):
    host_key: str | None = None
    key_file: str | None = None
    private_key: str | None = None
    private_key_passphrase: str | None = None
    look_for_keys: bool = True
    compress: bool = True
    conn_timeout: float = 30
    disabled_algorithms: dict[str, list[str]] | None = None


class _Connection(BaseModel):
    host: str
    port: int | None = None
    login: str | None = None
    password: str | None = None
    extra: _Extra = _Extra()

    @field_validator("extra", mode="before")
    @classmethod
    def _without_blanks(cls, extra: Any) -> Any:
        """Airflow keeps the extra as JSON text, and its form leaves unused values empty."""
        extra = (json.loads(extra) if extra and isinstance(extra, str) else extra) or {}
        if not isinstance(extra, dict):
            return extra
        return {name: value for name, value in extra.items() if value not in ("", None)}


@contextmanager
def log_in(name: str, fields: Mapping[str, Any]) -> Iterator[SFTPClient]:
    """`fields` are an Airflow Connection's: host, port, login, password and extra.

    The host key is always checked: against the extra `host_key`, or else ~/.ssh/known_hosts.
    """
    connection = _validate(name, fields)
    with paramiko.SSHClient() as client:
        _connect(client, name, connection)
        yield _start_sftp(client.get_transport())


def _validate(name: str, fields: Mapping[str, Any]) -> _Connection:
    try:
        return _Connection.model_validate(fields)
    except ValidationError as error:
        # Pydantic's own message quotes the values, and so the password.
        field = ".".join(map(str, error.errors()[0]["loc"]))
        raise UsageError(f"{name} has no valid {field}.") from None


def _connect(client: paramiko.SSHClient, name: str, connection: _Connection) -> None:
    extra, port = connection.extra, connection.port or 22
    if extra.host_key:
        key = _host_key(extra.host_key, name)
        host = connection.host if port == 22 else f"[{connection.host}]:{port}"
        client.get_host_keys().add(host, key.get_name(), key)
    else:
        client.load_system_host_keys()
    configured = _ssh_config(connection.host)
    password = (connection.password or "").strip() or None
    private_key = _private_key(extra, password, name)
    client.connect(
        connection.host,
        port,
        username=connection.login or None,
        password=password,
        pkey=private_key,
        key_filename=None if password or private_key else configured.get("identityfile", [])[:1],
        passphrase=extra.private_key_passphrase,
        sock=paramiko.ProxyCommand(proxy) if (proxy := configured.get("proxycommand")) else None,
        look_for_keys=extra.look_for_keys,
        compress=extra.compress,
        timeout=extra.conn_timeout,
        banner_timeout=extra.conn_timeout,
        auth_timeout=extra.conn_timeout,
        disabled_algorithms=extra.disabled_algorithms,
    )


def _ssh_config(host: str) -> Mapping[str, Any]:
    """Like Airflow's SSH hook, we take a host's ProxyCommand and IdentityFile from there."""
    path = Path("~/.ssh/config").expanduser()
    return paramiko.SSHConfig.from_path(path).lookup(host) if path.is_file() else {}


def _start_sftp(transport: paramiko.Transport) -> SFTPClient:
    seconds = session.TIMEOUT_SECONDS
    if isinstance(transport.sock, socket.socket) and hasattr(socket, "TCP_USER_TIMEOUT"):
        # paramiko would write for ever to a server that has stopped reading.
        transport.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, int(seconds * 1000))
    channel = transport.open_session(timeout=seconds)
    channel.settimeout(seconds)
    # A request for the subsystem ignores the channel's timeout, and ends only if that closes.
    patience = threading.Timer(seconds, transport.close)
    patience.start()
    try:
        channel.invoke_subsystem("sftp")
    except (paramiko.SSHException, EOFError):
        if transport.active or patience.is_alive():
            raise
        raise TimeoutError from None
    finally:
        patience.cancel()
    return SFTPClient(channel)


def _host_key(text: str, name: str) -> paramiko.PKey:
    # As in Airflow, a key without its type is RSA.
    line = " ".join(text.split()) if " " in text.strip() else f"ssh-rsa {text.strip()}"
    with suppress(InvalidHostKey, paramiko.SSHException, ValueError):
        if entry := HostKeyEntry.from_line(f"host {line}"):
            return entry.key
    raise UsageError(f"The host_key in {name} is not of the form 'ssh-ed25519 AAAA…'.")


def _private_key(extra: _Extra, password: str | None, name: str) -> paramiko.PKey | None:
    """Airflow's users unlock a key with either `private_key_passphrase` or the password."""
    path = extra.key_file and Path(extra.key_file).expanduser()
    text = path.read_text(errors="replace") if path else extra.private_key
    if not text:
        return None
    for kind in (paramiko.Ed25519Key, paramiko.ECDSAKey, paramiko.RSAKey):
        with suppress(paramiko.SSHException, ValueError, IndexError):
            return kind.from_private_key(
                io.StringIO(text.strip()), extra.private_key_passphrase or password
            )
    raise UsageError(f"The private key of {name} cannot be read, or its passphrase is wrong.")
