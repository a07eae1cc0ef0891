import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.holdings import Coverage, parse_statement
from sharedprint.holdings.ranges.coverage import unite

VOLUMES, ISSUES = range(1, 9), range(1, 5)
PREFIXES = ("v.", "ser.2:v.", "Supplements: v.")
EVERY_PIECE = [(prefix, v, i) for prefix in PREFIXES for v in VOLUMES for i in ISSUES]
FRAGMENTS = [
    "v.", "no.", "pt.", "ser.", "n.s.", "2nd", "suppl.", "index", "missing", "bound", "is", "see",
    "and", "XIV", "V", "A", "B1", "U2N3", "-", "-", ",", ",", ";", ":", "/", "=", "+", "(", ")",
    "[", "]", ".", " ", "0", "1", "2", "3", "12", "99", "1990", "1991", "Jan.", "spring", "yr.1990",
    "(1990)", "(1990-)", "(1991-95)", "(19??)", "9" * 15, "9" * 30,
]  # fmt: skip

ends = st.tuples(st.sampled_from(VOLUMES), st.sampled_from([None, *ISSUES]))


@st.composite
def holdings(draw):
    """A coverage, and the issues in it as a plain set."""
    coverage, pieces = Coverage(), set()
    for prefix, one, other in draw(st.lists(st.tuples(st.sampled_from(PREFIXES), ends, ends))):
        start, end = sorted((one, other), key=lambda each: (each[0], each[1] or 0))
        first, last = (f"{v}:no.{i}" if i else str(v) for v, i in (start, end))
        coverage |= parse_statement(f"{prefix}{first}-v.{last}").coverage
        low, high = (prefix, start[0], start[1] or 0), (prefix, end[0], end[1] or ISSUES.stop)
        pieces |= {piece for piece in EVERY_PIECE if low <= piece <= high}
    return coverage, pieces


SINGLES = {piece: parse_statement("{}{}:no.{}".format(*piece)).coverage for piece in EVERY_PIECE}


def pieces_in(coverage):
    return {piece for piece, single in SINGLES.items() if single <= coverage}


@settings(max_examples=40)
@given(holdings(), holdings())
def test_operations_agree_with_plain_sets(one, other):
    (a, in_a), (b, in_b) = one, other
    assert pieces_in(a | b) == in_a | in_b
    assert pieces_in(a & b) == in_a & in_b
    assert pieces_in(a - b) == in_a - in_b


@given(holdings(), holdings(), holdings())
def test_set_laws(one, two, three):
    a, b, c = one[0], two[0], three[0]
    assert a | b == b | a
    assert a & b == b & a
    assert (a | b) | c == a | (b | c)
    assert a & (b | c) == (a & b) | (a & c)
    assert a - (b | c) == (a - b) & (a - c)
    assert (a - b) | (a & b) == a
    assert a & b <= a <= a | b


@given(holdings(), holdings())
def test_display_then_parse_gives_the_same_ranges(one, other):
    for coverage in (one[0], one[0] - other[0]):
        assert parse_statement(coverage.display()).coverage == coverage


@given(st.lists(st.tuples(ends, ends), min_size=1), st.lists(st.tuples(ends, ends)))
def test_no_issue_is_written_as_held_unless_the_statement_gave_it(held, missing):
    def text(ranges):
        ordered = [sorted(pair, key=lambda end: (end[0], end[1] or 0)) for pair in ranges]
        return ",".join(
            "-".join(f"v.{v}:no.{i}" if i else f"v.{v}" for v, i in pair) for pair in ordered
        )

    given_issues = {end for pair in held for end in pair}
    coverage = parse_statement(text(held)).coverage - parse_statement(text(missing)).coverage
    written = re.sub(r"\(lacks [^)]*\)", "", coverage.display())
    named = {(int(v), int(i)) for v, i in re.findall(r"v\.(\d+):no\.(\d+)", written)}
    named |= {end for run in coverage.runs for end in (run.start, run.end) if len(end) > 1}
    assert named <= given_issues
    assert parse_statement(coverage.display()).coverage == coverage


@given(holdings())
def test_gaps_are_inside_the_extent_and_every_absent_volume_is_in_one(one):
    coverage = one[0]
    missing = Coverage()
    for gap in coverage.gaps():
        missing |= gap.coverage
    assert not missing & coverage
    assert missing <= coverage.extent
    for volume in (parse_statement(f"v.{number}").coverage for number in VOLUMES):
        assert (volume <= missing) == (volume <= coverage.extent and not volume & coverage)


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join))
def test_any_text_gets_an_answer(text):
    statement = parse_statement(text)
    assert (statement.status == "clean") == (not statement.warnings)
    assert all(gap.text and gap.dated_text for gap in statement.gaps)
    assert all(
        abs(n) < 2**63 for run in statement.coverage.runs for n in run.start + (run.end or ())
    )
    if statement.status == "clean":
        assert parse_statement(statement.normalized).coverage == statement.coverage


def steps_to_read(text):
    def read():
        statement = parse_statement(text)
        assert all(gap.dated_text for gap in statement.gaps)
        statement.coverage.display()

    return steps_in(read)


def steps_in(work):
    """Lines of Python run, which unlike seconds do not depend on the machine."""
    steps = 0

    def count(frame, event, argument):
        nonlocal steps
        steps += 1
        return count

    tracer = sys.gettrace()
    sys.settrace(count)
    try:
        work()
    finally:
        sys.settrace(tracer)
    return steps


@settings(max_examples=40)
@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=4).map("".join))
def test_repetition_takes_linear_work(unit):
    parse_statement("v.1" + unit * 3)  # The first reading of a word also learns it.
    assert steps_to_read("v.1" + unit * 300) < 4.5 * steps_to_read("v.1" + unit * 100)


@pytest.mark.parametrize("piece", ["v.{0}({1})", "{0}:2,4", "v.1:no.{0}"])
def test_many_gaps_take_linear_work(piece):
    def statement(count):
        held = ",".join(piece.format(2 * n + 20, 1600 + 2 * n) for n in range(count))
        return f"{held}; missing " + ",".join(f"{1600 + n}:2" for n in range(count))

    assert steps_to_read(statement(210)) < 4 * steps_to_read(statement(70))


def test_many_copies_and_gaps_take_linear_work():
    def steps(count):
        copies = [
            parse_statement(f"v.{3 * n + 1}:no.2-v.{3 * n + 2}").coverage for n in range(count)
        ]
        noted = parse_statement(",".join(f"v.{3 * n + 2}:no.4" for n in range(count))).coverage

        def work():
            title = unite(copies) - noted
            lacking = unite([gap.coverage for gap in title.gaps()])
            assert len(title.runs) == count
            assert all(copy - lacking and copy & title for copy in copies)

        return steps_in(work)

    assert steps(150) < 3.3 * steps(50)
