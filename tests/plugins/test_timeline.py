from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sharedprint_pages.timeline import Stretch, draw_charts


def stretch(first, last, kind="held", *, issues=(None, None), scheme=("main", "", "volume")):
    return Stretch(kind, *scheme, f"{first}-{last}", first, issues[0], last, issues[1], None, None)


def places(chart, copy="a"):
    return [(round(bar.left, 1), round(bar.width, 1)) for bar in chart.bars_by_copy[copy]]


def test_copies_share_one_scale():
    [chart] = draw_charts(
        {"a": [stretch(4, 5, "missing"), stretch(1, 3), stretch(6, 10)], "b": [stretch(4, 8)]}
    )
    assert places(chart) == [(0, 30), (50, 50), (30, 20)]
    assert places(chart, "b") == [(30, 50)]
    assert [tick.number for tick in chart.ticks] == [1, 4, 6, 10]
    assert chart.is_to_scale


def test_an_issue_is_a_part_of_its_volume():
    runs = [stretch(1, 2, issues=(None, 1)), stretch(2, 2, issues=(3, 4))]
    [chart] = draw_charts({"a": [*runs, stretch(2, 2, "missing", issues=(2, 2))]})
    assert places(chart) == [(0, 62.5), (75, 25), (62.5, 12.5)]


def test_an_open_run_reaches_past_every_closed_one():
    [chart] = draw_charts({"a": [stretch(5, None)], "b": [stretch(1, 40)]})
    [open_run], [closed_run] = chart.bars_by_copy.values()
    assert open_run.is_open
    assert closed_run.left + closed_run.width < open_run.left + open_run.width == pytest.approx(100)


def test_a_huge_number_does_not_squeeze_out_the_rest():
    huge = 10**15 - 1
    [chart] = draw_charts({"a": [stretch(1, 20), stretch(huge - 19, huge)]})
    assert not chart.is_to_scale
    assert all(width > 5 for _, width in places(chart))


def test_sections_series_and_years_do_not_share_an_axis():
    schemes = [
        ("main", "", "volume"),
        ("main", "", "year"),
        ("main", "ser.2", "volume"),
        ("supplement", "", "volume"),
        ("index", "", "volume"),
    ]
    charts = draw_charts({"a": [stretch(1, 2, scheme=scheme) for scheme in reversed(schemes)]})
    assert [chart[:3] for chart in charts] == schemes


numbers = st.integers(0, 60) | st.integers(0, 10**15)
stretches = st.builds(
    lambda first, length, issues: stretch(
        first, None if length is None else first + length, issues=issues
    ),
    numbers,
    st.none() | numbers,
    st.tuples(st.none() | numbers, st.none() | numbers),
)


@given(st.lists(stretches, min_size=1, max_size=8))
def test_every_stretch_is_visible_in_order_and_inside_the_chart(stretches):
    [chart] = draw_charts({"a": stretches})
    bars = chart.bars_by_copy["a"]
    assert len(bars) == len(stretches)
    assert all(bar.left >= 0 and bar.width > 0.5 and bar.left + bar.width < 100.001 for bar in bars)
    assert chart.ticks[0].position == 0
    assert all(left.number < right.number for left, right in pairwise(chart.ticks))
