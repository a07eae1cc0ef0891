import re

import pytest

from tests.support.marc_forms import (
    as_iso,
    as_json_array,
    as_json_lines,
    as_mrk,
    as_xml,
    codes,
    read_bytes,
    written,
    xml_record,
)
from tests.support.records import bib, holdings

BIBS = [bib(1), bib(2), bib(3)]


def oai(*records):
    body = "".join(records)
    return f"<OAI-PMH><ListRecords>{body}</ListRecords></OAI-PMH>".encode()


def oai_record(identifier, *records, status=""):
    metadata = b"".join(map(xml_record, records)).decode()
    header = f"<header{status}><identifier>{identifier}</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata></record>"


def test_oai_pmh_with_holdings_and_deletes(tmp_path):
    deleted = ' status="deleted"'
    data = oai(
        oai_record("1", bib(1), holdings(11, 1)),
        oai_record("oai:library.example:2", status=deleted),
        oai_record("3", bib(3), holdings(31, 3), status=deleted),
        oai_record("4", bib(4)),
    )
    entries = read_bytes(tmp_path, data)
    assert [(e.record_id, e.record.is_deleted, e.is_header_only) for e in entries] == [
        ("1", False, False),
        ("11", False, False),
        ("2", True, True),
        ("3", True, False),
        ("31", True, False),
        ("4", False, False),
    ]


