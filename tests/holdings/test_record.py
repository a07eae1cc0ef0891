import pytest

from sharedprint.holdings import read_holdings, title_holdings
from tests.support.records import COMMITMENT, holdings

REVIEW = "583    $acompleteness reviewed$ivolume-level"


def read(statement, *lines):
    return read_holdings(holdings(1, 1, *lines, statement=statement))


def gaps(found):
    return [(gap.text, gap.origin, gap.needs_review) for gap in found]


def codes(result):
    return [finding.code for finding in result.findings]


def test_a_record_with_no_holdings_fields():
    result = read("")
    assert (result.status, result.statement, result.findings) == ("absent", "", [])
    assert not result.coverage


@pytest.mark.parametrize(
    ("text", "status", "code"),
    [("Ask staff", "refused", "statement-refused"), ("v.1-3 torn", "warned", "statement-in-doubt")],
)
def test_unread_and_doubtful_statements_are_findings(text, status, code):
    result = read(text)
    assert (result.status, result.statement, codes(result)) == (status, text, [code])


def test_several_fields_make_one_run():
    result = read("no.1-3", "866 31 $80$a6-9", "866 31 $80$aLacks no.8", "868 31 $80$ano.1-9")
    assert result.coverage.display() == "no.1-no.3,no.6-no.7,no.9; Indexes: no.1-no.9"
    assert ([gap.text for gap in result.gaps], result.status) == (["no.4-no.5", "no.8"], "clean")


@pytest.mark.parametrize("second", ["Lacks 1953", "v.11(1920)-v.12(1921)"])
def test_fields_that_do_not_fit_together_are_in_doubt(second):
    assert read("v.1(1950)-v.10(1954)", f"866 31 $80$a{second}").status == "warned"


def test_a_field_that_ends_in_a_comma_is_carried_on():
    assert [gap.text for gap in read("ser.2:v.1-3,", "866 31 $80$av.5").gaps] == ["ser.2:v.4"]


def test_noted_gaps_join_the_statements_without_duplicates():
    notes = "$lmissing volumes$zmissing v.1-4, 7$lmissing issues$zv.6:no.2, v.9:no.1 missing"
    result = read("v.5-6,v.8-12", REVIEW + notes)
    assert gaps(result.gaps) == [
        ("v.6:no.2", "note", False),
        ("v.7", "statement", False),
        ("v.9:no.1", "note", False),
    ]
    assert result.coverage.display() == "v.5-v.6 (lacks v.6:no.2),v.8-v.12 (lacks v.9:no.1)"
    assert codes(result) == ["noted-gap-outside"]


@pytest.mark.parametrize(
    "line",
    [
        f"{REVIEW}$lmissing pages$zmissing pages v.3",
        f"{REVIEW}$lmissing issues$zv.3 missing covers",
        f"{REVIEW}$lreprints$zv.3",
        f"{REVIEW}$zNo missing volumes.",
        "583    $acondition reviewed$lmissing$zmissing v.3",
    ],
)
def test_damage_is_no_gap(line):
    result = read("v.1-5", line)
    assert (result.gaps, result.findings) == ([], [])


@pytest.mark.parametrize(
    ("line", "gap"),
    [
        (f"{REVIEW}$lmissing volumes$zmissing vols. for 1952", "v.3"),
        (f"{REVIEW}$lmissing v.3", "v.3"),
        (f"{REVIEW}$lmissing volumes$z3", "v.3"),
        (f"{REVIEW}$lmissing volumes$zmissing v.4 and after", "v.4-v.5"),
        (f"{REVIEW}$lmissing issues$zmissing v.3:no.2; missing pages v.4", "v.3:no.2"),
        (f"{REVIEW}$zmissing v.3; v.5 missing cover", "v.3"),
        ("866 31 $80$zLacks v.3", "v.3"),
    ],
)
def test_forms_of_note(line, gap):
    assert gaps(read("v.1(1950)-v.5(1954)", line).gaps) == [(gap, "note", False)]


