import pickle
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.marc import archives, reading
from sharedprint.marc.entry import NOT_MARC
from sharedprint.marc.formats import framing
from sharedprint.marc.reading import read_chunks, read_file
from tests.support.marc_forms import (
    FORMS,
    as_iso,
    as_json_array,
    as_json_lines,
    as_mrk,
    as_xml,
    read_bytes,
    written,
    yaz_complaints,
)
from tests.support.records import bib, holdings

RECORDS = [bib(1, title='Société "A" & <B>, {c}'), holdings(11, 1), bib(2, title="Revue")]
CLEAN = as_iso(RECORDS)
TEXT_FORMS = [as_xml, as_mrk, as_json_lines, as_json_array]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike_down_to_the_leader(tmp_path, form):
    entries = read_bytes(tmp_path, form(RECORDS))
    assert written(entries) == CLEAN
    assert [(e.position, e.record_id, *e.findings) for e in entries] == [
        (1, "1"),
        (2, "11"),
        (3, "2"),
    ]
    assert entries[0].record.leader.encode() == CLEAN[:24]


@pytest.mark.parametrize("form", TEXT_FORMS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n"])
def test_text_as_windows_saves_it(tmp_path, form, encoding, line_end):
    text = form(RECORDS).decode().replace("\n", line_end) + "\x1a"
    entries = read_bytes(tmp_path, text.encode(encoding))
    assert (len(entries), written(entries)) == (3, CLEAN)


@pytest.mark.parametrize("form", FORMS)
def test_two_files_joined_read_as_both(tmp_path, form):
    entries = read_bytes(tmp_path, (b"\xef\xbb\xbf" + form(RECORDS)) * 2)
    assert (len(entries), written(entries)) == (6, CLEAN * 2)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("block", [600, 777])
def test_chunks_survive_pickling_wherever_blocks_end(tmp_path, monkeypatch, form, block):
    monkeypatch.setattr(archives, "BLOCK", block)
    monkeypatch.setattr(reading, "CHUNK_BYTES", 2000)
    path = tmp_path / "input"
    path.write_bytes(form(RECORDS * 20))
    chunks = [pickle.loads(pickle.dumps(chunk)) for chunk in read_chunks(path)]
    entries = [entry for chunk in chunks for entry in chunk.entries()]
    assert len(chunks) > 3
    assert [entry.position for entry in entries] == list(range(1, 61))
    assert written(entries) == CLEAN * 20


@pytest.mark.parametrize("form", [as_iso, as_xml, as_json_lines, as_json_array])
def test_a_file_cut_short_keeps_its_whole_records(tmp_path, form):
    data = form(RECORDS)
    *whole, last = read_bytes(tmp_path, data[: data.index(b"Revue")])
    assert written(whole) == as_iso(RECORDS[:2])
    assert (last.record, last.is_truncated, last.record_id) == (None, True, "2")
    assert last.raw.endswith(data[: data.index(b"Revue")][-20:])


@pytest.mark.parametrize(("form", "ending"), [(as_xml, b"</collection>"), (as_json_array, b"]")])
def test_a_document_cut_between_records_is_truncated_too(tmp_path, form, ending):
    entries = read_bytes(tmp_path, form(RECORDS).rpartition(ending)[0])
    assert written(entries) == CLEAN
    assert [entry.is_truncated for entry in entries] == [False, False, False, True]


@pytest.mark.parametrize(
    "data", [b"", b"\r\n\x1a", b"\xef\xbb\xbf", b"[ ]\n", b"<collection/>", as_xml([])]
)
def test_an_empty_file_yields_nothing(tmp_path, data):
    assert read_bytes(tmp_path, data) == []


@pytest.mark.parametrize(
    "data",
    [
        b"id,title\n1,A\n",
        b"<html><p>503</html>",
        b"<collection><r><l/></r></collection>",
        b'{"error": 1}',
        bytes(range(256)) * 9,
    ],
)
def test_what_is_not_marc_is_one_unreadable_entry(tmp_path, data):
    (entry,) = read_bytes(tmp_path, data)
    assert (entry.record, entry.reason, entry.raw) == (None, NOT_MARC, data)


@pytest.mark.parametrize("form", FORMS)
def test_a_record_past_the_limit_costs_only_itself(tmp_path, monkeypatch, form):
    monkeypatch.setattr(archives, "BLOCK", 1000)
    monkeypatch.setattr(framing, "MAX_FRAME", 5000)
    first, huge, last = read_bytes(
        tmp_path, form([bib(1), bib(2, "500    $a" + "x" * 9000), bib(3)])
    )
    assert written([first, last]) == as_iso([bib(1), bib(3)])
    assert "limit" in huge.reason
    assert huge.record_id == "2"


damage = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 30),
        st.binary(max_size=4) | st.sampled_from([bytes([b]) for b in b'\x1b\x1d\x1e\x1f\0<&"{$\n']),
    ),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize("form", FORMS)
def test_damage_inside_a_record_never_costs_its_neighbours(tmp_path, form):
    first, last = bib(1), bib(3)
    data = form([first, bib(2, "500    $aÉté", "650  0 $aEnd"), last])
    start, end = len(form([first])) + 5, data.index(b"End")
    outputs = []

    @settings(max_examples=150)
    @given(damage)
    def check(edits):
        middle = data[start:end]
        for place, removed, inserted in edits:
            at = int(place * len(middle))
            middle = middle[:at] + inserted + middle[at + removed :]
        entries = read_bytes(tmp_path, data[:start] + middle + data[end:])
        assert written([entries[0], entries[-1]]) == as_iso([first, last])
        assert len(entries) >= 3
        for record in (entry.record for entry in entries if entry.record):
            assert re.fullmatch(r"[ -~]{24}(\w{3})+", record.leader + "".join(record.tags), re.A)
            assert not re.search("[\0\x1b\x1d\x1e]", b"".join(record.values).decode())
        assert all(entry.reason for entry in entries if not entry.record)
        outputs.append(written(entries))

    check()
    (tmp_path / "all.mrc").write_bytes(b"".join(outputs))
    assert not yaz_complaints(tmp_path / "all.mrc")


@pytest.mark.parametrize(
    "twins",
    [
        "marc4j/brkrtest*",
        "traject/test_data*",
    ],
)
def test_real_twins_read_alike(corpus, twins):
    results = [written(read_file(path)) for path in (corpus / "formats").glob(twins)]
    assert len(results) >= 3
    assert len(set(results)) == 1


def test_no_good_real_record_is_lost(corpus):
    files = {path.name: list(read_file(path)) for path in (corpus / "formats").glob("*/*")}
    lost = [(name, e.position) for name, entries in files.items() for e in entries if not e.record]
    assert lost == [("three-records-second-bad.xml", 2)]
    assert sum(map(len, files.values())) == 157
