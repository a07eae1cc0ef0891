"""Find an Airflow Connection from outside Airflow, for the commands."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from sharedprint.errors import UsageError
from sharedprint.transfer.login import log_in
from sharedprint.transfer.session import SFTPClient


@contextmanager
def connect_from_environment(connection_id: str) -> Iterator[SFTPClient]:
    """From the variable AIRFLOW_CONN_<ID>, or else from the Airflow that AIRFLOW_HOME names."""
    name = f"AIRFLOW_CONN_{connection_id.upper()}"
    if text := os.environ.get(name, "").strip():
        fields = _from_text(name, text)
    elif fields := _from_airflow(connection_id):
        name = f"Airflow's Connection {connection_id}"
    else:
        raise UsageError(
            f"Set {name} to the SFTP Connection, as JSON or a URI;"
            f" or set AIRFLOW_HOME to an Airflow that has the Connection {connection_id}."
        )
    with log_in(name, fields) as sftp:
        yield sftp


def _from_text(variable: str, text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(text)) if text[0] == "{" else _from_uri(text)
    except ValueError:
        # The value is left out of the message, as it holds a password.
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


def _from_airflow(connection_id: str) -> dict[str, Any]:
    """Only Airflow's own command knows its database and its secrets backends."""
    home = os.environ.get("AIRFLOW_HOME")
    if not (home and Path(home).is_dir() and find_spec("airflow")):
        return {}
    command = [sys.executable, "-m", "airflow", "connections", "get", "-o", "json", connection_id]
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    for line in answer.stdout.splitlines():
        with suppress(ValueError, LookupError, TypeError):
            [found] = json.loads(line)
            return _from_uri(found["get_uri"])
    return {}
