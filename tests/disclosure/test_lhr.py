from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.disclosure.lhr import (
    Placement,
    Title,
    analysis_lhr,
    build_lhr,
    delete_lhr,
    for_oclc,
    remainder_lhr,
)
from sharedprint.holdings import read_holdings
from sharedprint.marc import iso2709
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules import check_lhr
from tests.support.lhrs import COMMITMENT, LEADER, codes, lhr, lines_of, recoded, with_008
from tests.support.records import HOLDINGS_008, bib, holdings

TODAY = date(2026, 1, 5)
TITLE = Title("1007", "2000-0073", bib(7))
STORAGE = Placement("ZASSP", "", "CLU")
CAMPUS = Placement("CLU", "", "CLU", is_shared_print=False)
CAPTION = "853 20 $81$av.$i(year)"
VAGUE = "commitment-date-vague"


def built(*lines, leader=LEADER, title=TITLE, placement=STORAGE):
    return build_lhr(lhr(*lines, leader=leader), title, placement)


def blocking(record, config):
    findings = check_lhr(for_oclc(record, config), config, TODAY)
    return codes(each for each in findings if each.blocked_receivers(config.rules))


def test_a_voyager_holdings_record_becomes_a_faultless_lhr(config):
    source = holdings(
        501,
        7,
        "014 1  $a1007$bOCoLC",
        "035    $a(Voyager)501",
        "245 00 $aNot for an LHR",
        "987    $aLocal",
        COMMITMENT,
        changed="20260101120000.0",
    )
    record, findings = build_lhr(source, TITLE, STORAGE)
    assert (record.leader, lines_of(record)) == (LEADER, lines_of(lhr()))
    assert codes(findings) == ["ownership-supplied"]
    assert check_lhr(record, config, TODAY, bib=TITLE.bib, holdings=read_holdings(source)) == []


def test_the_placement_and_suffix_are_applied():
    source = lhr("852 01 $hQA1$aCLU$bsr$zAsk at the desk")
    record = build_lhr(source, TITLE, Placement("ZASSP", "ZSVA", ""), id_suffix="-7").record
    assert lines_of(record, "001", "852") == [
        "001 501-7",
        "852 01 $aZASSP$bZSVA$hQA1$zAsk at the desk",
    ]


def test_numbers_that_the_title_lacks_are_not_taken_from_the_record():
    record = built("022    $a1234-5678", title=Title(None, None, None)).record
    assert lines_of(record, "022", "035") == []


def test_numbers_that_differ_from_the_bibs_are_reported():
    _, findings = built("035    $a(OCoLC)42")
    assert [(each.code, each.excerpt) for each in findings] == [("identifier-differs", "42")]


def test_staff_notes_and_change_marks_do_not_alter_the_bytes():
    public = ["506    $aNo loans", CAPTION, "863 40 $81.1$a1-10$i1950-1959", "876    $a77"]
    annotated = built(
        "005 20260102030405.0",
        *[f"{line}$xsecret" for line in public[:-1] if line != CAPTION],
        "876    $a77$c45.00$eA dealer$xsecret",
        "541    $aAnother donor",
        CAPTION,
        "541 0  $aA donor$h500",
        "541 1  $aA proud donor",
        "561    $aCLU",
        "561 0  $aSecret owner",
        f"{COMMITMENT}$xsecret",
        "583 0  $acondition reviewed$c20140717$fWEST$zsecret",
        "583    $asent to the bindery$ksomeone",
        "852    $xsecret",
        "852 0  $bsr$Xsecret",
        "866 31 $80$av.1(1950)-v.10(1959)$xsecret",
        "867 31 $80$xsecret",
        "949    $asecret",
        leader=recoded(LEADER, 5, "n"),
    )
    assert iso2709.write(annotated.record) == iso2709.write(
        built(*public, "541 1  $aA proud donor").record
    )
    assert annotated.record.subfields("541", "a") == ["A proud donor"]
    assert codes(annotated.findings) == ["action-left-out", "review-private"]


def test_the_calendar_change_in_a_caption_is_not_a_staff_note():
    record = built(f"{CAPTION}$x01", "863 40 $81.1$a1$i1950").record
    assert record.subfields("853", "x") == ["01"]


