import hashlib
import json
import re

import pytest

from sharedprint.disclosure import ledger
from sharedprint.disclosure.receivers import oclc
from sharedprint.pipeline import delivery, loading
from tests.disclosure.weeks import run_week
from tests.support.library import read_records
from tests.support.records import COMMITMENT, bib, holdings

SYMBOLS = """
[symbols]
ZASSP = { collection_id = "1111111", delete_collection_id = "2222222" }
CLUSP = {}
CLU = { shared_print = false, collection_id = "3333333", delete_collection_id = "4444444" }
"""


def kept(holdings_id, bib_ids, *extra, **options):
    return holdings(holdings_id, bib_ids, *extra, committed=True, **options)


def new(library, outbox="oclc"):
    return sorted(
        (lhr.subfields("852", "a")[0], lhr.subfields("035", "a")[0][7:], lhr.record_id)
        for lhr in library.new_records(outbox)
    )


def begin(library, *records):
    run_week(library, 1, *records)
    new(library)
    new(library, "oclc-deletes")


def test_any_change_resends_the_titles_whole_set_and_no_other(library):
    second_bib = bib(2, oclc=1001, issn_text=None), kept(20, 2)
    begin(library, bib(1), kept(10, 1), *second_bib, bib(3), kept(30, 3), holdings(11, 1))
    run_week(
        library, 2, kept(10, 1, statement="v.1-20"), kept(30, 3, "935    $ax", changed="20260109")
    )
    assert new(library) == [("ZASSP", "1001", "10"), ("ZASSP", "1001", "20")]


@pytest.mark.parametrize(
    ("change", "sent"),
    [
        (kept(10, 1, status="d"), []),
        (holdings(10, 1), []),
        (bib(1, oclc=5), [("ZASSP", "5", "10")]),
        (kept(10, 1, location="yr"), [("CLUSP", "1001", "10")]),
    ],
    ids=["deleted", "583 removed", "renumbered", "moved"],
)
def test_the_last_lhr_to_leave_a_title_goes_to_the_delete_collection(sqlite_library, change, sent):
    begin(sqlite_library, bib(1), kept(10, 1))
    run_week(sqlite_library, 2, change)
    assert new(sqlite_library) == sent
    assert new(sqlite_library, "oclc-deletes") == [("ZASSP", "1001", "10")]
    assert sqlite_library.deliver("oclc").batches == []


def test_one_blocked_lhr_holds_its_title_back_until_it_is_mended(sqlite_library):
    library = sqlite_library
    library.configure('[rules]\nstatement-refused = "blocking"')
    begin(library, bib(1), kept(10, 1), kept(11, 1))
    run_week(library, 2, kept(10, 1, statement="v.1-20"), kept(11, 1, statement="Ask at the desk"))
    held_back = """SELECT holdings_id FROM out_finding JOIN holdings USING (holdings_key)
                   WHERE code = 'title-held-back'"""
    assert (new(library), library.column(held_back)) == ([], ["11"])
    run_week(library, 3, kept(11, 1))
    assert (len(new(library)), library.column(held_back)) == (2, [])


def test_losing_the_oclc_number_deletes_nothing_and_strands_nothing(library):
    begin(library, bib(1), kept(10, 1))
    run_week(library, 2, bib(1, oclc=None))
    assert new(library) == new(library, "oclc-deletes") == []
    run_week(library, 3, kept(10, 1, status="d"))
    assert new(library, "oclc-deletes") == [("ZASSP", "1001", "10")]


def test_a_mistyped_location_withdraws_nothing(sqlite_library):
    library = sqlite_library
    library.configure('[[locations]]\nmatch = "sr"\nsymbol = "ZASSP"')
    begin(library, bib(1), kept(10, 1))
    library.new_files("jrnl")
    run_week(library, 2, kept(10, 1, location="rs"))
    assert new(library, "oclc-deletes") == library.new_rows("jrnl", "worklist.csv") == []


def test_a_bound_with_is_renumbered_though_its_other_bib_has_no_number(sqlite_library):
    begin(sqlite_library, bib(1), bib(3, oclc=None), kept(10, [1, 3]))
    run_week(sqlite_library, 2, bib(1, oclc=5))
    assert new(sqlite_library, "oclc-deletes") == [("ZASSP", "1001", "10")]


