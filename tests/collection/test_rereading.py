"""What is reused between days and between copies must equal a fresh reading."""

from datetime import date

import pytest

from sharedprint.collection import is_print
from tests.collection.shelves import CONFIG, RUN, kept, promise
from tests.support.records import bib, holdings

LINES = (
    promise("v.1-v.10", "20301231"),
    promise("v.8-v.20", "20281231", made="20270101"),
    "866 41 $80$av.21(1970)$zv.4 torn",
)


def summary(shelf):
    sets = (shelf.present, shelf.kept, shelf.doubtful, shelf.spare)
    return shelf.evidence, sets, shelf.stretches(), shelf.risks(), shelf.changes_on


@pytest.mark.parametrize("year", [2009, 2027, 2028, 2029, 2031])
def test_a_shelf_on_another_day_is_as_if_read_on_that_day(year):
    day = date(year, 6, 1)
    shelf = kept(RUN, *LINES)
    before = summary(shelf)
    assert summary(shelf.on(day)) == summary(kept(RUN, *LINES, today=day))
    assert summary(shelf) == before == summary(kept(RUN, *LINES))


def test_a_bib_that_is_changed_in_place_is_read_again():
    record, title = holdings(1, 1).without({"007"}), bib(1)
    assert is_print(record, title, "sr", CONFIG)
    title.tags.append("533")
    title.values.append(b"  \x1faMicrofilm.")
    assert not is_print(record, title, "sr", CONFIG)