def test_a_private_commitment_is_sent_with_only_what_registers_it(config):
    private = COMMITMENT.replace("583  ", "583 0")
    record = built(f"{private}$kA. Clerk$zAgreed by phone").record
    assert lines_of(record, "583") == [private]
    assert codes(check_lhr(record, config, TODAY)) == ["action-private"]


@pytest.mark.parametrize(
    ("given_line", "sent", "code"),
    [
        (f"008 {HOLDINGS_008}        ", f"008 {HOLDINGS_008}", "008-repaired"),
        (f"008 {HOLDINGS_008[:26]}", f"008 {HOLDINGS_008[:26]}      ", "008-repaired"),
        (with_008(20, "AA"), f"008 {HOLDINGS_008}", "008-repaired"),
        (with_008(12, "||||"), with_008(12, "0"), "008-repaired"),
        (with_008(20, "q"), with_008(20, "u"), "008-code-replaced"),
        ("008", "008 0000000u    0   0001uu   0      ", "008-supplied"),
        ("007", "007 tu", "007-supplied"),
        ("007 t", "007 tu", "007-supplied"),
        ("852 9  $bsr", "852    $aZASSP$bsr", "indicator-repaired"),
        ("852 0  $bsr$bother", "852 0  $aZASSP$bsr", "subfield-left-out"),
        ("866 31 $av.1-v.9", "866 31 $80$av.1-v.9", "link-repaired"),
        ("866 31 $av.1-v.9$82", "866 31 $80$av.1-v.9", "link-repaired"),
        ("866 3  $80$av.1-v.9", "866 30 $80$av.1-v.9", "indicator-repaired"),
        (COMMITMENT.replace("committed to retain", "Committed to Retain."), COMMITMENT,
         "action-repaired"),
        (COMMITMENT.replace("20140717", "2014-07-17"), COMMITMENT, "action-repaired"),
    ],
)  # fmt: skip
def test_harmless_defects_are_repaired_and_reported(config, given_line, sent, code):
    record, findings = built(given_line)
    assert lines_of(record, sent[:3]) == [sent]
    assert codes(findings) == [code]
    assert blocking(record, config) == []


@pytest.mark.parametrize(
    ("leader", "lines", "title", "expected"),
    [
        ("00000    a2200000   4500", [], TITLE, "cy3n"),
        ("00000nx  a22000001n 4500", [], TITLE, "cy3n"),
        ("00000cy  a22000004  4500", ["876    $a77"], TITLE, "cy4i"),
        ("00000cy  a22000001n 4500", ["866 41 $80$av.1"], TITLE, "cy4n"),
        ("00000cy  a22000001n 4500", ["866 41 $80$av.1", "867 31 $80$av.1"], TITLE, "cymn"),
        ("00000c   a22000003n 4500", [], Title("1", None, None), "cy3n"),
        ("00000c   a2200000 n 4500", ["866"], Title("1", None, None), "cu2n"),
        ("00000c   a22000003n 4500", [], Title("1", None, Record("00000cam" + " " * 16, [], [])),
         "cv3n"),
    ],
)  # fmt: skip
def test_the_leader_describes_the_lhr(leader, lines, title, expected):
    record, findings = built(*lines, "035", leader=leader, title=title)
    assert record.leader[5:7] + record.leader[17:19] == expected
    assert codes(findings) == ["leader-repaired"]


def test_only_the_first_location_is_sent():
    record, findings = built("852 0  $bsr", "852 0  $byr")
    assert lines_of(record, "852") == ["852 0  $aZASSP$bsr"]
    assert codes(findings) == ["location-left-out"]


