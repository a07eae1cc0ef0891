import pytest

from sharedprint.holdings import Coverage, Run, parse_statement


def held(text):
    return parse_statement(text).coverage


def test_set_operations():
    ours, theirs = held("v.1-10"), held("v.4:no.2-v.6,v.12")
    assert (ours | theirs).display() == "v.1-v.10,v.12"
    assert (ours & theirs).display() == "v.4:no.2-v.6"
    assert (ours - theirs).display() == "v.1-v.4:no.1,v.7-v.10"
    assert ours & theirs <= ours
    assert not theirs <= ours
    assert not Coverage()


def test_sections_and_series_stay_apart():
    everything = held("v.1-5; ser.2:v.1-5; suppl. v.1-5")
    assert (everything - held("v.1-5")).display() == "ser.2:v.1-v.5; Supplements: v.1-v.5"
    assert everything.display("supplement") == "v.1-v.5"
    assert everything.display("index") == ""


@pytest.mark.parametrize(
    ("ours", "theirs", "left"),
    [
        ("v.1-9", "1-5", "v.6-v.9"),
        ("Bd.1-9", "vol. 1-5", "Bd.6-Bd.9"),
        ("no.1-9", "1-5", "no.6-no.9"),
        ("v.1(1950)-v.10(1959)", "1950-1954", "v.6(1955)-v.10(1959)"),
        ("1950-1959", "v.1(1950)-v.5(1954)", "1955-1959"),
        ("v.1(1950)-v.80(1990)", "1940-1995", ""),
        ("v.1(1950)-v.10(1959)", "1959:no.1", "v.1(1950)-v.9(1958),v.10:no.2(1959)-v.10(1959)"),
        ("ser.2:v.1-5", "ser.3:v.1-5", "ser.2:v.1-v.5"),
        ("v.1(1950)-v.2(1951)", "no.1(1970)-no.9(1972)", "v.1(1950)-v.2(1951)"),
    ],
)
def test_different_ways_of_typing_meet(ours, theirs, left):
    assert held(ours).is_comparable(held(theirs))
    assert (held(ours) - held(theirs)).display() == left


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("v.1-9", "1950-1958"),
        ("v.1-9", "no.1-9"),
        ("v.1-9", "n.s. v.1-9"),
        ("v.1(1950)-v.80(1990)", "1960-1970"),
        ("v.1(1950)-v.9(1954),v.11(1955)-v.20(1959)", "1950-1959"),
        ("1950:Jan.-1950:June", "1950:no.1-6"),
    ],
)
def test_what_cannot_be_matched_says_so(ours, theirs):
    assert not held(ours).is_comparable(held(theirs))
    assert not held(theirs).is_comparable(held(ours))


def test_runs():
    assert held("v.1(1950)-v.3:no.2(1952),v.5(1954)-; index 1950-1951").runs == [
        Run("main", "", "volume", (1,), (3, 2), 1950, 1952, "v.1(1950)-v.3:no.2(1952)"),
        Run("main", "", "volume", (5,), None, 1954, None, "v.5(1954)-"),
        Run("index", "", "year", (1950,), (1951,), 1950, 1951, "1950-1951"),
    ]


@pytest.mark.parametrize(
    ("text", "count"),
    [("v.1-3,v.5:no.1,v.5:no.3; index v.1-9", 4), ("v.1-999999999", 999999999), ("v.1-", None)],
)
def test_volume_count(text, count):
    assert held(text).volume_count == count


def test_a_gap_is_a_coverage_too():
    (gap,) = held("v.1-3,v.7").gaps()
    assert gap.coverage == held("v.4-6")
