"""Notes that name no volumes must still be seen to be harmless."""

import pytest

from sharedprint.collection import Collection, promised_run
from tests.collection.shelves import (
    CONDITION,
    PROMISE,
    RUN,
    kept,
    promise,
    published,
    spare,
    verdict,
)


@pytest.mark.parametrize(
    "note",
    [
        "$zNow at the Center for Research Libraries",
        "$zDirectory issue only",
        "$zSelected articles in English translation",
        "$zPersonal copy of the dean, on loan to the reading room",
        "$zShelved by title; eaten by termites",
        "$zBestand abgegeben",
        "$xwent out with the skip",
        "$xbound run went into the skip during building works",
        "$xo/s: 3, 17",
        "$zUse the HathiTrust copy instead",
    ],
)
def test_a_note_that_is_not_seen_to_be_harmless_is_a_doubt(note):
    assert verdict("v.3(1952)", kept(RUN + note)) == "check"
    [filler] = Collection([kept("v.1-2,v.4-20")]).fillers([spare(RUN + note)])
    assert filler.doubt


@pytest.mark.parametrize(
    "line",
    [
        f"{PROMISE}$xproposed; awaiting quokka signature",
        "876    $a1$3v.3$xquokka never returned, billed",
        "561    $aOn deposit from the Quokka Society.",
        f"{PROMISE}$xRetention to be confirmed by Quokka",
        "843    $aPhotocopy.$bQuokka Press",
        "541    $aQuokka Society$cOn loan",
    ],
)
def test_a_private_doubt_is_given_without_its_words(line):
    answer = Collection([kept(RUN, line)]).compare("v.3(1952)")
    assert answer.verdict == "check"
    assert "quokka" not in str(answer.notes).lower()


def test_a_note_on_one_item_leaves_the_others_kept():
    shelf = kept(RUN, "876    $a1$3v.3$xpatron never returned, billed")
    assert verdict("v.4(1953)", shelf) == "already kept"


@pytest.mark.parametrize(
    "line",
    [
        f"{CONDITION}$ltight bindings",
        "845    $aPhotocopying permitted subject to copyright.",
        "561    $aDonated by a reader; transferred from the art library.",
        f"866 31 $80$a{RUN}$zBuilding use only; allow 48 hours for delivery",
        f"866 31 $80$a{RUN}$zLatest vol. in Agriculture Library",
        f"866 31 $80$a{RUN}$xretrocon 6/98 jkl",
        f"866 31 $80$a{RUN}$xper jkl",
    ],
)
def test_everyday_notes_and_codes_are_harmless(line):
    assert verdict("v.3(1952)", kept(RUN, line)) == "already kept"


def test_supplements_alone_are_not_a_complete_run():
    lines = (f"867 31 $80$a{RUN}", promise("suppl. v.1-20", "20401231"))
    shelf = kept(RUN, *lines, title=[published(1950, 1969)])
    assert promised_run(Collection([shelf])).complete_run != "Yes"
