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


@pytest.mark.parametrize(
    ("note", "held", "expected"),
    [
        ("Missing", "v.1-v.2,v.4", ["v.3"]),
        ("Lacks no.2", "v.1-v.4 (lacks v.3:no.2)", ["v.3:no.2"]),
        ("Not published.", "v.1-v.2;v.4", []),
        ("Bound in red", "v.1-v.4", []),
    ],
)
def test_a_note_that_names_no_volume_speaks_of_its_own_field(note, held, expected):
    result = read(CAPTIONS, "863 40 $81.1$a1-2", f"863 41 $81.2$a3$z{note}", "863 41 $81.3$a4")
    assert (result.coverage.display(), gaps(result)) == (held, expected)


@pytest.mark.parametrize(
    ("captions", "fields", "expected"),
    [
        ("$av.$bno.$u4$vc", ["$a1$b1-4", "$a2$b5-6", "$a3"], ["v.2:no.7-v.2:no.8"]),
        ("$a(year)$wg", ["$a1950", "$a1952", "$a1956"], ["1953-1955"]),
        ("$a(year)$b(month)$wm", ["$a1990$b01-03", "$a1990$b07"], ["1990:Apr.-1990:June"]),
        ("$a(year)$b(season)$wq", ["$a2007$b21", "$a2007$b23"], ["2007:summer"]),
        ("$av.$bno.$c=no.", ["$a5$b1$c49", "$a5$b2$c50"], []),
        ("$av.$bpt.$u2$vr$cno.$vc", ["$a9$b1$c47", "$a9$b2$c48", "$a10$b1$c49"], []),
    ],
)
def test_the_pattern_tells_what_is_a_gap(captions, fields, expected):
    result = read(f"853 20 $81{captions}", *(f"863 41 $81.{n}{f}" for n, f in enumerate(fields)))
    assert (result.status, gaps(result)) == ("clean", expected)


def test_each_pattern_speaks_of_its_own_volumes():
    second = "853 20 $82$av.$bno.$u6$vr", "863 40 $82.1$a6$b1-4", "863 40 $82.2$a7"
    assert gaps(read(QUARTERLY, "863 40 $81.1$a1-5$b1-4", *second)) == ["v.6:no.5-v.6:no.6"]


@pytest.mark.parametrize(
    ("fields", "held", "status"),
    [
        (["v.1(1964)-v.9(1972);n.s.v.1(1977)-", "v.32,no.1(2009)"],
         "v.1(1964)-v.9(1972);new ser.:v.1(1977)-", "clean"),
        (["n.s.v.1(1977)-v.5(1981)", "v.6(1982)"], "new ser.:v.1(1977)-v.6(1982)", "clean"),
        (["n.s.v.1(1977)-", "v.9(1972)"], "v.9(1972);new ser.:v.1(1977)-", "clean"),
        (["n.s.v.1(1977)-v.5(1981)", "v.40(1982)"],
         "v.40(1982);new ser.:v.1(1977)-v.5(1981)", "warned"),
        (["n.s.v.1-", "v.32,no.1"], "v.32:no.1;new ser.:v.1-", "warned"),
        (["v.1-9(1900-1908)", "v.1-3(1910-1912)"],
         "v.1(1900)-v.9(1908);new ser.:v.1(1910)-v.3(1912)", "warned"),
    ],
)  # fmt: skip
def test_a_field_that_names_no_series_is_placed_by_its_years(fields, held, status):
    result = read(*(f"866 41 $80$a{text}" for text in fields))
    assert (result.coverage.display(), result.status, gaps(result)) == (held, status, [])


@pytest.mark.parametrize(
    ("values", "held", "status"),
    [
        ("$a6$i1955$zClaimed", "v.5,v.7", "clean"),
        ("$a6$i1955$zno.2-3 only", "v.5,v.6:no.2(1955)-v.6:no.3(1955),v.7", "clean"),
        ("$a5-6$zno.2-3 only", "v.5-v.7", "warned"),
    ],
)
def test_a_note_that_limits_its_own_field(values, held, status):
    result = read(CAPTIONS, "863 40 $81.1$a5", f"863 40 $81.2{values}", "863 40 $81.3$a7")
    assert (result.coverage.display(), result.status) == (held, status)
