from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.findings import RULES
from sharedprint.holdings import read_holdings
from sharedprint.quality.lhr_rules import check_lhr, registry
from tests.support.lhrs import COMMITMENT, LEADER, codes, lhr, recoded, with_008
from tests.support.records import BIB_008, HOLDINGS_008, bib, record

TODAY = date(2026, 1, 5)
REVIEW = "583    $acompleteness reviewed$c20140717$fWEST$ivolume-level"
CONDITION = "583    $acondition reviewed$c20140717$fWEST$iissue-level"
CAPTION = "853 20 $81$av.$bno.$u4$vr$i(year)$j(month)$wq$x01"
ENUMERATION = "863 30 $81.1$a1-10$i1950-1959$j01-12"


def committed(old, new):
    assert old in COMMITMENT
    return lhr(COMMITMENT.replace(old, new))


def reviewed(old, new):
    assert old in REVIEW
    return lhr(COMMITMENT, REVIEW.replace(old, new))


def stated(statement):
    return lhr(f"866 31 $80$a{statement}")


def led(position, code):
    return lhr(leader=recoded(LEADER, position, code))


FAULTLESS = [
    lhr(),
    lhr(CAPTION, ENUMERATION, "866"),
    lhr(CAPTION, f"{ENUMERATION}$wg", "866 31 $82$av.12(1961)"),
    lhr(CAPTION, "863 30 $81.1$a1$i1950/51$jspring"),
    lhr("035", "014 1  $a1007$bOCoLC"),
    lhr("035", "004 ocm00001007"),
    lhr("004 55", "003 CLU", "005 20260101120000.0"),
    lhr("583", "561", "022", "852 0  $aCLU$byr$fl2y"),
    lhr(f"{COMMITMENT}$fWEST Gold", REVIEW.replace("volume-", "Page "), CONDITION),
    lhr(COMMITMENT, f"{REVIEW}$lMissing issues$zv.2:no.1$zv.3:no.4$lbinding pattern varies$zv.5"),
    lhr(COMMITMENT, f"{CONDITION}$lmarginalia$lloose covers$zv.2"),
    lhr(COMMITMENT.replace("2035", "2020") + "$fJSTOR", COMMITMENT),
    lhr(COMMITMENT.replace("2035", "2020"), COMMITMENT),
    committed("December 31, 2035", "permanent"),
    committed("December 31, 2035", "20351231"),
    lhr("866 31 $av.1-v.5$80"),
    lhr("561    $aGift of an estate.", "561    $aCUY."),
    committed("UCL Shared Print", "ucl shared print"),
    stated("v.1(195?)-v.10(1959)"),
    record(recoded(LEADER, 5, "d"), "001 501", "035    $a(OCoLC)1007", "852    $aZASSP"),
]

