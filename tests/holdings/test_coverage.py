import pytest

from sharedprint.holdings import Coverage, Run, parse_statement


def held(text):
    return parse_statement(text).coverage


def test_set_operations():
    ours, theirs = held("v.1-10"), held("v.4:no.2-v.6,v.12")
    assert (ours | theirs).display() == "v.1-v.10,v.12"
    assert (ours & theirs).display() == "v.4:no.2-v.6"
    assert (ours - theirs).display() == "v.1-v.10 (lacks v.4:no.2-v.6)"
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
        ("v.1(1950)-v.10(1959)", "1959:no.1", "v.1(1950)-v.10(1959) (lacks v.10:no.1)"),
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
    ("ours", "absent", "left"),
    [
        ("v.1-9", "v.3:no.12", "v.1-v.9 (lacks v.3:no.12)"),
        ("v.1-31", "v.1:3-4,v.31:2", "v.1-v.31 (lacks v.1:no.3-v.1:no.4,v.31:no.2)"),
        ("v.1-3:no.6,v.8", "v.3:no.6", "v.1-v.3:no.6 (lacks v.3:no.6),v.8"),
        ("v.9:no.400-v.12", "v.9:no.400", "v.9:no.400-v.12 (lacks v.9:no.400)"),
        ("v.1/2-v.9/10", "v.5", "v.1/2-v.4,v.6-v.9/10"),
        ("v.1/2-v.9/10", "v.1,10", "v.2-v.9"),
        ("1950-1951", "1950:Mar.", "1950:Jan.-1950:Feb.,1950:Apr.-1951"),
    ],
)
def test_only_numbers_that_were_given_are_written_as_held(ours, absent, left):
    assert (held(ours) - held(absent)).display() == left


@pytest.mark.parametrize(
    ("text", "partial"),
    [
        ("v.1(1950)-v.5(1954:Mar.)", "v.5"),
        ("v.3(1952:July)-v.5(1954)", "v.3"),
        ("v.7(1989),v.9(1991:Mar.-Dec.)", "v.9"),
        ("v.2(1951:Jan.)-v.5(1954:Dec.)", ""),
        ("v.2(1951:July)-v.5(1955:June)", ""),
        ("v.1(1950:Jan.-June),v.2(1950:July-Dec.)", ""),
        ("no.2(1951:July)-no.5(1952:Mar.)", ""),
    ],
)
def test_volumes_that_are_held_for_some_months(text, partial):
    assert held(text).partial == held(partial)
    assert not (held(text) | held("v.1-9")).partial


def test_a_part_of_a_long_run_keeps_its_dates_and_numbers_and_no_others():
    title = held(",".join(f"v.{n}:no.2/3({1700 + n})" for n in range(1, 200)))
    (part,) = shared = held("v.70-71") & title
    assert shared.display() == "v.70:no.2/3(1770),v.71:no.2/3(1771)"
    assert len(part.dates) < 20


def test_a_run_ends_at_numbers_that_were_given():
    assert held("v.1-9 (lacks v.3:no.12)").runs == [
        Run("main", "", "volume", (1,), (9,), None, None, "v.1-v.9 (lacks v.3:no.12)")
    ]


def test_what_is_wanted_is_listed_plainly():
    assert (held("v.3") - held("v.3 (lacks no.12)")).display() == "v.3:no.12"
    assert (held("v.1-9") - held("v.1-v.3:no.1,v.3:no.3-v.9")).listed().display() == "v.3:no.2"


@pytest.mark.parametrize(
    ("text", "count"),
    [("v.1-3,v.5:no.1,v.5:no.3; index v.1-9", 4), ("v.1-999999999", 999999999), ("v.1-", None)],
)
def test_volume_count(text, count):
    assert held(text).volume_count == count


def test_a_gap_is_a_coverage_too():
    (gap,) = held("v.1-3,v.7").gaps()
    assert gap.coverage == held("v.4-6")


def test_whole_numbers_are_found_among_issues_that_run_on():
    named = held("no.10,no.500,no.950")
    assert named.whole_numbers_in(held("v.9:no.400-v.20:no.900")) == held("no.500")
    assert not named.whole_numbers_in(held("v.9:no.4-v.20:no.12"))


def test_an_operation_that_changes_nothing_returns_the_same_coverage():
    held = parse_statement("v.1(1950)-v.5(1954),v.8(1957)").coverage
    index = parse_statement("Indexes: v.1-5").coverage
    assert held & Coverage(held) is held
    assert held - index is held
    assert not held - Coverage(held)