def test_a_primary_symbol_has_the_copies_at_every_location(sqlite_library):
    sqlite_library.configure(
        '[sources.ucla]\nany_org_code = true\n[[locations]]\nmatch = "sr"\nsymbol = "CLU"'
    )
    run_week(sqlite_library, 1, bib(1), kept(10, 1), holdings(11, 1, location="main"))
    assert new(sqlite_library) == [("CLU", "1001", "10"), ("CLU", "1001", "11")]


def test_a_title_leaves_the_campus_symbol_only_when_it_can_arrive(sqlite_library):
    library = sqlite_library
    library.configure(f"{SYMBOLS}\n[guard]\nwithdrawals = {{ max_share = 0, min_count = 1 }}")
    run_week(library, 1, bib(1), kept(10, 1, location="yr"), bib(2), kept(20, 2))
    assert new(library, "oclc-deletes") == [("CLU", "1002", "20")]
    run_week(library, 2, kept(20, 2, status="d"), bib(3), kept(30, 3))
    assert new(library, "oclc-deletes") == []
    with library.open() as workspace:
        delivery.approve(workspace, "oclc")
    assert new(library, "oclc-deletes") == [("CLU", "1003", "30"), ("ZASSP", "1002", "20")]


def test_ids_stay_unique_for_a_bound_with_and_across_sources(sqlite_library):
    run_week(sqlite_library, 1, bib(1), bib(2), kept(10, [1, 2]))
    assert new(sqlite_library) == [("ZASSP", "1001", "10"), ("ZASSP", "1002", "10-2")]
    run_week(sqlite_library, 1, bib(1, org="CLU-FT"), kept(10, 1, org="CLU-FT"), source="ftv")
    assert new(sqlite_library) == [("ZASSP", "1001", "10"), ("ZASSP", "1001", "10-ucla")]


def test_under_a_primary_symbol_uncommitted_lhrs_go_too(sqlite_library):
    library = sqlite_library
    library.configure('[[locations]]\nmatch = "*"\nsymbol = "CLU"')
    run_week(library, 1, bib(1), kept(10, 1), holdings(11, 1), bib(2), holdings(20, 2))
    assert new(library) == [("CLU", "1001", "10"), ("CLU", "1001", "11")]
    run_week(library, 2, holdings(10, 1))
    assert (len(new(library)), new(library, "oclc-deletes")) == (2, [])
    run_week(library, 3, holdings(11, 1, status="d"))
    run_week(library, 4, kept(12, 1))
    assert new(library)[-2:] == [("CLU", "1001", "10"), ("CLU", "1001", "12")]


def test_substitution_leaves_the_rest_of_a_run_and_the_second_copy(sqlite_library):
    library = sqlite_library
    library.configure(SYMBOLS)
    partial = holdings(10, 1, COMMITMENT.replace("$a", "$3v.1-4$a"), statement="v.1-10")
    run_week(library, 1, bib(1), partial, holdings(11, 1, statement="v.2-3"), bib(2), kept(20, 2))
    [campus] = library.new_files("oclc", "3333333.CLU.*")
    assert {lhr.record_id: lhr.subfields("866", "a") for lhr in read_records(campus)} == {
        "10": ["v.5-v.10"],
        "11": ["v.2-3"],
    }
    assert new(library, "oclc-deletes") == [("CLU", "1002", "20")]
    new(library)
    run_week(library, 2, holdings(20, 2))
    assert new(library) == [("CLU", "1002", "20")]


def test_the_substitution_worklist_needs_no_collection(sqlite_library):
    library = sqlite_library
    partial = holdings(10, 1, COMMITMENT.replace("$a", "$3v.1-4$a"), statement="v.1-10")
    run_week(library, 1, bib(1), partial, holdings(11, 1, statement="v.2"), kept(12, 1), bib(2))
    rows = library.new_rows("substitution", "worklist.csv")
    assert [(row["Remains under campus symbol"], row["Action"]) for row in rows] == [
        ("v.5-v.10", "Keep only what remains"),
        ("v.2", "Keep the LHR"),
        ("", "Remove the LHR"),
    ]
    assert {symbol for symbol, *_ in new(library)} == {"ZASSP"}


