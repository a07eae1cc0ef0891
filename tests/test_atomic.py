import multiprocessing
import os
import signal

from sharedprint.atomic import atomic_file


def write_and_die(path):
    with atomic_file(path) as stream:
        stream.write(b"half")
        os.kill(os.getpid(), signal.SIGKILL)


def test_a_retry_removes_what_a_killed_writer_left(tmp_path):
    path = tmp_path / "report.html"
    writer = multiprocessing.get_context("fork").Process(target=write_and_die, args=(path,))
    writer.start()
    writer.join()
    assert [each.suffix for each in tmp_path.iterdir()] == [".partial"]
    with atomic_file(path) as stream:
        stream.write(b"whole")
    assert list(tmp_path.iterdir()) == [path]


def test_a_writer_that_is_alive_is_left_alone(tmp_path):
    path = tmp_path / "report.html"
    with atomic_file(path) as first:
        first.write(b"first")
        with atomic_file(path) as second:
            second.write(b"second")
    assert path.read_bytes() == b"first"
