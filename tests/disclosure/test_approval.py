"""Held batches: nothing is lost by holding one, and what is approved is what was shown."""

import pytest
from typer.testing import CliRunner

from sharedprint.cli.batches import app
from sharedprint.disclosure import approval
from sharedprint.pipeline import delivery
from tests.disclosure.weeks import run_week
from tests.support.records import bib, holdings, issn

GUARD = "[guard]\nwithdrawals = { max_share = 0.1, min_count = 1 }"


@pytest.fixture
def guarded(sqlite_library):
    sqlite_library.configure(GUARD)
    return sqlite_library


def kept(number, **options):
    return holdings(number * 10, number, committed=True, **options)


def answer(library, *arguments):
    return CliRunner().invoke(app, [*arguments, "--home", str(library.home)]).exit_code


def held(library, receiver="oclc"):
    with library.open() as workspace:
        return {each.batch.symbol: each for each in delivery.held_batches(workspace, receiver)}


def approve(library, receiver="oclc", tokens=None):
    with library.open() as workspace:
        return delivery.approve(workspace, receiver, tokens)


def test_a_title_that_was_held_back_is_in_the_approved_batch(library):
    library.configure(GUARD)
    run_week(library, 1, bib(1), kept(1))
    run_week(library, 2, bib(1, status="d"))
    run_week(library, 3, kept(1, status="d"))
    batch_id = held(library)["ZASSP"].batch.batch_id
    with library.connection() as connection:
        [title] = approval.titles_at_stake(connection, batch_id, 5)
    assert title[:5] == ("Journal 1", issn(1), "1001", "ucla", "10")
    approve(library, "oclc")
    approve(library, "jrnl")
    assert len(library.new_records("oclc-deletes")) == 1
    assert [row["Action"] for row in library.new_rows("jrnl", "worklist.csv")] == ["Remove"] * 2


def test_an_approved_resend_is_still_a_resend(guarded):
    run_week(guarded, 1, bib(1), kept(1), bib(2), kept(2))
    run_week(guarded, 2, bib(1, oclc=5))
    guarded.deliver("oclc", resend=True)
    guarded.deliver("oclc")
    [result] = approve(guarded)
    assert (result.status, result.batch.counts["LHRs"]) == ("delivered", 2)
    assert guarded.deliver("oclc").batches == []


def test_an_approval_does_not_cover_what_was_added_since(guarded):
    run_week(guarded, 1, bib(1), kept(1))
    run_week(guarded, 2, kept(1, status="d"))
    shown = held(guarded)["ZASSP"].token
    run_week(guarded, 3, bib(2), kept(2))
    assert [result.status for result in approve(guarded, tokens=[shown])] == ["held"]


def test_a_rejected_batch_goes_only_when_it_is_named(guarded):
    run_week(guarded, 1, bib(1), kept(1), bib(2), kept(2, location="yr"))
    run_week(guarded, 2, kept(1, status="d"), kept(2, status="d"))
    assert answer(guarded, "reject", "oclc", "ZASSP") == 0
    assert [each.needs_answer for each in held(guarded).values()] == [True, False]
    # Neither a later change nor a laxer guard undoes the rejection.
    run_week(guarded, 3, bib(3), kept(3))
    approve(guarded)
    guarded.configure("")
    guarded.deliver("oclc")
    [rejected] = held(guarded).values()
    assert [lhr.record_id for lhr in guarded.new_records("oclc-deletes")] == ["20"]
    assert answer(guarded, "approve", "oclc", rejected.batch.label) == 0
    assert [lhr.record_id for lhr in guarded.new_records("oclc-deletes")] == ["10"]


def test_an_approved_move_waits_for_the_batch_that_it_moves_to(guarded):
    run_week(guarded, 1, bib(1), kept(1), bib(2), kept(2, location="yr"))
    run_week(guarded, 2, kept(1, location="yr"), kept(2, status="d"))
    batches = held(guarded)
    assert {each.status for each in approve(guarded, tokens=[batches["ZASSP"].token])} == {"held"}
    results = approve(guarded, tokens=[batches["CLUSP"].token])
    assert [(each.batch.symbol, each.status) for each in results] == [
        ("CLUSP", "delivered"),
        ("ZASSP", "delivered"),
    ]


def as_if_upgraded(library, *statements):
    with library.connection() as connection:
        for statement in ("DELETE FROM live_setting WHERE name LIKE 'release of %'", *statements):
            connection.exec_driver_sql(statement)


def test_a_number_that_an_upgrade_reads_differently_withdraws_nothing_unasked(sqlite_library):
    library = sqlite_library
    run_week(library, 1, bib(1), kept(1))
    as_if_upgraded(
        library,
        "UPDATE ledger_entry SET entry_key = '77' WHERE receiver = 'oclc'",
        "UPDATE ledger_member SET entry_key = '77', title_key = '77' WHERE receiver = 'oclc'",
    )
    [result] = library.deliver("oclc").batches
    assert (result.status, "After the upgrade" in result.summary) == ("held", True)


def test_papr_recalls_what_the_first_release_sent(sqlite_library):
    library = sqlite_library
    library.configure('[rules]\nstatement-refused = "blocking"')
    run_week(library, 1, bib(1), kept(1, statement="v.1"), bib(2), kept(2, statement="v.2"))
    library.new_files("papr")
    as_if_upgraded(library, "UPDATE ledger_entry SET content = NULL WHERE receiver = 'papr'")
    run_week(library, 2, kept(2, statement="Ask at the desk"), bib(3), kept(3, statement="v.3"))
    lhrs = library.new_records("papr")
    assert [lhr.subfields("866", "a") for lhr in lhrs] == [["v.1"], ["v.2"], ["v.3"]]
