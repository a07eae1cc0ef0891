import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymarc import marc8_to_unicode

from sharedprint.marc import marc8
from tests.support.marc_forms import as_iso, as_mrk, codes, read_bytes
from tests.support.records import bib

MISLABELLED, GUESSED = "marc-encoding-mislabelled", "marc-encoding-guessed"


@pytest.mark.parametrize(
    ("label", "data", "text", "code"),
    [
        (b" ", b"Soci\xe2et\xe2e", "Socie\u0301te\u0301", None),
        (b"a", b"Soci\xe2et\xe2e", "Socie\u0301te\u0301", MISLABELLED),
        (b" ", "Société".encode(), "Société", MISLABELLED),
        (b"a", "Société générale".encode("cp1252"), "Société générale", GUESSED),
        (b" ", "Société générale".encode("cp1252"), "Société générale", GUESSED),
        (b" ", "Zeitschrift für Ökologie".encode("cp1252"), "Zeitschrift für Ökologie", GUESSED),
        (b"a", "Économie ".encode() + b"\x93x\x94", "Économie “x”", GUESSED),
        (b" ", "Vorgänge".encode("cp1252"), "Vorgänge", GUESSED),
        (b" ", "Københavns læger".encode("cp1252"), "Københavns læger", GUESSED),
        (b" ", "Educação em España".encode("cp1252"), "Educação em España", GUESSED),
        (b"a", "Tidskrift för språk".encode("cp1252"), "Tidskrift för språk", GUESSED),
        (b" ", b"Bene\xe9s", "Benes\u030c", None),
        (b"a", b"Wa\xb1\xf1esa", "Wałe\u0328sa", MISLABELLED),
        (b" ", b"\xe9casopis", "c\u030casopis", GUESSED),
        (b"a", b"\xe9cole", "école", GUESSED),
        (b" ", b"plain", "plain", None),
        (b" ", b"&#x263A;", "☺", None),
        (b" ", b"\x1b(NmIR\x1b(B 1", "Мир 1", None),
        (b"a", b"H\x1bb2\x1bsO", "H₂O", MISLABELLED),
        (b" ", b"\x1b$1!04\x1b(B", "中", None),
        (b" ", b"\x1b(N\x1fHO\x1b(B", "Эхо", GUESSED),
        (b" ", b"\xebi\xeca &#x263A;", "i\u0361a ☺", None),
        (b"a", b"&#x263A;", "&#x263A;", None),
        (b" ", b"\xe2et\xe2e \xff", "e\u0301te\u0301 \ufffd", "marc-characters-lost"),
        (b"a", b"a\xf8\xbf\xbf\xbf\xbfb", "a\ufffdb", "marc-characters-lost"),
    ],
)
def test_the_bytes_decide_not_the_label(tmp_path, label, data, text, code):
    record = bib(1)
    record.values[-1] = b"00\x1fa" + data
    marc = as_iso([record])
    entries = read_bytes(tmp_path, marc[:9] + label + marc[10:])
    assert entries[0].record.subfields("245", "a") == [text]
    assert entries[0].record.leader[9] == "a"
    assert codes(entries) == {code} - {None}


@pytest.mark.parametrize(
    ("label", "data", "text"),
    [(b"a", "Œuvres d’été".encode(), "Œuvres d’été"), (b" ", b"caf\xe2e", "cafe\u0301")],
)
def test_a_file_that_an_editor_saved_again_as_utf8(tmp_path, label, data, text):
    record = bib(1)
    record.values[-1] = b"00\x1fa" + data
    marc = as_iso([record])
    entries = read_bytes(tmp_path, (marc[:9] + label + marc[10:]).decode("cp1252").encode())
    assert (entries[0].record.subfields("245", "a"), codes(entries)) == ([text], {GUESSED})


def test_a_length_that_counts_characters_does_not_change_the_text(tmp_path):
    marc = as_iso([bib(1, title="Été")])
    (entry,) = read_bytes(tmp_path, b"%05d" % len(marc.decode()) + marc[5:])
    assert entry.record.subfields("245", "a") == ["Été."]


def test_marc8_bytes_in_a_mrk_file_that_says_so(tmp_path):
    data = as_mrk([bib(1, title="caf?e")]).replace(b"a22", b" 22").replace(b"?", b"\xe2")
    entries = read_bytes(tmp_path, data)
    assert (entries[0].record.subfields("245", "a"), codes(entries)) == (["cafe\u0301."], set())


letters = st.sampled_from([*b"aeoNZ .", *range(0xA1, 0xAF), *range(0xB0, 0xBB)])
accents = st.lists(st.sampled_from([*range(0xE0, 0xEB), *range(0xED, 0xFA)]), max_size=2)


@given(st.lists(st.tuples(accents, letters)))
def test_marc8_agrees_with_pymarc(characters):
    data = b"".join(bytes([*marks, letter]) for marks, letter in characters)
    assert unicodedata.normalize("NFC", marc8.decode(data)) == marc8_to_unicode(data)


@pytest.mark.parametrize(
    ("data", "text"),
    [(b"{u12E8}{u12A0} {x}", "\u12e8\u12a0 {x}"), (b"\x1b(3G{u0654}Q", "\u0627\u0654\u0631")],
)
def test_sierras_codes_for_characters_that_marc8_lacks(tmp_path, data, text):
    record = bib(1, title="X")
    record.values[-1] = b"00\x1fa" + data
    marc = as_iso([record])
    [entry] = read_bytes(tmp_path, marc[:9] + b" " + marc[10:])
    assert entry.record.subfields("245", "a") == [text]


@pytest.mark.parametrize(("found", "title"), [("$\u0101Tides", "Tides"), ("$Études", "Études")])
def test_a_subfield_code_that_is_not_ascii(tmp_path, found, title):
    entries = read_bytes(tmp_path, as_iso([bib(1, f"246 00 {found}")]))
    assert entries[0].record.subfields("246", "a") == [title]
    assert codes(entries) == {"marc-field-malformed"}
