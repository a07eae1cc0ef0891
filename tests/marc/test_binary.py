import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.marc import iso2709
from sharedprint.marc.formats import binary, directory
from sharedprint.marc.packing import pack
from tests.support.marc_forms import as_iso, as_pymarc, codes, lines, read_bytes, written
from tests.support.records import bib

FIRST, MIDDLE, LAST = (iso2709.write(bib(number)) for number in (1, 2, 3))
CLEAN = FIRST + MIDDLE + LAST


def patched(at, new):
    return MIDDLE[:at] + new + MIDDLE[at + len(new) :]


@pytest.mark.parametrize(
    ("middle", "code"),
    [
        (b"\r\n" + MIDDLE + b"\r\n", "marc-padding"),
        (b"\x00" * 700 + MIDDLE, "marc-padding"),
        (MIDDLE + b"\x1d", "marc-padding"),
        (patched(0, b"00010"), "marc-length-wrong"),
        (patched(0, b"99999"), "marc-length-wrong"),
        (patched(0, b"     "), "marc-length-wrong"),
        (patched(0, b"00000"), "marc-length-wrong"),
        (patched(0, b"%05d" % len(MIDDLE + LAST)), "marc-length-wrong"),
        (MIDDLE[:-1], "marc-length-wrong"),
        (MIDDLE[:-1] + b"\n", "marc-length-wrong"),
        (MIDDLE[:-2] + b"\x1d", "marc-directory-wrong"),
        (patched(12, b"00030"), "marc-directory-wrong"),
        (patched(27, b"0099"), "marc-directory-wrong"),
        (patched(43, b"abcde"), "marc-directory-wrong"),
        (patched(22, b"\x92"), "marc-leader-mended"),
        (MIDDLE.replace(b"Journal", b"Jour\x0bnal"), "marc-control-character"),
        (MIDDLE.replace(b"Journal", b"Jour\x1dnal"), "marc-control-character"),
        (MIDDLE.replace(b"caumr p", b"caumr\x00p"), "marc-control-character"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_gives_the_clean_result_with_a_finding(tmp_path, middle, code):
    entries = read_bytes(tmp_path, FIRST + middle + LAST)
    assert (len(entries), written(entries)) == (3, CLEAN)
    assert code in codes(entries)


@pytest.mark.parametrize("stray", [b"\x1d", b"\x1e", b"\x1f"])
def test_a_stray_delimiter_that_the_lengths_count(tmp_path, stray):
    record = bib(2)
    record.values[0] = stray + b"2"
    record.values[-1] = record.values[-1].replace(b"nal", stray.strip(b"\x1f") + b"nal")
    entries = read_bytes(tmp_path, FIRST + as_iso([record]) + LAST)
    assert (len(entries), written(entries)) == (3, CLEAN)


@pytest.mark.parametrize(
    ("middle", "reason"),
    [
        (MIDDLE[:150], "cut short"),
        (MIDDLE[:-6] + b"\x1d", "cut short"),
        (MIDDLE[:36] + MIDDLE[48:].replace(b"\x1eCLU", b"\x1eCLU!"), "lists 5 fields"),
        (patched(36, b"0?3"), "tag '0?3'"),
        (b"export finished\x1d", "no leader"),
    ],
)
def test_what_cannot_be_mended_keeps_its_bytes_and_names_the_cause(tmp_path, middle, reason):
    first, bad, last = read_bytes(tmp_path, FIRST + middle + LAST)
    assert written([first, last]) == FIRST + LAST
    assert (bad.record, bad.raw, bad.position) == (None, middle, 2)
    assert reason in bad.reason


def test_fields_follow_the_directory_not_the_data(tmp_path):
    swapped = MIDDLE[:24] + MIDDLE[36:48] + MIDDLE[24:36] + MIDDLE[48:]
    (entry,) = read_bytes(tmp_path, swapped)
    assert lines(entry.record)[:2] == ["003 CLU", "001 2"]
    assert not entry.findings


@pytest.mark.parametrize("notes", [["x" * 12_000], ["x" * 9000] * 15])
def test_oversize_records_as_pymarc_writes_them_are_recovered(tmp_path, notes):
    big = bib(2, *[f"500    $a{note}" for note in notes], "650  0 $aEnd")
    entries = read_bytes(tmp_path, FIRST + as_pymarc(big).as_marc() + LAST)
    assert [entry.record_id for entry in entries] == ["1", "2", "3"]
    assert lines(entries[1].record) == lines(big)


@pytest.mark.parametrize(
    ("value", "mended"),
    [
        (b"\x1faNote", "   $aNote"),
        (b"1\x1faNote", "1  $aNote"),
        (b"10Note", "10 $aNote"),
        (b"Note", "   $aNote"),
        (b"", "   "),
    ],
)
def test_missing_indicators_and_codes_are_supplied(tmp_path, value, mended):
    record = bib(1, "500    $a")
    record.values[-1] = value
    entries = read_bytes(tmp_path, as_iso([record]))
    assert lines(entries[0].record)[-1] == f"500 {mended}"
    assert codes(entries) == {"marc-field-malformed"}


def test_line_ends_and_del_stay_for_convert_to_judge(tmp_path):
    data = as_iso([bib(1, "500    $aone\r\ntwo\x7f")])
    assert written(read_bytes(tmp_path, data)) == data


DAMAGE = [b"0", b"7", b" ", b"a", b"{", b"\x1b", b"\x1d", b"\x1e", b"\x1f", "\x1fā".encode()]


@given(st.lists(st.tuples(st.integers(0, 999), st.sampled_from(DAMAGE)), max_size=2))
def test_the_quick_ways_to_parse_agree_with_the_careful_ones(changes):
    frame = bytearray(as_iso([bib(1, "500    $aÉtudes$bxu0654}")]))
    for at, data in changes:
        at %= len(frame) - len(data)
        frame[at : at + len(data)] = data
    frame, findings = bytes(frame), []
    if quick := binary._parse_sound(frame):
        careful = binary._parse_with_repairs(frame, findings)
        assert pack(quick) == pack(careful)
        assert {each.code for each in findings} <= {"marc-encoding-mislabelled"}
    head, _, body = frame[:-1].partition(b"\x1e")
    if fields := directory._as_written(head.decode("latin-1"), body):
        assert fields == directory._by_directory(head[24:].decode("latin-1"), body, [])
