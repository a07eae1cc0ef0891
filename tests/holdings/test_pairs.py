import pytest

from sharedprint.holdings import read_holdings
from tests.support.records import holdings

CAPTIONS = "853 20 $81$av.$bno.$i(year)$j(month)"
QUARTERLY = "853 20 $81$av.$bno.$u4$vr$i(year)"


def read(*lines):
    return read_holdings(holdings(1, 1, *lines, statement=""))


def gaps(result):
    return [gap.text for gap in result.gaps]


def codes(result):
    return [finding.code for finding in result.findings]


@pytest.mark.parametrize(
    ("captions", "values", "display"),
    [
        ("$av.$bno.$i(year)$j(month)", "$a3-5$b1-6$i1970-1972$j01-11/12",
         "v.3:no.1(1970:Jan.)-v.5:no.6(1972:Nov./Dec.)"),
        ("$av.$bno.$i(year)$j(season)", "$a3$b1-3$i1970$j21-23",
         "v.3:no.1(1970:spring)-v.3:no.3(1970:fall)"),
        ("$av.$i(year)$j(month)$k(day)", "$a3$i1970$j02$k09", "v.3(1970:Feb. 9)"),
        ("$av.$i(year)", "$a3-$i1970-", "v.3(1970)-"),
        ("$a(year)$b(month)", "$a1970-1972$b03-06", "1970:Mar.-1972:June"),
        ("$a(year)$bno.", "$a1970$b2-3", "1970:no.2-1970:no.3"),
        ("$a(year)", "$a1970/71-1972/73", "1970/1971-1972/1973"),
        ("$i(year)", "$i1970-72", "1970-1972"),
        ("$aBd.$b(*)$gno.", "$a3$b1-2$g9-10", "Bd.3:no.1-Bd.3:no.2"),
        ("$aser.$bv.", "$a2$b1-9", "ser.2:v.1-v.9"),
        ("$a(*)$bv.", "$anew ser.$b1-9", "new ser.:v.1-v.9"),
        ("$av.$bno.", "$a3–5$b2–6", "v.3:no.2-v.5:no.6"),
        ("$av.$bno.", "$a3-5$b2-", "v.3:no.2-v.5"),
        ("$av.$i(year)", "$a1,3-4$i1970,1972-1973", "v.1(1970),v.3(1972)-v.4(1973)"),
        ("$a(no.)", "$a1901-1950", "no.1901-no.1950"),
        ("$a+ed.", "$a2-4", "ed.2-ed.4"),
    ],
)  # fmt: skip
def test_captions_and_values(captions, values, display):
    result = read(f"853 20 $81{captions}", f"863 40 $81.1{values}")
    assert (result.coverage.display(), result.status) == (display, "clean")


def test_itemised_fields_follow_their_sequence_numbers():
    result = read(CAPTIONS, "863 41 $81.10$a1$b4", "863 41 $81.2$a1$b2$wg", "863 41 $81.1$a1$b1")
    assert result.statement == "v.1:no.1,v.1:no.2,v.1:no.4"
    assert gaps(result) == ["v.1:no.3"]


def test_a_break_that_is_no_gap():
    result = read(CAPTIONS, "863 40 $81.1$a1-3$wn", "863 40 $81.2$a6-7$wg", "863 40 $81.3$a9")
    assert (result.statement, gaps(result), result.status) == (
        "v.1-v.3;v.6-v.7,v.9",
        ["v.8"],
        "clean",
    )


def test_what_was_never_published_is_neither_held_nor_a_gap():
    result = read(CAPTIONS, "863 40 $81.1$a1-3", "863 44 $81.2$a4", "863 40 $81.3$a6")
    assert (result.coverage.volume_count, gaps(result)) == (4, ["v.5"])


def test_the_end_of_a_volume_is_a_gap_only_if_the_pattern_gives_its_length():
    fields = "863 40 $81.1$a1$b1-2", "863 40 $81.2$a2$b1-4", "863 40 $81.3$a3"
    assert gaps(read(CAPTIONS, *fields)) == []
    assert gaps(read(QUARTERLY, *fields)) == ["v.1:no.3-v.1:no.4"]
    assert read(QUARTERLY, *fields).coverage.display() == "v.1:no.1-v.1:no.2,v.2-v.3"


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ("$a2$b5-8", []),
        ("$a2$b6-8", ["v.1:no.5-v.2:no.5"]),
        ("$a3$b9-12", ["v.2"]),
    ],
)
def test_continuous_numbering(second, expected):
    captions = "853 20 $81$av.$bno.$u4$vc"
    assert gaps(read(captions, "863 40 $81.1$a1$b1-4", f"863 40 $81.2{second}")) == expected


def test_fields_that_leave_the_numbering_in_doubt_say_so():
    result = read(CAPTIONS, "863 40 $81.1$a1$b1-4", "863 40 $81.2$a2$b5-8")
    assert codes(result) == ["statement-in-doubt"]


def test_supplements_and_indexes():
    result = read("854 20 $81$av.", "864 40 $81.1$a2", "855    $81$av.", "865 40 $81.1$a1-9")
    assert result.coverage.display() == "Supplements: v.2; Indexes: v.1-v.9"


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        ("$80$av.1-12", "v.1-12"),
        ("$81$av.1-4", "v.1-4; v.9-v.12"),
        ("$82$av.5-8", "v.1-v.3; v.5-8; v.9-v.12"),
        ("$80$aAsk at the desk", "Ask at the desk; v.1-v.3; v.9-v.12"),
    ],
)
def test_text_replaces_or_joins_the_pairs_by_its_link(text, statement):
    pairs = CAPTIONS, "853 20 $83$av.", "863 40 $81.1$a1-3", "863 40 $83.1$a9-12"
    assert read(*pairs, f"866 41 {text}").statement == statement


def test_text_that_hides_a_coded_gap_is_a_finding():
    result = read(CAPTIONS, "863 40 $81.1$a1-3", "863 40 $81.2$a5", "866 41 $80$av.1-5")
    assert codes(result) == ["text-disagrees-with-pairs"]


def test_unmatched_fields_are_findings():
    result = read(CAPTIONS, "863 40 $8x$a1-3")
    assert codes(result) == ["captions-unmatched", "enumeration-unmatched", "statement-in-doubt"]
    assert (result.coverage.display(), result.status) == ("v.1-v.3", "warned")


def test_a_break_that_is_no_gap_may_lead_to_another_link():
    first, second = "863 40 $81.1$a1,3$wn", "863 40 $82.1$a7"
    assert gaps(read(CAPTIONS, "853 20 $82$av.", first, second)) == ["v.2"]


@pytest.mark.parametrize(
    ("captions", "first", "second"),
    [
        (CAPTIONS, "$a1$b1-3$wg", "$a2"),
        (QUARTERLY, "$a1$b1-4$wg", "$a2"),
        (CAPTIONS, "$a1$i1970$j01-03", "$a1$i1970$j09-12"),
        ("853 20 $81$a(year)", "$a1972/73", "$a1970/71"),
    ],
)
def test_a_gap_that_the_numbering_cannot_show_is_a_doubt(captions, first, second):
    assert read(captions, f"863 40 $81.1{first}", f"863 40 $81.2{second}").status == "warned"
