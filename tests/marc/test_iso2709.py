import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.marc import iso2709
from sharedprint.marc.formats import binary, marcxml
from sharedprint.marc.packing import pack, unpack
from sharedprint.marc.record import Record, encode_field
from tests.support.marc_forms import as_pymarc
from tests.support.records import bib, record

text = st.text(st.characters(min_codepoint=0x20, max_codepoint=0xD7FF, include_characters="\r\n\t"))
control_fields = st.builds(
    lambda tag, data: pymarc.Field(f"00{tag}", data=data), st.integers(1, 9), text
)
data_fields = st.builds(
    pymarc.Field,
    st.integers(10, 999).map("{:03}".format) | st.just("CAT"),
    st.builds(pymarc.Indicators, st.sampled_from(" 019"), st.sampled_from(" 04")),
    st.lists(st.builds(pymarc.Subfield, st.sampled_from("abz38"), text), min_size=1, max_size=4),
)
records = st.lists(control_fields | data_fields, min_size=1, max_size=8).map(
    lambda fields: Record(
        "00000nas a2200000 a 4500", [f.tag for f in fields], [*map(encode_field, fields)]
    )
)


@given(records)
def test_writes_the_bytes_that_pymarc_writes(original):
    assert iso2709.write(original) == as_pymarc(original).as_marc()


@given(records)
def test_reads_the_fields_that_pymarc_reads(original):
    data = as_pymarc(original).as_marc()
    findings = []
    ours, theirs = binary.parse(data, findings), pymarc.Record(data)
    assert as_pymarc(ours).as_dict() == theirs.as_dict()
    assert not findings


@given(records)
def test_marcxml_and_packing_lose_nothing(original):
    for copy in (marcxml.parse(marcxml.write(original), []), unpack(pack(original))):
        assert iso2709.write(copy) == iso2709.write(original)


def test_the_longest_field_fits_and_one_more_byte_does_not():
    assert b"5009999" in iso2709.write(bib(1, "500    $a" + "x" * 9994))
    with pytest.raises(iso2709.TooLong, match="field 500 has 10,000 bytes"):
        iso2709.write(bib(1, "500    $a" + "x" * 9995))


def test_the_longest_record_fits_and_one_more_byte_does_not():
    longest = record("00000nas a2200000 a 4500", *["500    $a" + "x" * 9000] * 11, "501    $a")
    longest.values[-1] += b"x" * (99_999 - iso2709.size(longest))
    assert len(iso2709.write(longest)) == 99_999
    longest.values[-1] += b"x"
    with pytest.raises(iso2709.TooLong, match="100,000 bytes"):
        iso2709.write(longest)
