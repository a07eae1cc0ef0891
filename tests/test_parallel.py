import multiprocessing
import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from filelock import FileLock

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.parallel import ordered_map, side_process


@pytest.fixture(autouse=True)
def three_workers(monkeypatch):
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "3")


def slow_at_first(number):
    time.sleep(0.1 if number == 0 else 0)
    return number, os.getpid()


def pids(count):
    return {pid for _, pid in ordered_map(slow_at_first, range(count))}


def test_results_keep_their_order_and_come_from_workers():
    results = list(ordered_map(slow_at_first, range(40)))
    assert [number for number, _ in results] == list(range(40))
    assert len({pid for _, pid in results} - {os.getpid()}) == 3


def test_items_are_read_only_a_little_ahead_and_workers_end_with_the_iterator():
    items = iter(range(1000))
    results = ordered_map(slow_at_first, items)
    _, worker = next(results)
    results.close()
    assert next(items) < 10
    assert not psutil.pid_exists(worker)


def test_large_items_and_results_do_not_deadlock():
    assert list(ordered_map(bytes.upper, [b"a" * 3_000_000] * 8)) == [b"A" * 3_000_000] * 8


def test_few_items_one_worker_or_a_daemon_stay_in_process(monkeypatch):
    assert pids(3) == {os.getpid()}
    with monkeypatch.context() as patch:
        patch.setattr(multiprocessing.current_process(), "daemon", True)
        assert pids(9) == {os.getpid()}
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "1")
    assert pids(9) == {os.getpid()}


def test_a_workers_exception_is_raised_in_its_turn():
    results = ordered_map(int, ["1", "2", "x", "4", "5"])
    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError, match="'x'"):
        next(results)


def test_a_dead_worker_is_an_error_not_a_hang():
    with pytest.raises(SharedPrintError, match="ended unexpectedly"):
        list(ordered_map(os._exit, [1] * 9))


def test_a_wrong_worker_count_is_refused(monkeypatch):
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "many")
    with pytest.raises(UsageError, match="SHAREDPRINT_WORKERS"):
        pids(9)


def prepare():
    os.environ["PREPARED_IN"] = str(os.getpid())


def total_and_place(numbers):
    return sum(numbers), os.getpid(), os.environ.get("PREPARED_IN")


def test_a_side_process_prepares_once_takes_several_feeds_and_ends():
    with side_process(prepare, is_worthwhile=True) as feed:
        total, pid, prepared_in = feed(total_and_place, iter(range(1000)))
        assert feed(total_and_place, iter([])) == (0, pid, prepared_in)
    assert (total, prepared_in) == (499_500, str(pid))
    assert not psutil.pid_exists(pid)


@pytest.mark.parametrize(("workers", "is_worthwhile"), [("1", True), ("3", False)])
def test_without_a_side_process_the_work_is_done_here(monkeypatch, workers, is_worthwhile):
    monkeypatch.setenv("SHAREDPRINT_WORKERS", workers)
    with side_process(prepare, is_worthwhile=is_worthwhile) as feed:
        assert feed(total_and_place, iter([1, 2])) == (3, os.getpid(), None)


def test_a_fault_early_in_a_long_feed_is_raised_and_the_next_feed_is_whole():
    with side_process(int, is_worthwhile=True) as feed:
        with pytest.raises(TypeError, match="bytes"):
            feed(sum, iter([b"a" * 3_000_000] * 4))
        assert feed(sum, iter([1, 2])) == 3


def test_a_dead_side_process_is_an_error_not_a_hang():
    with (
        side_process(partial(os._exit, 1), is_worthwhile=True) as feed,
        pytest.raises(SharedPrintError, match="ended unexpectedly"),
    ):
        feed(sum, iter([1, 2]))


PARENT = """
import sys, time
from filelock import FileLock
from sharedprint.parallel import ordered_map
with FileLock(sys.argv[1]):
    for _ in ordered_map(time.sleep, [0.1, 0.1, 0.1, 60, 60, 60]):
        print(flush=True)
"""


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_killed_parent_leaves_neither_lock_nor_workers(tmp_path):
    lock = tmp_path / "lock"
    with subprocess.Popen([sys.executable, "-c", PARENT, lock], stdout=subprocess.PIPE) as parent:
        for _ in range(3):
            parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    with FileLock(lock, timeout=0):
        deadline = time.monotonic() + 10
        while any(map(is_running, workers)) and time.monotonic() < deadline:
            time.sleep(0.05)
    assert [is_running(worker) for worker in workers] == [False] * 3