def test_a_doubtful_note_gives_a_gap_for_review():
    result = read("v.1-5", f"{REVIEW}$lmissing issues$zmissing v.3 Jan-Mar")
    assert gaps(result.gaps) == [("v.3", "note", True)]
    assert "missing-note-in-doubt" in codes(result)


@pytest.mark.parametrize(
    "note", ["missing several", "missing 1952", "missing no.3", "missing v.3, v.5 lacks cover"]
)
def test_a_note_that_cannot_be_placed_invents_nothing(note):
    result = read("v.1-5", f"{REVIEW}$lmissing volumes$z{note}")
    assert (result.gaps, codes(result)) == ([], ["missing-note-unread"])


@pytest.mark.parametrize(
    ("statement", "review", "disagrees"),
    [
        ("v.1-5", f"{REVIEW}$lmissing volumes$zmissing v.3", True),
        ("v.1-5", f"{REVIEW}$lmissing issues$zmissing v.3:no.2", False),
        ("v.1-3:no.1,v.3:no.3-v.5", f"{REVIEW}$lmissing issues$zmissing v.3:no.2", False),
        ("v.1-2,4-5", REVIEW, True),
        ("v.1-2,4-5", f"{REVIEW}$lmissing volumes$zmissing v.3", False),
        ("v.1-2,4-5", f"{REVIEW}$3v.4-5", False),
        ("v.1:no.1,v.1:no.3", REVIEW, False),
        ("v.1:no.1,v.1:no.3", REVIEW.replace("volume", "issue"), True),
    ],
)
def test_review_against_statement(statement, review, disagrees):
    assert ("review-disagrees" in codes(read(statement, review))) is disagrees


def test_without_a_commitment_everything_remains():
    result = read("v.1-2,4")
    assert (bool(result.committed), result.committed_gaps) == (False, [])
    assert result.remainder == result.coverage


def test_a_commitment_covers_everything_by_default():
    result = read("v.1-2,4", COMMITMENT)
    assert (result.committed, result.committed_gaps) == (result.coverage, result.gaps)
    assert not (result.remainder or result.is_partial)


@pytest.mark.parametrize("materials", ["v.1-5", "1950-1954"])
def test_materials_limit_a_commitment(materials):
    result = read("v.1(1950)-v.2,v.4-v.7,v.9(1958)", f"{COMMITMENT}$3{materials}")
    assert result.committed.display() == "v.1(1950)-v.2(1951),v.4(1953)-v.5(1954)"
    assert result.remainder.display() == "v.6(1955)-v.7(1956),v.9(1958)"
    assert (result.is_partial, gaps(result.committed_gaps)) == (True, [("v.3", "statement", False)])


@pytest.mark.parametrize("materials", ["the older ones", "1950-1954"])
def test_unreadable_materials_commit_nothing(materials):
    result = read("v.1-9", f"{COMMITMENT}$3{materials}")
    assert (bool(result.committed), result.is_partial) == (False, True)
    assert codes(result) == ["materials-unread"]


def test_materials_beyond_the_holdings():
    assert codes(read("v.1-9", f"{COMMITMENT}$3v.1-12")) == ["materials-not-held"]


@pytest.mark.parametrize(
    ("copies", "expected", "status"),
    [
        (["v.1-3,7-9", "4-5"], [("v.6", "statement", False)], "clean"),
        (["no.1-3", "6-9"], [("no.4-no.5", "statement", False)], "clean"),
        (["v.1(1950)-v.3,v.6-v.9(1958)", "1953-1954"], [], "clean"),
        (["1950-1952,1955-1958", "v.4(1953)-v.5(1954)"], [], "clean"),
        (["v.1,3", "1950-1960"], [("v.2", "statement", True)], "clean"),
        (["v.1,3", "Some volumes"], [("v.2", "statement", True)], "refused"),
        (["B1-3(1950-52)", "U5(1954)"], [("v.4", "statement", True)], "clean"),
        (["B1-3(1950-52)", "U4(1953)"], [], "clean"),
        ([], [], "absent"),
    ],
)
def test_a_titles_copies_complete_each_other(copies, expected, status):
    title = title_holdings([read(copy, COMMITMENT) for copy in copies])
    assert (gaps(title.gaps), title.status) == (expected, status)


