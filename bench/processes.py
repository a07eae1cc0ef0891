"""Time a command, and find the peak memory of it and its workers together."""

import os
import platform
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

# A sample takes processor time from the command that is being timed.
SAMPLE_SECONDS = 0.5

# They would point the commands at real data and real receivers.
_OWN_SETTINGS = ("SHAREDPRINT_HOME", "SHAREDPRINT_CONFIG", "SHAREDPRINT_WAREHOUSE_URL")


class Measured(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str
    processor_seconds: float


def measure(module: str, *arguments: object, warehouse_url: str = "") -> Measured:
    """Run `python -m module`. A failure ends the benchmark, since its time would mean nothing."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    print(" ".join(command[2:]), file=sys.stderr)
    environment = {name: value for name, value in os.environ.items() if name not in _OWN_SETTINGS}
    if warehouse_url:
        environment["SHAREDPRINT_WAREHOUSE_URL"] = warehouse_url
    peak, spent = 0, _spent_by_children()
    started = time.perf_counter()
    with (
        psutil.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
        ) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        ended = pool.submit(lambda: (process.communicate(), time.perf_counter()))
        # Often at first, so that a short command is sampled at all.
        while not wait([ended], min(SAMPLE_SECONDS, time.perf_counter() - started)).done:
            peak = max(peak, _memory(process))
    (output, errors), finished = ended.result()
    if process.returncode:
        sys.exit(f"The command exited with {process.returncode}:\n{output}{errors}")
    return Measured(finished - started, peak, output, _spent_by_children() - spent)


def _spent_by_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _memory(process: psutil.Process) -> int:
    """PSS counts a page that workers share once. Only Linux has it; elsewhere RSS overstates."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                total += member.memory_full_info().pss if psutil.LINUX else member.memory_info().rss
    return total


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(": ")[2]
    cores = len(os.sched_getaffinity(0)) if psutil.LINUX else os.cpu_count()
    return (
        f"{processor}, {cores} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB; "
        f"{platform.system()}; Python {platform.python_version()}"
    )