@pytest.mark.parametrize(
    ("given_lines", "sent"),
    [
        (
            ["853 20 $av.", "863 40 $a1-3", "863 40 $a5", "866"],
            ["853 20 $81$av.", "863 40 $81.1$a1-3", "863 40 $81.2$a5"],
        ),
        (
            ["853 20 $av.$82", "863 40 $82$a5", "863 40 $82.4\\x$a1-3", "866"],
            ["853 20 $82$av.", "863 40 $82.5$a5", "863 40 $82.4$a1-3"],
        ),
        (
            ["853 20 $81$av.", "863 40 $81.2$a9", "863 40 $81.1$a1", "863 40 $81.1$a5", "866"],
            ["853 20 $81$av.", "863 40 $81.3$a9", "863 40 $81.1$a1", "863 40 $81.2$a5"],
        ),
        (["853 20 $80$av.", "863 40 $80.1$a1", "866"], ["853 20 $81$av.", "863 40 $81.1$a1"]),
        (
            ["853 20 $81$av.", "863 40 $81.1$a1", "866 31 $av.7-v.9"],
            ["853 20 $81$av.", "863 40 $81.1$a1", "866 31 $83$av.7-v.9"],
        ),
        (["853 20 $81$av.", "866 31 $81$av.7"], ["866 31 $80$av.7"]),
        (
            ["853 20 $81$av.", "853 20 $82$ano.", "863 40 $82.1$a1", "866", "867 31 $av.2"],
            ["853 20 $82$ano.", "863 40 $82.1$a1", "867 31 $80$av.2"],
        ),
    ],
)
def test_links_are_repaired(config, given_lines, sent):
    record, findings = built(*given_lines)
    assert [line for line in lines_of(record) if line > "853"] == sent
    assert set(codes(findings)) & {"link-repaired", "caption-left-out"}
    assert blocking(record, config) == []


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        (["863 40 $81.1$a1-3"], "link-unpaired"),
        (["853 20 $81$av.", "853 20 $82$ano.", "863 40 $a1-3"], "link-missing"),
        (["866 31 $80$av.1$av.2"], "subfield-repeated"),
        (["583    $acommitted to retain$dDecember 31, 2035$fWEST"], "commitment-date-missing"),
        (["583    $acommitted to retain$c20140717$fWEST"], "retention-date-missing"),
        (["583    $acommitted to retain$c20140717$d20351231"], "commitment-program-missing"),
        (["852"], "holding-location-missing"),
    ],
)
def test_what_would_take_a_guess_is_left_for_the_rules_to_block(config, lines, code):
    assert code in blocking(built(*lines).record, config)


PARTIAL = COMMITMENT.replace("$a", "$3v.1-6$a")


def test_a_partial_commitment_is_divided_between_the_two_symbols(config):
    source = lhr(PARTIAL, "868 31 $80$av.1/10", "876    $a77")
    held = read_holdings(source)
    committed = build_lhr(source, TITLE, STORAGE)
    rest = remainder_lhr(source, held.remainder, TITLE, CAMPUS)

    assert lines_of(committed.record, "583", "868", "876") == [PARTIAL]
    assert read_holdings(committed.record).coverage == held.committed
    assert not read_holdings(committed.record).is_partial
    assert "statement-narrowed" in codes(committed.findings)
    assert lines_of(rest.record, "583", "852") == ["852 0  $aCLU$bsr"]
    assert rest.record.subfields("866", "a")[0].startswith("v.7")
    assert "868" in rest.record.tags
    assert blocking(committed.record, config) == blocking(rest.record, config) == []


def test_a_private_review_does_not_shape_the_committed_statement():
    review = "583 0  $acompleteness reviewed$c20140717$fWEST$lmissing volumes$zmissing v.3"
    assert lines_of(built(PARTIAL, review).record) == lines_of(built(PARTIAL).record)


def test_text_that_cannot_be_read_stays_with_the_campus():
    source = lhr(PARTIAL, "866 31 $80$av.1-v.10", "866 30 $80$aAsk for the rest at the desk")
    rest = remainder_lhr(source, read_holdings(source).remainder, TITLE, CAMPUS).record
    assert rest.subfields("866", "a") == ["v.7-v.10", "Ask for the rest at the desk"]
    assert "statement-narrowed-in-doubt" in codes(build_lhr(source, TITLE, STORAGE).findings)


@pytest.mark.parametrize(
    ("commitments", "placement"),
    [
        ([PARTIAL], CAMPUS),
        ([PARTIAL, f"{COMMITMENT}$fWEST"], STORAGE),
        ([PARTIAL.replace("v.1-6", "v.1-10")], STORAGE),
        ([PARTIAL.replace("v.1-6", "the early part")], STORAGE),
    ],
)
def test_the_statement_stays_whole_unless_another_symbol_takes_a_known_rest(commitments, placement):
    record = built(*commitments, placement=placement).record
    assert lines_of(record, "866") == lines_of(lhr(), "866")


