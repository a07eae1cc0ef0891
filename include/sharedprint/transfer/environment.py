"""Connect without Airflow, from a Connection in the form that Airflow reads from a variable."""

import io
import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import paramiko
from paramiko.hostkeys import HostKeyEntry, InvalidHostKey
from pydantic import BaseModel, ValidationError, field_validator

from sharedprint.errors import UsageError
from sharedprint.transfer.session import TIMEOUT_SECONDS, SFTPClient

# With no handler, paramiko prints a traceback for each error that it also raises.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


class _Extra(BaseModel):
    host_key: str | None = None
    key_file: Path | None = None
    private_key: str | None = None
    private_key_passphrase: str | None = None
    look_for_keys: bool = True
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
    def _may_be_json_text(cls, extra: Any) -> Any:
        return (json.loads(extra) if extra and isinstance(extra, str) else extra) or {}


@contextmanager
def connect_from_environment(connection_id: str) -> Iterator[SFTPClient]:
    """The host key must be the Connection's `host_key`, or else be in ~/.ssh/known_hosts."""
    variable = f"AIRFLOW_CONN_{connection_id.upper()}"
    connection = _read(variable)
    extra, port = connection.extra, connection.port or 22
    with paramiko.SSHClient() as client:
        if extra.host_key:
            key = _host_key(extra.host_key, variable)
            host = connection.host if port == 22 else f"[{connection.host}]:{port}"
            client.get_host_keys().add(host, key.get_name(), key)
        else:
            client.load_system_host_keys()
        client.connect(
            connection.host,
            port,
            username=connection.login,
            password=connection.password,
            pkey=_private_key(extra, variable),
            look_for_keys=extra.look_for_keys,
            timeout=extra.conn_timeout,
            banner_timeout=extra.conn_timeout,
            disabled_algorithms=extra.disabled_algorithms,
        )
        channel = client.get_transport().open_session(timeout=TIMEOUT_SECONDS)
        channel.settimeout(TIMEOUT_SECONDS)
        channel.invoke_subsystem("sftp")
        yield SFTPClient(channel)


def _read(variable: str) -> _Connection:
    text = os.environ.get(variable, "").strip()
    if not text:
        raise UsageError(f"Set {variable} to the SFTP Connection, as JSON or a URI.")
    # The messages leave the value out, as it holds a password.
    try:
        return _Connection.model_validate(json.loads(text) if text[0] == "{" else _from_uri(text))
    except ValidationError as error:
        field = ".".join(map(str, error.errors()[0]["loc"]))
        raise UsageError(f"{variable} has no valid {field}.") from None
    except ValueError:
        raise UsageError(f"{variable} is neither JSON nor a URI like sftp://user@host.") from None


def _from_uri(text: str) -> dict[str, Any]:
    uri = urlsplit(text)
    query = dict(parse_qsl(uri.query))
    return {
        "host": uri.hostname,
        "port": uri.port,
        "login": uri.username and unquote(uri.username),
        "password": uri.password and unquote(uri.password),
        "extra": query.get("__extra__", query),
    }


def _host_key(text: str, variable: str) -> paramiko.PKey:
    # As in Airflow, a key without its type is RSA.
    line = " ".join(text.split()) if " " in text.strip() else f"ssh-rsa {text.strip()}"
    with suppress(InvalidHostKey, paramiko.SSHException, ValueError):
        if entry := HostKeyEntry.from_line(f"host {line}"):
            return entry.key
    raise UsageError(f"The host_key in {variable} is not of the form 'ssh-ed25519 AAAA…'.")


def _private_key(extra: _Extra, variable: str) -> paramiko.PKey | None:
    text = extra.key_file.expanduser().read_text() if extra.key_file else extra.private_key
    if not text:
        return None
    for kind in (paramiko.Ed25519Key, paramiko.ECDSAKey, paramiko.RSAKey):
        with suppress(paramiko.SSHException, ValueError):
            return kind.from_private_key(io.StringIO(text), extra.private_key_passphrase)
    raise UsageError(f"The private key of {variable} cannot be read, or its passphrase is wrong.")
