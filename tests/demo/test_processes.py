import signal
import subprocess
import sys
import time

import psutil
import pytest

from sharedprint.demo.keeper import is_alive

# A child, one of its own in another session, and one that it has orphaned.
PARENT = """
import os, pathlib, signal, sys
from sharedprint.demo.processes import Processes, interruptible
CHILD = '''
import os, subprocess, time
apart = subprocess.Popen(["sleep", "120"], start_new_session=True)
orphan = subprocess.check_output(["sh", "-c", "sleep 120 >/dev/null & echo $!"], text=True)
print(os.getpid(), apart.pid, orphan.strip(), flush=True)
time.sleep(120)
'''
with interruptible(), Processes(os.environ, pathlib.Path()) as processes:
    child = processes.start("child", [sys.executable, "-c", CHILD], piped=True)
    print(child.stdout.readline(), flush=True)
    while True:
        signal.pause()
"""


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_no_descendant_outlives_its_parent(tmp_path, how):
    command = [sys.executable, "-c", PARENT]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as parent:
        family = [psutil.Process(int(pid)) for pid in parent.stdout.readline().split()]
        parent.send_signal(how)
    deadline = time.monotonic() + (30 if how == signal.SIGKILL else 0)
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert list(map(is_alive, family)) == [False] * 3