def test_a_titles_gaps_keep_their_origin():
    noted = read("v.1-9", COMMITMENT, f"{REVIEW}$lmissing volumes$zmissing v.1, 4-5")
    title = title_holdings([noted, read("v.5", COMMITMENT), read("v.4")])
    assert gaps(title.gaps) == [("v.1", "note", False), ("v.4", "note", False)]


@pytest.mark.parametrize(("following", "status"), [("6-9", "warned"), ("7-9", "clean")])
def test_a_coded_gap_must_show_in_the_numbering(following, status):
    pairs = "853 20 $81$av.", "863 40 $81.1$a1-5$wg", f"863 40 $81.2$a{following}"
    assert read("", *pairs).status == status


def test_a_note_on_the_location_may_say_what_is_missing():
    record = holdings(1, 1, "852 0  $bsr$zLacks v.2.", location="", statement="v.1-5")
    assert [(gap.text, gap.origin) for gap in read_holdings(record).gaps] == [("v.2", "note")]


@pytest.mark.parametrize(
    ("note", "gap", "needs_review"),
    [
        ("$lmissing issues$zv.3 lacks no.2", "v.3:no.2", False),
        ("$lmissing issues$zmissing issues 3:2", "v.3:no.2", False),
        ("$3n.s. v.1-5$lmissing volumes$zmissing v.3", "new ser.:v.3", False),
        ("$lmissing volumes$zmissing v.3(1988)", "v.3", True),
    ],
)
def test_a_note_is_read_in_its_setting(note, gap, needs_review):
    result = read("v.1(1960)-v.9(1968); n.s. v.1-5", REVIEW + note)
    assert gaps(result.gaps) == [(gap, "note", needs_review)]


def test_a_review_of_indexes_leaves_the_main_run_whole():
    assert not read("v.1-9", f"{REVIEW}$3Index: v.1-9$lmissing volumes$zmissing v.3").gaps


def test_a_note_that_only_says_incomplete_is_a_finding():
    assert codes(read("", "866 31 $80$av.1-9$zSome years incomplete")) == ["missing-note-unread"]


@pytest.mark.parametrize(
    ("materials", "found"),
    [
        ("v.2-4:", []),
        ("(v.2-4)", []),
        ("v.2-3$3v.4", []),
        ("v.2(1991)-v.4(1993)", ["materials-in-doubt"]),
    ],
)
def test_materials_as_cataloguers_type_them(materials, found):
    result = read("v.1(1960)-v.9(1968)", f"{COMMITMENT}$3{materials}")
    assert (result.committed.volume_count, codes(result)) == (3, found)


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("v.2 lost", {"v.2": False, "v.4-v.5": False}),
        ("v.2 withdrawn 5/12/2010.", {"v.2": False, "v.4-v.5": False}),
        ("Not received: v.2:no.3", {"v.2:no.3": False, "v.4-v.5": False}),
        ("Withdrawn 1951", {"v.4-v.5": False}),
        ("Not received after v.7", {"v.4-v.5": False}),
        ("v.4, 5 were never published", {}),
        ("None published in 1953", {"v.5": False}),
        ("v.2 lost, v.4 not published", {"v.2": False, "v.5": False}),
        ("v.4 apparently never issued", {"v.4": True, "v.5": False}),
        ("Publication suspended 1953-1954", {"v.4-v.5": True}),
        ("Not published in summer", {"v.4-v.5": False}),
    ],
)
def test_a_note_may_say_that_pieces_are_gone_or_never_came_out(note, expected):
    result = read("", f"866 41 $80$av.1(1950)-v.3(1952),v.6(1955)-v.9(1958)$z{note}", COMMITMENT)
    assert {gap.text: gap.needs_review for gap in result.gaps} == expected
    assert {gap.text: gap.needs_review for gap in result.committed_gaps} == expected
    assert {gap.text: gap.needs_review for gap in title_holdings([result]).gaps} == expected


def test_one_field_may_say_that_what_another_skips_was_never_published():
    result = read("v.1-3,5-9", "866 41 $80$av.4 never published")
    assert (result.status, result.gaps) == ("clean", [])
