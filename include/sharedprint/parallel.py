"""Spread work over the machine's cores, with results in order and memory bounded.

The standard pools will not do: their workers outlive a killed parent, keep its locks, and are
fed by threads that a busy parent starves.
"""

import gc
import multiprocessing
import operator
import os
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar

from sharedprint.errors import SharedPrintError, UsageError

Item = TypeVar("Item")
Result = TypeVar("Result")
# Called with the number of records that have just been done.
Progress = Callable[[int], None]
# Calls a function with an iterator of items, none of them None, and gives its result.
Feed = Callable[[Callable[[Iterator[Any]], Any], Iterator[Any]], Any]

# Fewer items are done before workers would have started.
MIN_ITEMS = 4
# Each worker costs memory, and beyond this a parent that writes to a database cannot feed them.
MAX_DEFAULT_WORKERS = 4

_FORKS = sys.platform == "linux"


def ordered_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map`, on all cores. `items` is read in the calling thread, a few ahead of the results."""
    count = _worker_count()
    items = iter(items)
    first = list(islice(items, MIN_ITEMS if count > 1 else 0))
    workers: dict[Connection, BaseProcess] = {}
    try:
        if len(first) == MIN_ITEMS:
            # Where the system allows no more processes, those that did start will do.
            with suppress(OSError):
                workers.update(_start(partial(_map_items, function)) for _ in range(count))
        items = chain(first, items)
        yield from _share(items, list(workers)) if workers else map(function, items)
    finally:
        _stop(workers)


@contextmanager
def side_process(prepare: Callable[[], object], *, is_worthwhile: bool) -> Iterator[Feed]:
    """Run a slow `prepare` on another core, while this one goes on. Then feed work to it there.

    Where no process is started, `prepare` is skipped and the work is done here.
    """
    workers: dict[Connection, BaseProcess] = {}
    try:
        if is_worthwhile and _worker_count() > 1:
            with suppress(OSError):
                workers.update([_start(partial(_take_feeds, prepare))])
        yield partial(_feed, next(iter(workers))) if workers else operator.call
    finally:
        _stop(workers)


def _worker_count() -> int:
    chosen = os.environ.get("SHAREDPRINT_WORKERS", "").strip()
    if chosen and not chosen.isdecimal():
        raise UsageError(f"SHAREDPRINT_WORKERS must be a whole number, not {chosen!r}.")
    if multiprocessing.current_process().daemon:
        return 1
    if chosen:
        return int(chosen)
    cores = len(os.sched_getaffinity(0)) if _FORKS else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_WORKERS)


def _start(work: Callable[[Connection], None]) -> tuple[Connection, BaseProcess]:
    ours, theirs = multiprocessing.Pipe()
    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    process = context.Process(target=_serve, args=(work, theirs, os.getpid()), daemon=True)
    with theirs:
        process.start()
    return ours, process


def _stop(workers: dict[Connection, BaseProcess]) -> None:
    for connection, process in workers.items():
        process.kill()
        process.join()
        connection.close()


def _share(items: Iterator[Any], idle: list[Connection]) -> Iterator[Any]:
    """A worker has one item at a time, so neither end of a pipe can block the other."""
    look_ahead = 2 * len(idle)
    busy: dict[Any, int] = {}
    done: dict[int, tuple[Any, Exception | None]] = {}
    numbered = enumerate(items)
    upcoming = next(numbered, None)
    due = 0
    while upcoming or busy or done:
        for connection in wait(list(busy), timeout=0 if due in done or not busy else None):
            done[busy.pop(connection)] = _talk(connection.recv)  # type: ignore[union-attr]
            idle.append(connection)  # type: ignore[arg-type]
        while upcoming and idle and upcoming[0] < due + look_ahead:
            busy[idle[-1]] = upcoming[0]
            _talk(idle.pop().send, upcoming[1])
            upcoming = next(numbered, None)
        if due in done:
            result, error = done.pop(due)
            if error:
                raise error
            due += 1
            yield result


def _feed(connection: Connection, function: Callable[[Any], Any], items: Iterator[Any]) -> Any:
    for message in chain([function], items, [None]):
        _talk(connection.send, message)
    result, error = _talk(connection.recv)
    if error:
        raise error
    return result


def _talk(action: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return action(*arguments)
    except (EOFError, OSError):
        raise SharedPrintError(
            "A worker process ended unexpectedly; if memory is short, lower SHAREDPRINT_WORKERS."
        ) from None


def _serve(work: Callable[[Connection], None], connection: Connection, parent: int) -> None:
    # The parent's objects must never be finalised here: that could close its connections.
    gc.freeze()
    # Records make many short-lived lists and no cycles, so frequent collection is wasted.
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if _FORKS:
        _release_files(keep={1, 2, connection.fileno()})
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    with suppress(EOFError, ConnectionError):
        work(connection)


def _map_items(function: Callable[[Any], Any], connection: Connection) -> None:
    while True:
        connection.send(_attempt(function, connection.recv()))


def _take_feeds(prepare: Callable[[], object], connection: Connection) -> None:
    # The work will meet the same fault, and can report it.
    with suppress(Exception):
        prepare()
    while True:
        function, items = connection.recv(), iter(connection.recv, None)
        outcome = _attempt(function, items)
        # The parent does not listen until it has sent all the items.
        deque(items, maxlen=0)
        connection.send(outcome)


def _attempt(function: Callable[[Any], Any], item: Any) -> tuple[Any, Exception | None]:
    try:
        return function(item), None
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return None, error


def _release_files(keep: set[int]) -> None:
    """Let go of inherited locks and sockets. Their numbers stay taken, so none is used twice."""
    inherited = {int(entry.name) for entry in Path("/proc/self/fd").iterdir()}
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in inherited - keep - {nothing}:
        os.dup2(nothing, descriptor)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