@pytest.mark.parametrize(
    ("catalogued", "sent"),
    [
        ("December 31, 2035", "20351231"),
        ("20351231", "20351231"),
        ("Permanent.", "permanent"),
        ("25 years", "25 years"),
    ],
)
def test_oclc_gets_a_numeric_retention_date_and_papr_the_catalogued_one(config, catalogued, sent):
    record = built(COMMITMENT.replace("December 31, 2035", catalogued)).record
    assert for_oclc(record, config).subfields("583", "d") == [sent]
    assert record.subfields("583", "d") == [catalogued]


def test_oclc_can_be_sent_the_catalogued_date(configure):
    config = configure('[oclc]\nretention_date = "catalogued"')
    assert for_oclc(lhr(), config).subfields("583", "d") == ["December 31, 2035"]


def test_a_delete_is_the_same_lhr_marked_deleted():
    delete = delete_lhr(lhr())
    assert delete.is_deleted
    assert lines_of(delete) == lines_of(lhr())


def test_the_analysis_record_has_the_identifiers_and_no_staff_notes():
    record = analysis_lhr(holdings(501, 7, "867 31 $80$av.2$xsecret"), TITLE, CAMPUS)
    assert lines_of(record, "022", "035", "561", "852", "867") == [
        "022    $a2000-0073",
        "035    $a(OCoLC)1007",
        "852 0  $aCLU$bsr",
        "867 31 $80$av.2",
    ]


_texts = st.sampled_from(["", " ", "0", "1", "1.1", "2.x", "v.1-3", "é\n", "Committed to retain"])
_fields = st.builds(
    lambda tag, indicators, subfields: f"{tag} {indicators} {''.join(subfields)}",
    st.sampled_from(["506", "561", "583", "852", "853", "854", "863", "864", "866", "867", "949"]),
    st.text(" 0139", min_size=2, max_size=2),
    st.lists(st.builds("${}{}".format, st.sampled_from("abAcf389x"), _texts), max_size=5),
)


@given(lines=st.lists(_fields, max_size=8), fixed=st.text("08 |aqé", max_size=40))
def test_an_lhr_needs_no_second_repair(config, lines, fixed):
    once = built(*lines, f"008 {fixed}", placement=CAMPUS).record
    assert lines_of(
        build_lhr(once, TITLE, CAMPUS._replace(campus_symbol="", is_shared_print=False)).record
    ) == lines_of(once)
    repaired = {"staff-note-present", "indicator-invalid", "008-code-invalid", "subfield-unknown"}
    assert repaired.isdisjoint(codes(check_lhr(once, config, TODAY)))


def test_no_owner_is_supplied_in_place_of_a_private_one(config):
    record = built("561 0  $aCUY").record
    assert lines_of(record, "561") == []
    assert "ownership-missing" in codes(check_lhr(record, config, TODAY))


def test_a_narrowed_run_keeps_the_notes_of_its_coded_fields():
    part = COMMITMENT.replace("$a", "$3v.1-5$a")
    coded = "863 30 $81.1$a1-10$i1960-1969$zv.3 has a bookplate"
    record = built(part, CAPTION, coded, "866").record
    assert lines_of(record, "866") == ["866 31 $80$av.1(1960)-v.5(1964)$zv.3 has a bookplate"]


@pytest.mark.parametrize(
    ("dates", "sent", "found"),
    [
        ("$c20140717$din perpetuity", "$c20140717$dpermanent", ["action-repaired"]),
        ("$c20140717$dPermanently.", "$c20140717$dpermanent", ["action-repaired"]),
        ("$c2025$dpermanent", "$c2025$dpermanent", [VAGUE]),
        ("$cMay 2025$d20401231", "$c202505$d20401231", ["action-repaired", VAGUE]),
        ("$c20240123$dten years on", "$c20240123$d20340123", []),
        ("$c20240123$dfive years from receipt", None, ["retention-date-invalid"]),
    ],
)  # fmt: skip
def test_dates_as_libraries_write_them(configure, dates, sent, found):
    config = configure(
        "[programs]\nknown = []\nrequired = []\nreviews = {}\n"
        'retention_phrases = { "Ten years on" = "10 years" }'
    )
    commitment = "583 1  $acommitted to retain{}$fEAST$uhttps://example.org/program"
    record, repairs = built(commitment.format(dates))
    form = for_oclc(record, config)
    assert lines_of(form, "583") == [commitment.format(sent or dates)]
    assert codes(repairs + check_lhr(form, config, TODAY, receiver="oclc")) == found
    assert blocking(record, config) == ([] if sent else found)
