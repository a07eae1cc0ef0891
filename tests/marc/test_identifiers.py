import pytest

from sharedprint.marc.identifiers import issn_of, normalize_issn, oclc_number_of
from tests.support.records import bib, holdings


@pytest.mark.parametrize("text", ["2000-009X", "2000009x", " ISSN 2000–009X (print)", "2000 009X"])
def test_an_issn_has_one_spelling(text):
    assert normalize_issn(text) == "2000-009X"


@pytest.mark.parametrize("text", ["2000-0091", "0000-0000", "12000-009X", "", "n/a"])
def test_what_is_no_issn(text):
    assert normalize_issn(text) is None


@pytest.mark.parametrize("first", ["2000-0091", "2000-0014 (Online)", "1234-5678"])
def test_the_first_valid_print_issn_counts(first):
    assert issn_of(bib(1, "022    $a2000-009X", issn_text=first)) == "2000-009X"


@pytest.mark.parametrize(
    ("field", "number"),
    [
        ("035    $a(OCoLC)00123", "123"),
        ("035    $a(OCoLC)ocm00000123 ", "123"),
        ("035    $aocn123456789", "123456789"),
        ("035    $aon1234567890", "1234567890"),
        ("035    $aucoclc123", "123"),
        ("014 1  $a123$bOCoLC", "123"),
        ("035    $z(OCoLC)123", None),
        ("035    $a123", None),
        ("035    $a(CLU)123", None),
        ("035    $a(OCoLC)0", None),
        ("014 1  $a07-AOL-4620", None),
    ],
)
def test_oclc_numbers(field, number):
    assert oclc_number_of(holdings(10, 456, field)) == number
