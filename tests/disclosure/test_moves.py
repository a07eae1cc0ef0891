"""Arrive before leaving, and a change of system."""

import pytest

from sharedprint.errors import SharedPrintError
from sharedprint.pipeline import retiring
from tests.disclosure.receiver_models import Receivers
from tests.disclosure.weeks import run_week
from tests.support.records import COMMITMENT, bib, holdings, issn

NO_END = COMMITMENT.replace("$dDecember 31, 2035", "")
UNREADABLE = "Ask at the desk"
SYMBOLS = """
[rules]
statement-refused = "blocking"
[symbols]
ZASSP = { collection_id = "1111111", delete_collection_id = "1111112" }
CLUSP = {}
CLU = { shared_print = false }
"""
NEW_SOURCE = '[sources.new]\nany_org_code = true\ncampus_symbol = "CLU"\n'
TWO_SOURCES = NEW_SOURCE + NEW_SOURCE.replace("new", "ucla")


@pytest.fixture
def library(sqlite_library):
    sqlite_library.configure(SYMBOLS)
    return sqlite_library


def kept(holdings_id, bib_id, **options):
    return holdings(holdings_id, bib_id, committed=True, **options)


def receivers(library):
    models = Receivers(library.home)
    models.take_new_batches()
    return models


def at_oclc(library):
    sets = receivers(library).oclc.items()
    return {(s, int(n[7:])): [lhr["001"].data for lhr in lhrs] for (s, n), lhrs in sets}


def details(library, holdings_id):
    query = """SELECT u.detail FROM undisclosed AS u JOIN holdings AS h USING (holdings_key)
               WHERE h.holdings_id = :id"""
    return " ".join(library.column(query, id=str(holdings_id)))


def worklist(library, receiver):
    return [row["Action"] for row in library.new_rows(receiver, "worklist.csv")]


def test_a_merge_into_a_blocked_title_keeps_the_old_set(library):
    run_week(library, 1, bib(1), kept(10, 1), bib(2), holdings(20, 2, NO_END))
    run_week(library, 2, bib(1, oclc=1002))
    assert at_oclc(library) == {("ZASSP", 1001): ["10"]}
    assert "another LHR of number 1002 under ZASSP is blocked" in details(library, 10)
    run_week(library, 3, kept(20, 2))
    assert at_oclc(library) == {("ZASSP", 1002): ["10", "20"]}
    assert "OCLC" not in details(library, 10)


def test_a_misspelt_commitment_is_neither_kept_nor_withdrawn(library):
    misspelt = holdings(10, 1, COMMITMENT.replace("committed", "commited"))
    run_week(library, 1, bib(1), kept(10, 1))
    assert run_week(library, 2, misspelt) == []
    assert library.query("SELECT * FROM commitments") == []
    blocking = "SELECT holdings_id, code FROM findings WHERE severity = 'blocking'"
    assert library.query(blocking) == [("10", "commitment-misspelt")]
    assert run_week(library, 3, kept(10, 1)) == []
    run_week(library, 4, misspelt)
    run_week(library, 5, holdings(10, 1))
    assert at_oclc(library) == {}


def test_a_slip_in_one_of_two_promises_does_not_shrink_the_lhr(library):
    first, second = (COMMITMENT.replace("$a", f"$3{part}$a") for part in ("v.1-5", "v.6-10"))
    run_week(library, 1, bib(1), holdings(10, 1, first, second))
    before = receivers(library).state()
    run_week(library, 2, holdings(10, 1, first, second.replace("committed", "commited")))
    assert receivers(library).state() == before


def test_a_misspelt_commitment_does_not_go_under_the_campus_symbol(library):
    ids = 'collection_id = "3333331", delete_collection_id = "3333332"'
    library.configure(SYMBOLS.replace("shared_print = false", f"shared_print = false, {ids}"))
    run_week(library, 1, bib(1), kept(10, 1))
    run_week(library, 2, holdings(10, 1, COMMITMENT.replace("committed", "commited")))
    assert at_oclc(library) == {("ZASSP", 1001): ["10"]}


def test_a_library_may_let_a_misspelt_commitment_be_withdrawn(library):
    library.configure(SYMBOLS.replace("[rules]", '[rules]\ncommitment-misspelt = "warning"'))
    run_week(library, 1, bib(1), kept(10, 1))
    run_week(library, 2, holdings(10, 1, COMMITMENT.replace("retain", "retian")))
    assert at_oclc(library) == {}


def test_the_worklist_warns_while_oclc_has_no_connection(library):
    def notes():
        return [each.batch.note for each in library.deliver("substitution", resend=True).batches]

    run_week(library, 1, bib(1), kept(10, 1))
    assert "Upload its batch before you act" in notes()[0]
    library.configure(f'{SYMBOLS}[oclc]\nconnection = "oclc_sftp"')
    assert notes() == [""]


