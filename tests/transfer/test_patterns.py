from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.transfer import date_in_name, is_sidecar, matches_name


@pytest.mark.parametrize(
    ("pattern", "name", "expected"),
    [
        ("eip.en.la.trans.d{yymmdd}*", "eip.en.la.trans.d040315", date(2004, 3, 15)),
        ("eip.en.la.trans.d{yymmdd}*", "EIP.EN.LA.TRANS.D040315.GZ", date(2004, 3, 15)),
        ("marc.exp.{yyyymmdd}.*", "marc.exp.20260105.0200", date(2026, 1, 5)),
        ("*_{yyyy-mm-dd}.mrc", "bibs_all_2026-01-05.mrc", date(2026, 1, 5)),
        ("*{yyyymmdd}*", "export202601050200.mrc", date(2026, 1, 5)),
        ("week[1].{yymmdd}", "week[1].260105", date(2026, 1, 5)),
        ("eip.en.la.trans.d{yymmdd}*", "eip.en.la.trans.d041345", None),
        ("eip.en.la.trans.d{yymmdd}*", "eipXenXlaXtransXd040315", None),
        ("items.d{yymmdd}.csv", "old.items.d040315.csv", None),
    ],
)
def test_reads_the_date_from_names_that_the_pattern_covers(pattern, name, expected):
    assert date_in_name(pattern, name) == expected


@given(
    st.text("ab.+([\\^$|", max_size=8),
    st.dates(date(1970, 1, 1), date(2068, 12, 31)),
    st.sampled_from([("{yymmdd}", "%y%m%d"), ("{yyyymmdd}", "%Y%m%d"), ("{yyyy-mm-dd}", "%F")]),
)
def test_any_date_and_literal_text_round_trip(text, day, form):
    assert date_in_name(text + form[0] + text, text + day.strftime(form[1]) + text) == day


def test_undated_patterns():
    assert matches_name("deleted.*", "deleted.bib.marc")
    assert not matches_name("deleted.*", "undeleted.bib.marc")


def test_temporary_names_and_checksums_are_not_exports():
    assert is_sidecar("bibs.20260105.mrc.filepart")
    assert is_sidecar("bibs.20260105.MD5")
    assert not is_sidecar("bibs.20260105.mrc.gz")


@pytest.mark.parametrize("pattern", ["*{yyyymmdd}*", "*_{yyyymmdd}_*_new*"])
def test_almas_job_id_is_not_taken_for_the_date(pattern):
    name = "SHARED_20190304550006421_20230420_160408[057]_new_2.xml.tar.gz"
    assert date_in_name(pattern, name) == date(2023, 4, 20)