# Each record breaks one rule; then come the receivers that this blocks.
FAULTY = [
    ("lhr-not-holdings", bib(7), "oclc papr"),
    ("lhr-too-long", stated("v.1," * 2600), "oclc papr"),
    ("lhr-control-character", stated("v.1,\nv.3"), ""),
    ("lhr-field-foreign", lhr("245 00 $aA title"), ""),
    ("lhr-field-repeated", lhr("001 1", "001 2"), "oclc"),
    ("ownership-not-symbol", lhr("561    $aGift of a private estate, 1987."), ""),
    ("retention-date-unusual", committed("2035", "2053"), ""),
    ("commitment-date-vague", committed("20140717", "2014"), ""),
    ("lhr-id-missing", lhr("001"), "oclc papr"),
    ("indicator-invalid", lhr("852 9  $aZASSP$bsr"), "oclc"),
    ("indicator-invalid", lhr(CAPTION, ENUMERATION.replace(" 30 ", " 35 ")), "oclc"),
    ("indicator-invalid", committed("583  ", "583 2"), "oclc"),
    ("indicator-blank", lhr("866 3  $80$av.1"), ""),
    ("subfield-repeated", lhr("852 0  $aZASSP$bsr$byr"), "oclc"),
    ("subfield-repeated", committed("$a", "$3v.1$3v.2$a"), "oclc"),
    ("subfield-unknown", committed("$c", "$gwhat$c"), ""),
    ("subfield-missing", lhr("561    $5CLU"), ""),
    ("staff-note-present", lhr("852 0  $aZASSP$bsr$xsecret"), ""),
    ("staff-note-present", lhr("541 0  $aA donor"), ""),
    *[("leader-code-invalid", led(position, "q"), "oclc") for position in (5, 6, 17, 18)],
    ("leader-code-blank", led(5, "  "), ""),
    ("leader-level-low", led(17, "1"), ""),
    ("leader-items-denied", lhr("876    $a77"), ""),
    ("leader-not-serial", led(6, "x"), ""),
    ("007-missing", lhr("007"), "oclc papr"),
    ("007-invalid", lhr("007 tq"), "oclc"),
    ("008-missing", lhr("008"), "oclc papr"),
    ("008-length", lhr(f"008 {HOLDINGS_008}        "), ""),
    *[("008-code-invalid", lhr(with_008(position, "!")), "oclc") for position in range(32)],
    ("008-code-invalid", lhr(with_008(13, "l0y")), "oclc"),
    ("008-code-invalid", lhr(with_008(2, "13")), "oclc"),
    ("008-code-blank", lhr(with_008(16, " ")), ""),
    ("oclc-number-missing", lhr("035    $a(Voyager)1007$z(OCoLC)1007"), "oclc"),
    ("oclc-number-missing", lhr("035", "004 991037682719703841"), "oclc"),
    ("oclc-number-unmarked", lhr("035", "004 1007"), ""),
    ("oclc-numbers-conflict", lhr("014 1  $a42$bOCoLC"), "oclc"),
    ("issn-missing", lhr("022"), ""),
    ("issn-invalid", lhr("022    $a2000-0074"), ""),
    ("issn-invalid", lhr("022    $a0000-0000"), ""),
    ("issn-repeated", lhr("022    $a2000-0073", "022    $a2000-0014"), ""),
    ("issn-form", lhr("022    $a20000073"), ""),
    ("symbol-missing", lhr("852 0  $bsr"), "oclc papr"),
    ("symbol-unknown", lhr("852 0  $aZZZSP$bsr"), ""),
    ("holding-location-missing", lhr("852 0  $aZASSP$b "), "oclc"),
    ("location-repeated", lhr("852 0  $aZASSP$bsr", "852 0  $aZASSP$byr"), "oclc"),
    ("location-qualifier-invalid", lhr("852 0  $aZASSP$bsr$flatest"), ""),
    ("shelving-source-missing", lhr("852 7  $aZASSP$bsr"), ""),
    ("ownership-missing", lhr("561"), ""),
    ("ownership-not-primary", lhr("561    $aCLUSP"), ""),
    ("commitment-missing", lhr(REVIEW), "papr"),
    ("commitment-date-missing", committed("$c20140717", ""), "oclc papr"),
    ("commitment-date-invalid", committed("20140717", "20140231"), "oclc"),
    ("commitment-expired", committed("December 31, 2035", "20260104"), ""),
    ("commitment-link-missing", committed("https://example.org/program", "ask us"), ""),
    ("commitment-repeated", lhr(COMMITMENT, COMMITMENT), ""),
    ("retention-date-missing", committed("$dDecember 31, 2035", ""), "oclc"),
    ("retention-date-invalid", committed("December 31, 2035", "2035"), "oclc"),
    ("retention-date-repeated", committed("$f", "$d20401231$f"), ""),
    ("program-required", committed("UCL Shared Print", "JSTOR"), ""),
    ("program-unknown", committed("$f", "$fEAST$f"), ""),
    ("action-unknown", reviewed("completeness", "completness"), ""),
    ("action-form", committed("committed", "Committed"), ""),
    ("action-private", reviewed("583  ", "583 0"), ""),
    ("action-date-missing", reviewed("$c20140717", ""), ""),
    ("action-date-invalid", reviewed("20140717", "7/8/2014"), ""),
    ("action-date-form", reviewed("20140717", "July 17, 2014"), ""),
    ("action-date-repeated", reviewed("$c", "$c20130101$c"), ""),
    ("action-date-future", committed("20140717", "20260106"), ""),
    ("action-program-missing", reviewed("$fWEST", ""), ""),
    ("action-source-obsolete", committed("$c", "$2pda$c"), ""),
    ("review-level-missing", reviewed("$ivolume-level", ""), ""),
    ("review-level-unknown", reviewed("volume-level", "thorough"), ""),
    ("review-status-unknown", reviewed("-level", "-level$ltight binding$zv.1"), ""),
    ("review-status-unknown", reviewed("-level", "-level$lmissing v.3$zv.3"), ""),
    ("review-note-missing", reviewed("-level", "-level$lmissing volumes$lreprints$zv.1"), ""),
    ("review-status-missing", reviewed("-level", "-level$zmissing v.3"), ""),
    ("review-missing", committed("$f", "$fWEST Silver$f"), ""),
    ("review-missing", lhr(f"{COMMITMENT}$fWEST Gold", CONDITION), ""),
    ("review-level-low", lhr(f"{COMMITMENT}$fWEST Gold", REVIEW, CONDITION), ""),
    ("link-missing", lhr("866 31 $av.1"), "oclc"),
    ("link-invalid", lhr(CAPTION, ENUMERATION.replace("$81.1", "$81")), "oclc"),
    ("link-invalid", lhr("853 20 $80$av.", "863 30 $80.1$a1"), "oclc"),
    ("link-not-first", lhr(CAPTION, "863 30 $a1-10$81.1", "866"), "oclc"),
    ("link-unpaired", lhr(CAPTION), "oclc"),
    ("link-unpaired", lhr(CAPTION, ENUMERATION, "864 30 $81.1$a1"), "oclc"),
    ("link-repeated", lhr(CAPTION, ENUMERATION, ENUMERATION), ""),
    ("link-not-zero", lhr("866 31 $81$av.1"), "oclc"),
    ("caption-missing", lhr(CAPTION, f"{ENUMERATION}$c2"), ""),
    ("pattern-code-invalid", lhr(CAPTION.replace("$vr", "$vx"), ENUMERATION), ""),
    ("break-code-invalid", lhr(CAPTION, f"{ENUMERATION}$wx"), ""),
    ("chronology-misplaced", lhr("853 20 $81$i(year)", "863 30 $81.1$i1950"), ""),
    ("chronology-code-invalid", lhr(CAPTION, ENUMERATION.replace("01-12", "1-12")), ""),
    ("chronology-code-invalid", lhr(CAPTION, ENUMERATION.replace("01-12", "01-13")), ""),
    ("chronology-code-invalid", lhr(CAPTION, ENUMERATION.replace("1950-", "50-")), ""),
    ("statement-missing", lhr("866"), ""),
    ("statement-completeness-words", stated("v.1-10 (Incomplete)"), ""),
    ("statement-binding-words", stated("v.1-9, v.10 unbound"), ""),
    ("statement-non-print-words", stated("v.1-10 on microfilm"), ""),
    ("statement-year-qualified", stated("v.1(1950?)-v.10(1959)"), ""),
    ("statement-level-differs", led(17, "4"), ""),
    ("notation-source-missing", lhr("866 37 $80$av.1"), ""),
    ("title-not-print", lhr("007 hd"), ""),
]

