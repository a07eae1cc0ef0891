"""A process that ends the sessions named on its standard input, once that input closes.

The input also closes when its parent is killed outright, so even then nothing is left running.
"""

import os
import sys
import time
from contextlib import suppress

import psutil

_GRACE_SECONDS = 10


def stop(sessions: set[int]) -> None:
    family = _family(sessions)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    _wait(family)
    family |= _family(sessions)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    _wait(family)


def _family(sessions: set[int]) -> set[psutil.Process]:
    """By session to find orphans, and by descent to find those that began their own."""
    family = set()
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if os.getsid(process.pid) in sessions:
                family |= {process, *process.children(recursive=True)}
    return family


def _wait(family: set[psutil.Process]) -> None:
    deadline = time.monotonic() + _GRACE_SECONDS
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


if __name__ == "__main__":
    stop({int(line) for line in sys.stdin})
