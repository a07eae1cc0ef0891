"""Open an SFTP session, and put whatever goes wrong with one into a sentence."""

import socket
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

import paramiko
from paramiko import SFTPClient
from paramiko.ssh_exception import NoValidConnectionsError

from sharedprint.errors import SharedPrintError, UsageError

__all__ = [
    "TIMEOUT_SECONDS",
    "Connect",
    "Denied",
    "MissingPath",
    "SFTPClient",
    "explained",
    "open_session",
]

# Given a Connection id. The DAGs look it up in Airflow, and the commands in the environment.
Connect = Callable[[str], AbstractContextManager[SFTPClient]]

# How long a server may stay silent. Without it, paramiko waits for ever.
TIMEOUT_SECONDS = 120.0

_FAILURES = (OSError, EOFError, paramiko.SSHException, paramiko.SFTPError)


class MissingPath(SharedPrintError):
    """The server has no such file or folder."""


class Denied(SharedPrintError):
    """The server withholds one file or folder. The session is still good."""


@contextmanager
def open_session(connect: Connect, connection_id: str) -> Iterator[SFTPClient]:
    stack = ExitStack()
    try:
        sftp = stack.enter_context(connect(connection_id))
    except _FAILURES as error:
        raise _not_connected(connection_id, error) from None
    try:
        sftp.get_channel().settimeout(TIMEOUT_SECONDS)
        yield sftp
    finally:
        # Hanging up on a dead connection must not hide the result, good or bad.
        with suppress(*_FAILURES):
            stack.close()


@contextmanager
def open_remote(sftp: SFTPClient, path: str, mode: str) -> Iterator[paramiko.SFTPFile]:
    """Like `sftp.open`, but a server that has gone silent is not waited for again at the close."""
    with sftp.open(path, mode, bufsize=0) as remote:
        try:
            yield remote
        except TimeoutError:
            sftp.close()
            raise


@contextmanager
def explained(failure: str) -> Iterator[None]:
    """Complete `failure`, such as "Could not list ucla", with the cause of a remote error."""
    try:
        yield
    except FileNotFoundError:
        raise MissingPath(f"{failure}: the SFTP server has no such file or folder.") from None
    except PermissionError:
        raise Denied(f"{failure}: permission was denied.") from None
    except _FAILURES as error:
        raise SharedPrintError(f"{failure}: {_cause(error)}.") from None


def _not_connected(connection_id: str, error: Exception) -> SharedPrintError:
    failure = f"Could not connect through {connection_id}"
    if isinstance(error, paramiko.BadHostKeyException):
        return UsageError(
            f"{failure}: {error.hostname} showed the host key {error.key.fingerprint}, "
            "which is not the expected one."
        )
    if "not found in known_hosts" in str(error):
        return UsageError(
            f"{failure}: the server's host key is not known; "
            "put it in the Connection's host_key extra."
        )
    # paramiko reports a login that was cut off or timed out as a failed one.
    was_cut_off = any(word in str(error) for word in ("timeout", "transport shut down"))
    if isinstance(error, paramiko.AuthenticationException) and not was_cut_off:
        return UsageError(f"{failure}: the server refused the login.")
    if isinstance(error, FileNotFoundError):
        return UsageError(f"{failure}: the key file {error.filename} does not exist.")
    return SharedPrintError(f"{failure}: {_cause(error)}.")


def _cause(error: Exception) -> str:
    text = " ".join(str(error).split()).rstrip(".: ")
    if isinstance(error, NoValidConnectionsError):
        host, port, *_ = next(iter(error.errors))
        return f"{host} refused the connection on port {port}"
    if isinstance(error, socket.gaierror):
        return "the host name is not known"
    if isinstance(error, TimeoutError):
        return "the server did not answer in time"
    if isinstance(error, EOFError | ConnectionError) or text.endswith(("dropped", "is closed")):
        return "the connection was dropped"
    # SFTP version 3 has one status for a full disk, a quota and most else.
    return "the server reported a failure, such as a full disk" if text == "Failure" else text