def test_oai_pmh_errors_other_than_no_records_are_reported(tmp_path):
    assert not read_bytes(tmp_path, b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>')
    (entry,) = read_bytes(tmp_path, b'<OAI-PMH><error code="badVerb"/></OAI-PMH>')
    assert "badVerb" in entry.reason


def test_xml_prefixes_comments_and_cdata(tmp_path):
    data = re.sub(rb"<(/?)(?=\w)", rb"<\1m:", as_xml(BIBS))
    data = data.replace(b"Journal 2", b"<![CDATA[Journal]]> 2<!-- </m:record><m:record> -->")
    data = data.replace(b"\n<m:record>", b"<!-- <record><leader/></record> --><m:record>")
    entries = read_bytes(tmp_path, data)
    assert (len(entries), written(entries)) == (3, as_iso(BIBS))


def test_a_lone_xml_record_in_a_declared_encoding(tmp_path):
    record = xml_record(bib(1, title="X")).replace(b"X.", "Łódź".encode("iso-8859-2"))
    (entry,) = read_bytes(tmp_path, b'<?xml version="1.0" encoding="ISO-8859-2"?>' + record)
    assert entry.record.subfields("245", "a") == ["Łódź"]


def test_xml_entities_are_refused(tmp_path):
    doctype = b'<!DOCTYPE collection [<!ENTITY j "Journal">]><collection>'
    data = as_xml(BIBS).replace(b"<collection>", doctype).replace(b">Journal", b">&j;")
    (entry,) = read_bytes(tmp_path, data)
    assert "entities" in entry.reason


@pytest.mark.parametrize(
    ("old", "new", "title", "code"),
    [
        (b"Journal 2", b"A & B\x0b&#1;", "A & B.", "marc-xml-mended"),
        (b"00000cas a2200000 a 4500", b"00000cas a2200000 a", "Journal 2.", "marc-leader-length"),
        (b"00000cas a2200000 a", b"cas a22      a", "Journal 2.", "marc-leader-length"),
        (b' ind1=" "', b"", "Journal 2.", "marc-field-malformed"),
    ],
)
def test_xml_repairs(tmp_path, old, new, title, code):
    entries = read_bytes(tmp_path, as_xml([bib(2)]).replace(old, new))
    assert written(entries) == as_iso([bib(2, title=title[:-1])])
    assert codes(entries) == {code}


@pytest.mark.parametrize(
    ("form", "old", "new", "reason"),
    [
        (as_xml, b"Journal 2.</subfield>", b"Journal 2.", "mismatched tag"),
        (as_xml, b"2.</subfield></datafield></record>", b"2.", "not well-formed"),
        (as_xml, b'code="a">Journal 2', b'code="">Journal 2', "has the code ''"),
        (as_xml, b"Journal 2", b"&nbsp;", "undefined entity"),
        (as_json_lines, b'Journal 2."', b"Journal 2.", "not well-formed"),
        (as_json_array, b'Journal 2."', b"Journal 2.", "not well-formed"),
        (as_json_array, b'"Journal 2."', b"[]", "other than text"),
        (as_json_lines, b'"Journal 2."', b"[" * 9000, "not well-formed"),
        (as_mrk, b"=245  00$aJournal 2", b"245  00$aJournal 2", "not of the form"),
        (as_mrk, b"=LDR  00000cas a2200000 a 4500\n=001  2", b"=001  2", "no leader"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_record_amid_good_ones(tmp_path, form, old, new, reason):
    first, bad, last = read_bytes(tmp_path, form(BIBS).replace(old, new))
    assert written([first, last]) == as_iso([bib(1), bib(3)])
    assert (bad.record, bad.record_id, bad.is_truncated) == (None, "2", False)
    assert reason in bad.reason


def test_a_cdata_section_that_is_never_closed_costs_only_its_record(tmp_path):
    data = as_xml(BIBS).replace(b"Journal 2", b"<![CDATA[Journal 2")
    first, bad, last = read_bytes(tmp_path, data)
    assert (written([first, last]), bad.record_id) == (as_iso([bib(1), bib(3)]), "2")


def test_a_comment_that_is_never_closed_hides_no_record(tmp_path):
    data = as_xml(BIBS).replace(b"<collection>", b"<collection><!-- March")
    assert written(read_bytes(tmp_path, data)) == as_iso(BIBS)


def test_json_in_an_envelope(tmp_path):
    entries = read_bytes(tmp_path, b'{"records": %b, "total": 3}' % as_json_array(BIBS))
    assert (len(entries), written(entries)) == (3, as_iso(BIBS))


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("{dollar}5 {lcub}dollar{rcub} {bsol} a\\b", "$5 {dollar} \\ a\\b"),
        ("{Lstrok}{acute}od{acute}z é", "Ło\u0301dz\u0301 é"),
        ("caf{eacute} {unknown}", "cafe\u0301 {unknown}"),
        ("{esc}(NmIR{esc}(B", "Мир"),
        ("US$ 5", "US$ 5"),
        ("one\n two", "one two"),
    ],
)
def test_mrk_text(tmp_path, typed, text):
    (entry,) = read_bytes(tmp_path, as_mrk([bib(1, title=typed)]))
    assert entry.record.subfields("245", "a") == [f"{text}."]


@pytest.mark.parametrize(
    "retype",
    [
        lambda text: text.replace("\n\n", "\n"),
        lambda text: text.replace("\n", "\n\n"),
        lambda text: text.replace("=LDR", "=000"),
        lambda text: re.sub(r"(=LDR.*\n)(.*\n)", r"\2\1", text),
        lambda text: re.sub(r"(?m)^(=245.*)", r'"\1"', text),
        lambda text: text.replace("\n", "  \n"),
        lambda text: text.replace("\n=245", "\n\n\n=245"),
        lambda text: re.sub(r"(?m)^(=245.*)", r'"\1"', text).replace("\n", ",,\n"),
        lambda text: re.sub(r"(?m)^=", "'=", text),
        lambda text: text.replace("\n\n", "\n\f\n"),
    ],
)
def test_mrk_layouts(tmp_path, retype):
    entries = read_bytes(tmp_path, retype(as_mrk(BIBS).decode()).encode())
    assert (len(entries), written(entries)) == (3, as_iso(BIBS))


def test_mrk_files_joined_without_a_line_end(tmp_path):
    entries = read_bytes(tmp_path, b"".join(as_mrk([each]).rstrip() for each in BIBS))
    assert (len(entries), written(entries)) == (3, as_iso(BIBS))


def test_a_mrk_file_that_ends_early_is_doubted(tmp_path):
    data = as_mrk([read_bytes(tmp_path, as_iso(BIBS))[0].record])
    assert codes(read_bytes(tmp_path, data[:-5])) == {"marc-maybe-cut-short"}
    assert not codes(read_bytes(tmp_path, data.rstrip()))
