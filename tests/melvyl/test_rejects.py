import pymarc
import pytest

from sharedprint.melvyl.rejects import reject_marc
from tests.support.marc_forms import yaz_complaints
from tests.support.records import bib


def test_a_reject_is_its_record_and_a_997():
    result = pymarc.Record(reject_marc(bib(7), "no holdings", file="week.mrc", position=3))
    assert result["245"]["a"] == "Journal 7."
    assert str(result["997"]) == "=997  \\\\$ano holdings$bweek.mrc$c3$d7"


@pytest.mark.parametrize("record", [None, bib(7, "500    $a" + "x" * 10_000)])
def test_what_cannot_be_written_gets_a_valid_stand_in(tmp_path, record):
    data = reject_marc(record, "bad\x1d\n" * 9000, file="caf\udce9.mrc", record_id="7")
    (tmp_path / "rejects.mrc").write_bytes(data)
    result = pymarc.Record(data)
    assert (result["001"].data, result["997"]["e"]) == ("7", "stand-in")
    assert not yaz_complaints(tmp_path / "rejects.mrc")
