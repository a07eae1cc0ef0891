import pytest

from sharedprint.collection import Collection, Item
from tests.collection.shelves import PROMISE, RUN, kept, spare

GAPPY = "v.1(1950)-v.3(1952),v.8(1957)-v.10(1959)"


def fillers(committed, *others):
    return Collection([committed]).fillers([committed, *others])


@pytest.mark.parametrize(
    ("committed", "other", "fills"),
    [
        (GAPPY, "v.1-v.20", ["v.4-v.7"]),
        (GAPPY, "1-4,7-9", ["v.4", "v.7"]),
        (GAPPY, "v.5(1954)", ["v.5(1954)"]),
        (GAPPY, "v.6:no.3-v.9", ["v.6:no.3-v.7"]),
        (GAPPY, "v.6(1955)-", ["v.6-v.7"]),
        (GAPPY, f"{RUN}$xv.5 missing", ["v.4", "v.6-v.7"]),
        (GAPPY, "v.8(1957)-", []),
        (GAPPY, "n.s.:v.1-v.20", []),
        (GAPPY, "v.1(1990)-v.10(1999)", []),
        ("v.1-v.5:no.2,v.5:no.4-v.9", "v.5", ["v.5:no.3"]),
        ("1950-1952,1957-1959", "1955-1970", ["1955-1956"]),
    ],
)
def test_a_copy_surely_fills_what_it_holds_of_a_gap(committed, other, fills):
    found = fillers(kept(committed), spare(other))
    assert [(each.fills, each.doubt) for each in found] == [(text, None) for text in fills]


@pytest.mark.parametrize(
    ("committed", "other", "words"),
    [
        (GAPPY, "1940-1955", "only its years match"),
        (GAPPY, "no.1(1950)-no.120(1959)", "only its years match"),
        (GAPPY, "v.1-v.20 and a few more", "statement was read with a doubt"),
        (GAPPY, f"{RUN}$zv.5 torn", "v.5 torn"),
        (GAPPY, "v.1(1950:Jan.)-v.4(1953:Mar.)", "may not be whole"),
        (f"{GAPPY}; n.s.:v.1(1960)-v.9(1968)", "v.1-v.9", "more than one series"),
        ("1950-1952,1954-1959", "1953/1954", "split"),
        ("v.1-v.3,v.8-v.10 and a few more", "v.1-v.20", "The gap was read with a doubt"),
        ("v.1-v.5:no.2,v.5:no.4-v.9", "v.5:pt.3", "parts"),
    ],
)
def test_a_doubtful_filler_says_why(committed, other, words):
    [filler] = fillers(kept(committed), spare(other))
    assert words in filler.doubt


def test_a_copy_whose_promise_has_ended_closes_no_gap_but_can_fill_it():
    live, ended = kept(GAPPY), kept(RUN, PROMISE.replace("20401231", "20200630"))
    title = Collection([live, ended])
    assert [lack.gap.text for lack in title.lacks] == ["v.4-v.7"]
    [filler] = title.fillers(title.shelves)
    assert (filler.shelf, filler.is_whole_gap, filler.doubt) == (ended, True, None)


def test_lost_and_damaged_items_can_be_replaced():
    items = [Item("1", "lost", "v.4"), Item("2", "missing", "", "1969")]
    committed = kept("v.1(1950)-v.2(1951),v.4(1953)-v.20(1969)", items=[
        *items, Item("3", "damaged", "v.9", "1958"),
    ])  # fmt: skip
    assert [(each.fills, each.lack.origin) for each in fillers(committed, spare())] == [
        ("v.3", "statement"),
        ("v.4", "lost item"),
        ("v.9", "damaged item"),
        ("v.20", "missing item"),
    ]


def test_each_stretch_has_its_state_and_reason():
    promise = PROMISE.replace("$a", "$3v.1-9$a")
    shelf = kept(f"{GAPPY}$zv.2 torn", promise, items=[Item("7", "lost", "v.8")])
    torn = 'a note in 866 $z says "v.2 torn"'
    assert sorted((s.span.start[0], s.state, s.reason) for s in shelf.stretches()) == [
        (1, "kept", ""),
        (2, "doubtful", torn),
        (3, "kept", ""),
        (4, "lacking", ""),
        (8, "lacking", "item 7 (v.8) is lost"),
        (9, "kept", ""),
        (10, "unpromised", ""),
    ]
    together = Collection([shelf, kept("v.3(1952)-v.9(1958)")]).stretches()
    assert sorted((s.span.start[0], s.state, s.reason) for s in together) == [
        (1, "kept", ""),
        (2, "doubtful", torn),
        (3, "kept", ""),
        (10, "unpromised", ""),
    ]
