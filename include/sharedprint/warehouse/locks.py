"""Wait for a lock in short turns, so that the wait can be logged, refused or ended by Ctrl-C."""

import logging
import time
from collections.abc import Callable

from sqlalchemy import Connection, text

from sharedprint.errors import Busy

log = logging.getLogger(__name__)

# Most holders are done sooner, and are not worth a word.
PATIENCE_SECONDS = 2


def take(name: str, attempt: Callable[[], bool], wait: bool) -> None:
    """Repeat `attempt` until it gets the lock; or, without `wait`, give up with `Busy`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not attempt():
        if time.monotonic() >= deadline:
            if not wait:
                raise Busy(f'Another step holds the lock "{name}".')
            log.warning('Waiting for another step, which holds the lock "%s".', name)
            deadline = float("inf")
        time.sleep(0.05)


def take_advisory(connection: Connection, name: str, *, shared: bool = False) -> None:
    """A PostgreSQL lock that ends with the transaction, or with its process."""
    wait = connection.get_execution_options()["wait"]
    take(name, lambda: try_advisory(connection, name, shared=shared), wait)


def try_advisory(connection: Connection, name: str, *, shared: bool = False) -> bool:
    function = "pg_try_advisory_xact_lock_shared" if shared else "pg_try_advisory_xact_lock"
    statement = text(f"SELECT {function}(hashtextextended(:name, 0))")
    return bool(connection.scalar(statement, {"name": f"sharedprint {name}"}))
