import sys

from sharedprint.cli.progress import progress


def test_a_terminal_sees_the_count_and_then_a_clean_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress("Reading") as advance:
        advance(1200)
    _, line, wiped, end = capsys.readouterr().err.split("\r")
    assert line.startswith("Reading: 1,200 records")
    assert (wiped, end) == (" " * len(line), "")


def test_a_log_sees_nothing(capsys):
    with progress("Reading") as advance:
        advance(1200)
    assert capsys.readouterr().err == ""