# These faults bring a second finding with them.
COMPOUND = [
    (["issn-missing", "oclc-number-missing", "title-unidentified"], lhr("022", "035")),
    (["commitment-program-missing", "program-required"], committed("$fUCL Shared Print", "")),
    (["commitment-expired", "retention-date-early"], committed("2035", "2013")),
]

AGAINST_THE_BIB = [
    ("title-not-serial", record("00000cam a2200000 a 4500", f"008 {BIB_008}")),
    ("title-not-print", record("00000cas a2200000 a 4500", f"008 {recoded(BIB_008, 23, 'o')}")),
    *[
        (
            "holdings-outside-publication",
            record("00000cas a2200000 a 4500", f"008 {recoded(BIB_008, 7, years)}"),
        )
        for years in ("19529999", "19001957")
    ],
]


@pytest.mark.parametrize("faultless", FAULTLESS)
def test_a_correct_lhr_has_no_finding(config, faultless):
    assert check_lhr(faultless, config, TODAY) == []


@pytest.mark.parametrize(("code", "faulty", "blocked"), FAULTY)
def test_each_fault_has_its_own_code_and_blocks_only_who_would_refuse(
    config, code, faulty, blocked
):
    findings = check_lhr(faulty, config, TODAY)
    assert codes(findings) == [code]
    assert findings[0].blocked_receivers({}) == tuple(blocked.split())


