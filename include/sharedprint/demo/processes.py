"""Child processes that are sure to end, with all their descendants."""

import signal
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def free_port(preferred: int = 0) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", preferred))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def interruptible() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal like Ctrl-C. A second signal cannot cut the tidying."""

    def interrupt(*_: object) -> None:
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {number: signal.signal(number, interrupt) for number in _STOP_SIGNALS}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Processes:
    """Named children, each logging to a file, that stop when the `with` block ends."""

    def __init__(self, environment: Mapping[str, str], log_folder: Path) -> None:
        self._environment = environment
        self._log_folder = log_folder
        self._children: dict[str, subprocess.Popen[str]] = {}

    def __enter__(self) -> "Processes":
        self._keeper = subprocess.Popen(
            [sys.executable, "-m", "sharedprint.demo.keeper"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            text=True,
            start_new_session=True,
        )
        return self

    def __exit__(self, *_: object) -> None:
        for process in (self._keeper, *self._children.values()):
            with suppress(BrokenPipeError), process:
                pass  # closes its pipes and waits for it

    def log_path(self, name: str) -> Path:
        return self._log_folder / f"{name}.log"

    def start(
        self, name: str, command: Sequence[str], *, piped: bool = False
    ) -> subprocess.Popen[str]:
        self._log_folder.mkdir(parents=True, exist_ok=True)
        with self.log_path(name).open("a") as log:
            self._children[name] = subprocess.Popen(
                command,
                env=self._environment,
                stdin=subprocess.PIPE if piped else subprocess.DEVNULL,
                stdout=subprocess.PIPE if piped else log,
                stderr=log,
                text=True,
                # Ctrl-C reaches only us, and the session marks its descendants for the keeper.
                start_new_session=True,
            )
        print(self._children[name].pid, file=self._keeper.stdin, flush=True)
        return self._children[name]

    def pid(self, name: str) -> int:
        return self._children[name].pid

    def ended(self) -> list[str]:
        return [name for name, child in self._children.items() if child.poll() is not None]
