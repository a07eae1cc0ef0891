"""A note with no number is dismissed by a quick test. The full patterns must agree with it."""

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from sharedprint.holdings.fields import mentions

WORDS = ["v", "vol", "Bd", "no", "pre", "index", "XIV", "iv", "C", "3", "2nd", "1990", "1980s"]
MARKS = ["", " ", ".", ". ", "-", ", "]

notes = st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(MARKS)).map("".join), max_size=4)


@seed(1)
@settings(max_examples=500)
@given(notes.map("".join))
def test_the_quick_test_hides_no_volume_or_year(note):
    assert mentions.names_volumes(note) == bool(mentions._NAMES_VOLUMES.search(note))
    if not mentions._DIGIT.search(note):
        assert not mentions._MENTION.search(note)
        assert not mentions._NAMES_A_YEAR.search(note)