@pytest.mark.parametrize(("expected", "faulty"), COMPOUND)
def test_faults_that_come_together(config, expected, faulty):
    assert codes(check_lhr(faulty, config, TODAY)) == expected


@pytest.mark.parametrize(("code", "title"), AGAINST_THE_BIB)
def test_checks_against_the_bib(config, code, title):
    findings = check_lhr(lhr(), config, TODAY, bib=title, holdings=read_holdings(lhr()))
    assert codes(findings) == [code]


def test_a_named_receiver_adds_its_own_demands(config):
    uncommitted = lhr("583", "852 0  $aCLU$byr")
    assert codes(check_lhr(uncommitted, config, TODAY, receiver="papr")) == ["commitment-missing"]
    assert codes(check_lhr(uncommitted, config, TODAY, receiver="oclc")) == []
    assert codes(check_lhr(lhr(), config, TODAY, receiver="oclc")) == ["retention-date-form"]
    assert codes(check_lhr(lhr(), config, TODAY, receiver="papr")) == []
    assert codes(check_lhr(led(5, "d"), config, TODAY, receiver="papr")) == ["delete-for-papr"]


def test_findings_never_quote_a_staff_note(config):
    findings = check_lhr(lhr("852 9  $aZASSP$bsr$xsecret", "561 09 $asecret"), config, TODAY)
    assert codes(findings) == ["indicator-invalid", "staff-note-present"]
    assert "secret" not in str(findings)


def test_a_delete_needs_only_what_finds_the_lhr(config):
    delete = record(recoded(LEADER, 5, "d"), "866 99 $av.1")
    expected = ["lhr-id-missing", "oclc-number-missing", "symbol-missing"]
    assert codes(check_lhr(delete, config, TODAY)) == expected


def test_every_registered_rule_is_shown_to_fire_and_none_blocks_jrnl():
    checks = list(registry._skeleton_checks)
    for group in ("record", "shape", "field", "note"):
        checks += [
            check for each in getattr(registry, f"_{group}_checks").values() for check in each
        ]
    declared = {rule.code for rule, _ in checks}
    shown = {case[0] for case in FAULTY + AGAINST_THE_BIB} | {
        "retention-date-form",
        "delete-for-papr",
    }
    assert declared <= shown.union(*[expected for expected, _ in COMPOUND])
    assert all(RULES[code].blocks for code in declared if RULES[code].severity == "blocking")


_subfields = st.builds("${}{}".format, st.sampled_from("abcdfijlwxz238"), st.text("019./-a ²٣"))
_fields = st.builds(
    lambda tag, indicators, subfields: f"{tag} {indicators} {''.join(subfields)}",
    st.sampled_from(["004", "007", "008", "014", "022", "035", "583", "852", "853", "863", "866"]),
    st.text(" 017é", min_size=2, max_size=2),
    st.lists(_subfields, max_size=5),
)


@given(st.lists(_fields, max_size=8))
def test_any_record_gets_findings_that_are_sentences(config, lines):
    for finding in check_lhr(lhr(*lines), config, TODAY, bib=bib(7)):
        assert finding.code in RULES
        assert finding.message.endswith(".")
