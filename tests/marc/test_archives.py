import bz2
import gzip
import lzma

import pytest

from sharedprint.errors import SharedPrintError
from sharedprint.marc import archives
from tests.support.marc_forms import as_iso, as_xml, read_bytes, tarred, written, zipped
from tests.support.records import bib

BIBS = [bib(number) for number in range(300)]
CLEAN = as_iso(BIBS)


def tar_gz(files):
    return gzip.compress(tarred(files))


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a": data}),
    "tar": lambda data: tarred({"a": data}),
    "tar.gz": lambda data: tar_gz({"a": data}),
    "gzip in zip": lambda data: zipped({"a": gzip.compress(data)}),
}


@pytest.mark.parametrize("kind", PACKERS)
def test_archives_are_told_by_content(tmp_path, kind):
    entries = read_bytes(tmp_path, PACKERS[kind](CLEAN))
    assert (len(entries), written(entries)) == (300, CLEAN)


@pytest.mark.parametrize("kind", PACKERS)
def test_an_archive_cut_short_keeps_what_came_before(tmp_path, kind):
    data = PACKERS[kind](CLEAN)
    *whole, last = read_bytes(tmp_path, data[: len(data) // 2])
    assert last.is_truncated
    assert "archive" in last.reason
    assert all(entry.record for entry in whole[:-1])
    assert CLEAN.startswith(written(whole))
    assert len(whole) > 100 or kind not in ("gzip", "tar", "tar.gz")


def test_a_tar_cut_between_members_is_truncated(tmp_path):
    entries = read_bytes(tmp_path, tarred({"a": as_iso(BIBS[:1]), "b": CLEAN})[:1024])
    assert [entry.is_truncated for entry in entries] == [False, True]


def test_a_wrong_checksum_is_reported(tmp_path):
    data = tar_gz({"a": CLEAN})
    assert "CRC" in read_bytes(tmp_path, data[:-8] + b"\0\0\0\0" + data[-4:])[-1].reason


@pytest.mark.parametrize("pack", [zipped, tar_gz])
def test_members_each_have_their_own_form_and_fate(tmp_path, pack):
    files = {
        "week/a.mrc": as_iso(BIBS[:2]),
        "__MACOSX/week/._a.mrc": b"\0\5\26\7",
        "empty": b"",
        "notes.txt": b"Sent on Monday",
        "../outside.mrc": as_iso(BIBS[:1]),
        "b.xml": as_xml(BIBS[2:3]),
    }
    entries = read_bytes(tmp_path, pack(files))
    assert [(entry.position, entry.member, bool(entry.record)) for entry in entries] == [
        (1, "week/a.mrc", True),
        (2, "week/a.mrc", True),
        (3, "notes.txt", False),
        (4, "../outside.mrc", False),
        (5, "b.xml", True),
    ]


@pytest.mark.parametrize("kind", ["gzip", "zip", "tar.gz"])
def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED", 1 << 20)
    with pytest.raises(SharedPrintError, match="unpacks to more than"):
        read_bytes(tmp_path, PACKERS[kind](bytes(16 << 20)))


def test_nesting_stops_at_the_limit(tmp_path):
    data = CLEAN
    for _ in range(archives.MAX_DEPTH + 1):
        data = gzip.compress(data)
    (entry,) = read_bytes(tmp_path, data)
    assert "nested" in entry.reason
