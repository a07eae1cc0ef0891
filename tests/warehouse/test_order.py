"""The state depends on which weeks are loaded, never on the order or how often."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.pipeline import archive, loading
from tests.support.library import Library, week
from tests.support.records import bib, holdings

HOLDINGS = "SELECT * FROM holdings ORDER BY holdings_key"
RUNNING_TOTALS = "SELECT record_count, commitment_count FROM live_stock"
COUNTED = "SELECT COUNT(*), (SELECT COUNT(*) FROM commitments) FROM live_record WHERE is_live"

changes = st.tuples(
    st.sampled_from(["bib", "holdings", "holdings"]),
    st.integers(1, 3),
    st.sampled_from("ccd"),
    st.sampled_from(["", "20260101000000.0", "20260102000000.0"]),
    st.integers(1, 3),
)
weeks = st.lists(
    st.tuples(st.lists(changes, min_size=1, max_size=5), st.sampled_from([False] * 3 + [True])),
    min_size=2,
    max_size=4,
)


def as_record(kind, record_id, status, changed, variant):
    if kind == "bib":
        return bib(record_id, title=f"T{variant}", status=status, changed=changed)
    return holdings(record_id, variant, committed=variant == 1, status=status, changed=changed)


def expected(plan):
    """Play the weeks forwards on a dictionary."""
    state = {}
    for week_changes, is_full in plan:
        state = {} if is_full else state
        for kind, record_id, status, _, variant in sorted(week_changes, key=lambda each: each[3]):
            state[kind, record_id] = variant if status == "c" else None
    return [
        (str(number), str(variant), f"T{title}" if (title := state.get(("bib", variant))) else None)
        for (kind, number), variant in sorted(state.items())
        if kind == "holdings" and variant
    ]


def accept(workspace, number, path, is_full):
    role = "full" if is_full else "changes"
    file_id = archive.archive_file(
        workspace, "ucla", path, name=path.name, file_date=week(number), role=role, is_dated=True
    )
    return loading.release(workspace, loading.stage(workspace, [file_id])).load.load_id


histories = given(
    plan=weeks, shuffler=st.randoms(use_true_random=False), withdrawn=st.integers(0, 5)
)


@settings(max_examples=10)
@histories
def test_generated_weeks_in_any_order_on_sqlite(tmp_path_factory, plan, shuffler, withdrawn):
    play(Library(tmp_path_factory.mktemp("order")), plan, shuffler, withdrawn)


@settings(max_examples=3)
@histories
def test_generated_weeks_in_any_order_on_postgresql(
    tmp_path_factory, postgres, plan, shuffler, withdrawn
):
    library = Library(tmp_path_factory.mktemp("order"), postgres.new_database())
    play(library, plan, shuffler, withdrawn)


def play(library, plan, shuffler, withdrawn):
    order = [*range(len(plan)), shuffler.randrange(len(plan))]
    shuffler.shuffle(order)
    query = "SELECT holdings_id, bib_id, title FROM holdings ORDER BY holdings_id"
    with library.open() as workspace:
        load_ids = {}
        for index in order:
            path = library.file(f"week{index}", *(as_record(*each) for each in plan[index][0]))
            load_ids[index] = accept(workspace, index + 1, path, plan[index][1])
        assert library.query(query) == expected(plan)
        # The first week is sent again with the last week's records, which replaces its load.
        plan = [(plan[-1][0], plan[0][1]), *plan[1:]]
        path = library.file("week0", *(as_record(*each) for each in plan[0][0]))
        load_ids[0] = accept(workspace, 1, path, plan[0][1])
        assert library.query(query) == expected(plan)
        if withdrawn in load_ids:
            loading.withdraw(workspace, load_ids[withdrawn])
            assert library.query(query) == expected(plan[:withdrawn] + plan[withdrawn + 1 :])
        assert library.query(RUNNING_TOTALS) == library.query(COUNTED)


@pytest.fixture(scope="module")
def states_of_real_weeks():
    return []


@pytest.mark.parametrize("order", ["forwards", "backwards", "shuffled", "twice"])
def test_real_weeks_in_any_order(corpus, library, order, states_of_real_weeks):
    library.configure("[sources.consortium]\nany_org_code = true")
    numbers = {
        "forwards": list(range(8)),
        "backwards": list(range(8))[::-1],
        "shuffled": random.Random(5).sample(range(8), 8),
        "twice": [*range(8), *range(8)],
    }[order]
    with library.open() as workspace:
        for number in numbers:
            path = corpus / "voyager-weeks" / f"week{number}.mrc"
            place = {"name": path.name, "file_date": week(number + 1), "is_dated": False}
            file_id = archive.archive_file(workspace, "consortium", path, role="changes", **place)
            result = loading.check(workspace, loading.stage(workspace, [file_id]))
            assert result.status == "accepted", result.summary
            assert result.counts.read_count == path.read_bytes().count(b"\x1d")
            assert result.counts.reject_count == 0
    states_of_real_weeks.append(library.query(HOLDINGS))
    assert len(states_of_real_weeks[0]) > 350
    assert states_of_real_weeks[-1] == states_of_real_weeks[0]
