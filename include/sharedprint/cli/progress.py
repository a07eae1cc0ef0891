"""Show a person at a terminal that a long command is getting on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

REDRAW_SECONDS = 0.2


@contextmanager
def progress(description: str) -> Iterator[Callable[[int], None]]:
    """Yields `advance(records)`. The line is wiped at the end, and never reaches a log."""
    is_shown = sys.stderr.isatty()
    started = drawn = time.monotonic()
    total = width = 0

    def advance(records: int) -> None:
        nonlocal total, drawn, width
        total += records
        now = time.monotonic()
        if is_shown and (not width or now - drawn >= REDRAW_SECONDS):
            line = f"{description}: {total:,} records, {now - started:.0f} s"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            drawn, width = now, len(line)

    try:
        yield advance
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
