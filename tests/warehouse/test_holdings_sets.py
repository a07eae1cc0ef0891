"""A newer version of a bib replaces all the holdings and items that came inside it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.pipeline import loading
from tests.support.collection import load
from tests.support.library import Library, week
from tests.support.records import bib, holdings

ALMA = '[sources.ucla]\nlayout = "alma"\norg_codes = { CLU = "LAGE" }'
HOLDINGS = "SELECT holdings_id, bib_id FROM holdings ORDER BY 1"
ITEMS = "SELECT item_id FROM items ORDER BY 1"


def alma(bib_id, *numbers, **options):
    """A bib with, for each number, a holdings record 22N and its item 23N."""
    fields = [
        line
        for n in numbers
        for line in (
            f"852 0  $bYRL$csr$822{n}",
            f"866 31 $av.1-v.9$822{n}",
            f"876    $022{n}$a23{n}$jItem in place",
        )
    ]
    return bib(bib_id, *fields, **options)


@pytest.fixture
def library(sqlite_library):
    sqlite_library.configure(ALMA)
    return sqlite_library


def test_all_copies_in_one_load_are_taken_together(library):
    files = library.file("a.mrc", alma(1, 1), alma(1, 2)), library.file("b.mrc", alma(1, 2, 3))
    result = library.run_files(1, *files).load
    assert (result.status, result.counts[:6]) == ("accepted", (11, 3, 4, 0, 4, 0))
    assert library.query(HOLDINGS) == [("221", "1"), ("222", "1"), ("223", "1")]
    assert library.column(ITEMS) == ["231", "232", "233"]
    assert library.query("SELECT * FROM findings WHERE code LIKE 'record-%'") == []


def test_of_two_loads_of_one_date_the_newer_bib_gives_the_set(library):
    library.run_files(1, library.file("a.mrc", alma(1, 1, 2, changed="20260102000000.0")))
    library.run_files(1, library.file("b.mrc", alma(1, 2, 3, changed="20260101000000.0")))
    assert library.query(HOLDINGS) == [("221", "1"), ("222", "1")]
    assert library.column(ITEMS) == ["231", "232"]


def test_a_rejected_bib_keeps_its_set_even_in_a_full_load(library):
    library.configure(f'{ALMA}\ndefault_org_code = ""')
    library.run(1, alma(1, 1), alma(2, 2))
    counts = library.run(2, alma(1, 3, org="ZZZ"), is_full=True, force=True).load.counts
    assert (counts.read_count, counts.reject_count) == (3, 3)
    assert (library.query(HOLDINGS), library.column(ITEMS)) == ([("221", "1")], ["231"])


def test_a_full_load_that_is_cut_short_takes_nothing_from_a_set(library):
    library.run(1, alma(1, 1), alma(1, 2))
    cut = library.file("all.mrc", alma(1, 1), alma(1, 2))
    cut.write_bytes(cut.read_bytes()[:-40])
    library.run_files(2, cut, is_full=True, force=True)
    assert library.query(HOLDINGS) == [("221", "1"), ("222", "1")]


def test_holdings_that_came_by_themselves_are_in_no_set(library):
    library.run(1, alma(1, 1), holdings(10, 1))
    library.run(2, alma(1))
    assert library.query(HOLDINGS) == [("10", "1")]


# A copy of a bib: its id, its holdings (which may move between bibs), and whether it is deleted.
copies = st.tuples(
    st.integers(1, 3), st.sets(st.integers(1, 4), max_size=3), st.sampled_from("cccd")
)
weeks = st.lists(
    st.tuples(st.lists(copies, min_size=1, max_size=4), st.sampled_from([False] * 3 + [True])),
    min_size=2,
    max_size=4,
)


def expected(plan):
    """Play the weeks forwards on a dictionary of each holdings record's bib."""
    owners = {}
    for its_copies, is_full in plan:
        last_status = {bib_id: status for bib_id, _, status in its_copies}
        owners = {n: b for n, b in owners.items() if not is_full and b not in last_status}
        for bib_id, numbers, status in its_copies:
            if status == last_status[bib_id] == "c":
                owners |= dict.fromkeys(numbers, bib_id)
    return [(f"22{number}", str(bib_id)) for number, bib_id in sorted(owners.items())]


def assert_state(library, plan):
    assert library.query(HOLDINGS) == expected(plan)
    assert library.column(ITEMS) == [f"23{number[2:]}" for number, _ in expected(plan)]


histories = given(plan=weeks, shuffler=st.randoms(use_true_random=False))


@settings(max_examples=8)
@histories
def test_generated_weeks_in_any_order_on_sqlite(tmp_path_factory, plan, shuffler):
    play(Library(tmp_path_factory.mktemp("sets")), plan, shuffler)


@settings(max_examples=3)
@histories
def test_generated_weeks_in_any_order_on_postgresql(tmp_path_factory, postgres, plan, shuffler):
    play(Library(tmp_path_factory.mktemp("sets"), postgres.new_database()), plan, shuffler)


def play(library, plan, shuffler):
    library.configure(ALMA)
    order = shuffler.sample(range(len(plan)), len(plan))
    for index in order:
        its_copies, is_full = plan[index]
        records = [alma(bib_id, *numbers, status=status) for bib_id, numbers, status in its_copies]
        load(library, index + 1, *records, role="full" if is_full else "changes")
    assert_state(library, plan)
    as_of = """SELECT holdings_id, bib_id FROM holdings_history
        WHERE valid_from <= '{0}' AND (valid_until IS NULL OR '{0}' < valid_until) ORDER BY 1"""
    for number in range(1, len(plan) + 1):
        assert library.query(as_of.format(week(number))) == expected(plan[:number])
    with library.open() as workspace:
        loading.withdraw(workspace, 1)
    assert_state(library, plan[: order[0]] + plan[order[0] + 1 :])
