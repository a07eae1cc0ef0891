"""A 583 $a that was meant as a commitment, against one that says something else."""

import pytest

from sharedprint.holdings.fields.actions import COMMITTED
from sharedprint.holdings.fields.misspelt_commitments import check_spelling
from tests.support.records import COMMITMENT, holdings

TERMS = "$d20401231$fEAST"


def is_noticed(action, *others):
    return bool(check_spelling(holdings(1, 1, f"583 1  $a{action}", *others), ["East"]))


def test_every_single_slip_is_noticed():
    places = range(len(COMMITTED))
    slips = {COMMITTED[:at] + COMMITTED[at + 1 :] for at in places}
    slips |= {COMMITTED[:at] + "x" + COMMITTED[at + skip :] for at in places for skip in (0, 1)}
    slips |= {COMMITTED[:at] + COMMITTED[at : at + 2][::-1] + COMMITTED[at + 2 :] for at in places}
    assert [slip for slip in sorted(slips - {COMMITTED}) if not is_noticed(slip)] == []


@pytest.mark.parametrize(
    "action",
    [
        f"comited to retian{TERMS}",
        f"ommited to retain{TERMS}",
        f"committed to ret{TERMS}$zlacks v.2 no.3",
        "commit to retain$d20401231",
        "Committed for retention$fAnother program",
        f"committed to retain (EAST){TERMS}",
        f"committed to retain c20250601{TERMS}",
        f"committed-to-retain{TERMS}",
        f"retained{TERMS}",
        f"will retain{TERMS}",
        TERMS,
    ],
)
def test_other_wordings_of_a_promise_are_noticed(action):
    assert is_noticed(action)


@pytest.mark.parametrize(
    "action",
    [
        "retained",
        "retained$d20270101$fWeeding project",
        "$xsent to bindery$d20260301$fBindery",
        "retention committee$c2020",
        f"commitment{TERMS}$zended, released by EAST",
        f"no longer committed to retain{TERMS}",
        f"proposed commitment to retain{TERMS}",
        f"not committed to retain{TERMS}",
        f"uncommitted to retain{TERMS}",
        f"decommitted{TERMS}",
        f"retention commitment ended{TERMS}",
        f"committed to digitize{TERMS}",
        f"withdrawn{TERMS}",
        f"repaired{TERMS}",
        f"returned{TERMS}",
        f"completeness reviewed{TERMS}",
        f"Committed to Retain.{TERMS}",
    ],
)
def test_other_actions_are_left_alone(action):
    assert not is_noticed(action)


def test_beside_a_sound_commitment_only_a_garbled_phrase_is_noticed():
    assert is_noticed("commited to retain$3v.6-10", COMMITMENT)
    assert not is_noticed(f"retained{TERMS}", COMMITMENT)