def test_no_delete_goes_under_a_former_number(library):
    library.configure(f"{SYMBOLS}[guard]\nwithdrawals = {{ max_share = 0, min_count = 1 }}")
    run_week(library, 1, bib(1), kept(10, 1))
    batches = run_week(library, 2, bib(1, "019    $a1001", oclc=7))
    assert {batch.status for batch in batches} == {"delivered"}
    library.deliver("oclc", resend=True)
    assert ("ZASSP", 7) in at_oclc(library)
    assert library.new_files("oclc-deletes") == []


def test_a_move_waits_for_a_collection_id_and_other_changes_go_on(library):
    run_week(library, 1, bib(1), kept(10, 1), kept(11, 1))
    run_week(library, 2, kept(10, 1, location="yr"), kept(11, 1, status="d"))
    assert at_oclc(library) == {("ZASSP", 1001): ["10"]}
    assert "CLUSP has no collection_id" in details(library, 10)
    library.configure(SYMBOLS.replace("{}", '{ collection_id = "2222221" }'))
    library.deliver()
    assert at_oclc(library) == {("CLUSP", 1001): ["10"]}


def test_papr_keeps_the_last_good_lhr_of_a_broken_record(library):
    run_week(library, 1, bib(1), kept(10, 1, statement="v.1-5"))
    run_week(library, 2, kept(10, 1, statement=UNREADABLE), bib(2), kept(20, 2, statement="v.2"))
    assert [lhr["866"]["a"] for lhr in receivers(library).papr["ZASSP"]] == ["v.1-5", "v.2"]
    run_week(library, 3, kept(10, 1, status="d"))
    assert [lhr["866"]["a"] for lhr in receivers(library).papr["ZASSP"]] == ["v.2"]


def test_jrnl_does_not_wait_for_another_title_that_has_no_issn(library):
    run_week(library, 1, bib(1), kept(10, 1))
    run_week(library, 2, bib(1, status="d"), bib(2, issn_text=None), kept(10, 2))
    assert worklist(library, "jrnl") == ["Remove", "Remove"]


def test_of_titles_that_share_an_issn_jrnl_gets_the_longest_run(library):
    short, long = kept(10, 1, statement="v.1-2"), kept(20, 2, statement="v.3-30")
    run_week(library, 1, bib(1), short, bib(2, issn_text=issn(1)), long)
    assert [row["OCLC"] for row in library.new_rows("jrnl", "holdings.csv")] == ["1002"]
    assert "JRNL: the title is left out" in details(library, 10)
    assert details(library, 20) == ""


def test_staff_are_told_to_remove_an_lhr_only_once_the_new_one_has_gone(library):
    run_week(library, 1, bib(1), holdings(10, 1, NO_END), bib(2), kept(20, 2, location="yr"))
    assert worklist(library, "substitution") == [
        "Wait: its LHR under ZASSP has not gone to OCLC; `at_risk` says why",
        "Wait: CLUSP has no collection_id",
    ]
    run_week(library, 2, kept(10, 1))
    assert worklist(library, "substitution") == ["Remove the LHR"]


def old_system(library):
    library.configure(TWO_SOURCES + SYMBOLS)
    run_week(library, 1, *(each for n in range(1, 21) for each in (bib(n), kept(100 + n, n))))


def new_system(**first):
    for n in range(1, 21):
        yield bib(9900 + n, oclc=first.pop("oclc", 1000 + n), issn_text=issn(n))
        yield kept(2200 + n, 9900 + n, **(first if n == 1 else {}))


def retire(library):
    with library.open() as workspace:
        retiring.retire(workspace, "ucla")
    return library.deliver()


def assert_nothing_was_erased(library, outcome, first_id="2201"):
    assert "held" not in {batch.status for batch in outcome.batches}
    assert library.new_files("oclc-deletes") == []
    assert "Remove" not in worklist(library, "jrnl")
    ids = [first_id, *map(str, range(2202, 2221))]
    assert list(at_oclc(library).values()) == [[each] for each in ids]
    assert {lhr["001"].data for lhr in receivers(library).papr["ZASSP"]} >= set(ids)


def test_a_source_is_retired_only_after_another_has_its_titles(library):
    old_system(library)
    with pytest.raises(SharedPrintError, match="titles of 20 holdings records"):
        retire(library)
    run_week(library, 2, *new_system(), source="new")
    assert_nothing_was_erased(library, retire(library))
    library.configure(NEW_SOURCE + SYMBOLS)
    assert library.deliver().failures == []


@pytest.mark.parametrize("fault", [{"statement": UNREADABLE}, {"oclc": None}, {"location": "yr"}])
def test_an_old_record_stays_until_its_successor_can_be_sent(library, fault):
    old_system(library)
    batches = run_week(library, 2, *new_system(**fault), role="full")
    assert "held" not in {batch.status for batch in batches}
    assert at_oclc(library)["ZASSP", 1001] == ["101"]
    assert len(receivers(library).commitments()["papr"]) == 20
    assert library.new_files("oclc-deletes") == []


def test_an_unreadable_successor_in_a_new_source_erases_nothing(library):
    old_system(library)
    run_week(library, 2, *new_system(statement=UNREADABLE), source="new")
    assert_nothing_was_erased(library, retire(library), first_id="101")
