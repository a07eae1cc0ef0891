"""A failing disk or a lack of memory is raised as such, wherever in a file it strikes."""

import errno
import gzip
import io
from pathlib import Path
from xml.parsers import expat

import pytest

from sharedprint.config.model import Source
from sharedprint.exports import read_export
from sharedprint.faults import raise_machine_fault
from sharedprint.spreadsheets import Sheet, write_workbook
from tests.support.marc_forms import as_iso, as_xml, tarred, zipped
from tests.support.records import bib

RECORDS = [bib(number) for number in range(1, 4)]


class FailingDisk(io.FileIO):
    """Raises `error` at the read that uses up `allowance`."""

    def __init__(self, path, allowance, error):
        super().__init__(path)
        self._allowance, self._error = allowance, error

    def readinto(self, buffer):
        if next(self._allowance, None) is None:
            raise self._error
        return super().readinto(buffer)


def sample(folder, name):
    path = folder / name
    if name.endswith(".xlsx"):
        write_workbook(path, [Sheet("Main", ["id", "oclc", "holdings"], [["1", "12", "v.1"]])])
    else:
        forms = {
            "in.mrc": as_iso(RECORDS),
            "in.gz": gzip.compress(as_xml(RECORDS)),
            "in.tar": tarred({"a.xml": as_xml(RECORDS)}),
            "in.zip": zipped({"a.mrc": as_iso(RECORDS)}),
            "in.csv": b"id,oclc,holdings\n1,12,v.1\n",
        }
        path.write_bytes(forms[name])
    return path


@pytest.mark.parametrize("error", [OSError(errno.EIO, "Input/output error"), MemoryError()])
@pytest.mark.parametrize("name", ["in.mrc", "in.gz", "in.tar", "in.zip", "in.csv", "in.xlsx"])
def test_no_read_that_fails_is_blamed_on_the_file(tmp_path, monkeypatch, name, error):
    path = sample(tmp_path, name)
    allowance = iter(())

    def open_on_failing_disk(self, mode="r", encoding=None, errors=None):
        stream = io.BufferedReader(FailingDisk(self, allowance, error))
        return stream if "b" in mode else io.TextIOWrapper(stream, encoding, errors)

    monkeypatch.setattr(Path, "open", open_on_failing_disk)
    for sound_reads in range(500):
        allowance = iter(range(sound_reads))
        try:
            chunks = read_export(path, Source(any_org_code=True))
            entries = [entry for chunk in chunks for entry in chunk.entries()]
        except type(error):
            continue
        assert sound_reads and entries and all(entry.record for entry in entries)
        return
    pytest.fail("The file was never read to its end.")


def test_expats_lack_of_memory_is_not_bad_xml():
    with pytest.raises(expat.ExpatError) as caught:
        expat.ParserCreate().Parse("<a", True)
    raise_machine_fault(caught.value)
    caught.value.code = expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]
    with pytest.raises(MemoryError):
        raise_machine_fault(caught.value)