def test_a_collection_id_given_later_sends_everything_under_it(sqlite_library):
    library = sqlite_library
    library.configure('[oclc]\nconnection = "oclc"')
    begin(library, bib(1), kept(10, 1), bib(2), kept(20, 2))
    [batch] = [
        b for b in library.run(2, kept(20, 2, status="d")).batches if b.batch.receiver == "oclc"
    ]
    assert (batch.status, "not uploaded" in batch.summary) == ("delivered", True)
    library.new_files("oclc-deletes")

    library.configure(f'[oclc]\nconnection = "oclc"\n{SYMBOLS}')
    assert {batch.status for batch in library.deliver("oclc").batches} == {"waiting"}
    names = [path.name for box in ("oclc", "oclc-deletes") for path in library.new_files(box)]
    assert {name[:13] for name in names} == {"1111111.ZASSP", "2222222.ZASSP", "4444444.CLU.2"}
    assert all(re.fullmatch(r"[0-9]{7}(\.[A-Za-z0-9]+)+\.mrc", name) for name in names)


def test_a_file_that_fills_up_is_divided_between_titles(sqlite_library, monkeypatch):
    monkeypatch.setattr(oclc, "MAX_FILE_SIZE", 100)
    run_week(sqlite_library, 1, bib(1), kept(10, 1), kept(11, 1), bib(2), kept(20, 2))
    assert [len(read_records(path)) for path in sqlite_library.new_files("oclc")] == [2, 1]


def test_a_mass_withdrawal_waits_for_an_approval_of_just_those_commitments(library):
    begin(library, *(record for n in range(1, 21) for record in (bib(n), kept(n, n))))

    def withdraw(number, holdings_ids):
        load = library.run(number, *(holdings(n, n) for n in holdings_ids)).load.load
        with library.open() as workspace:
            loading.release(workspace, load.load_id)
            return delivery.build(workspace, "oclc")

    [first] = withdraw(2, range(1, 13))
    assert (first.status, new(library, "oclc-deletes")) == ("held", [])
    assert all(path.is_file() and "held" in path.parts for path in first.files)
    [second] = withdraw(3, [13])
    with library.open() as workspace:
        assert [each.status for each in delivery.approve(workspace, "oclc", [first.token])] == [
            "held"
        ]
        assert delivery.approve(workspace, "oclc", [second.token])[0].status == "delivered"
    assert len(new(library, "oclc-deletes")) == 13
    assert not (library.home / "held" / "oclc").exists()


def test_a_dry_run_keeps_nothing_and_a_resend_sends_all(sqlite_library):
    library = sqlite_library
    begin(library, bib(1), kept(10, 1))
    with library.open() as workspace:
        [tried] = delivery.build(workspace, "oclc", resend=True, dry_run=True)
    assert (tried.batch.counts["LHRs"], new(library)) == (1, [])
    assert library.query("SELECT COUNT(*) FROM deliveries WHERE receiver = 'oclc'") == [(1,)]
    library.deliver("oclc", resend=True)
    assert new(library) == [("ZASSP", "1001", "10")]


def test_a_resend_replaces_a_failed_batch_and_restores_a_held_back_title(sqlite_library):
    library = sqlite_library
    begin(library, bib(1), kept(10, 1))
    run_week(library, 2, bib(1, oclc=None))
    [batch_id] = library.column("SELECT batch_id FROM deliveries WHERE receiver = 'oclc'")
    with library.connection() as connection:
        ledger.mark_failed(connection, batch_id, "The file is missing.")
    library.deliver("oclc", resend=True)
    assert new(library) == [("ZASSP", "1001", "10")]
    statuses = "SELECT status FROM deliveries WHERE receiver = 'oclc' ORDER BY batch_id"
    assert library.column(statuses) == ["superseded", "delivered"]


def test_the_manifest_has_counts_hashes_titles_and_loads(sqlite_library):
    run_week(sqlite_library, 1, bib(1), kept(10, 1), bib(2), kept(20, 2))
    run_week(sqlite_library, 2, kept(20, 2, status="d"))
    manifest = json.loads(sqlite_library.new_files("manifests/oclc")[-1].read_text())
    [file] = manifest["files"]
    data = (sqlite_library.home / "outbox" / file["path"]).read_bytes()
    assert (file["sha256"], file["records"]) == (hashlib.sha256(data).hexdigest(), 1)
    assert manifest["titles"] == {"1002": "withdrawn"}
    assert [load["load_id"] for load in manifest["loads"]] == [2]


def test_names_are_not_reused_after_the_warehouse_is_restored(sqlite_library):
    library = sqlite_library
    library.deliver()
    backup = (library.home / "warehouse.sqlite").read_bytes()
    run_week(library, 1, bib(1), kept(10, 1))
    (library.home / "warehouse.sqlite").write_bytes(backup)
    run_week(library, 1, bib(1), kept(10, 1))
    assert len({path.name for path in library.new_files("oclc")}) == 2
