import pytest

from tests.support.records import bib, holdings

pytestmark = pytest.mark.airflow

UPLOADS = """
[oclc]
connection = "oclc_sftp"
folder = "in"
[papr]
connection = "voyager_sftp"
folder = "in"
[symbols]
ZASSP = { collection_id = "1000003" }
CLUSP = {}
CLU = { shared_print = false }
"""
ONE_IS_UNUSUAL = "[guard]\nwithdrawals = { max_share = 0.1, min_count = 1 }"


def uploaded(site):
    return sorted(path.name for path in (site.server.root / "in").iterdir())


def batches(site, receiver):
    query = "SELECT status FROM deliveries WHERE receiver = :receiver ORDER BY batch_id"
    return site.library.column(query, receiver=receiver)


def test_a_failure_at_one_receiver_blocks_no_other_and_a_later_run_mends_it(site):
    site.configure(UPLOADS)
    site.library.run(1, bib(1), holdings(11, 1, committed=True))
    run = site.run("disclosure")
    assert (run.state, run.task_states["oclc.send"]) == ("failed", "failed")
    assert "Airflow has no Connection named oclc_sftp." in site.mail_text()
    assert uploaded(site) == ["ZASSP.voyager.archived.20260105.mrc"]

    site.connections["oclc_sftp"] = site.server.connection
    assert site.run("disclosure", resend=["jrnl"]).state == "success"
    assert uploaded(site)[0] == "1000003.ZASSP.20260105.0001.lhrs.mrc"
    assert [len(batches(site, name)) for name in ("oclc", "papr", "jrnl")] == [1, 1, 2]


def test_a_dry_run_builds_and_sends_nothing(site):
    site.configure(UPLOADS)
    site.library.run(1, bib(1), holdings(11, 1, committed=True))
    before = site.library.outbox_bytes()
    assert site.run("disclosure", dry_run=True, resend=["oclc", "jrnl"]).state == "success"
    assert site.library.outbox_bytes() == before
    assert uploaded(site) == []


def test_a_held_batch_is_asked_about_once_and_force_builds_it(site):
    site.configure(ONE_IS_UNUSUAL)
    site.library.run(1, bib(1), holdings(11, 1, committed=True))
    site.library.run(2, holdings(11, 1))
    for expected in ("success", "skipped"):
        run = site.run("disclosure")
        assert (run.state, run.task_states["oclc.ask_approval[0]"]) == ("success", expected)
    assert batches(site, "oclc") == ["delivered", "held"]
    site.run("disclosure", force=True)
    assert batches(site, "oclc") == ["delivered", "delivered"]


def test_a_load_is_released_and_withdrawn_from_airflow(site):
    site.configure("[gate]\norphans = { max_share = 0, min_count = 1 }")
    site.library.run(1, holdings(11, 1))
    assert site.library.query("SELECT * FROM holdings") == []
    assert site.run("review_load", load_id=1, decision="release").state == "success"
    assert site.library.column("SELECT holdings_id FROM holdings") == ["11"]
    assert site.run("review_load", load_id=1, decision="withdraw").state == "success"
    assert site.library.query("SELECT * FROM holdings") == []
    assert site.run("review_load", load_id=7).state == "failed"
    assert "There is no load 7" in site.mail_text()


def test_a_question_about_a_load_that_is_not_held_is_never_asked(site):
    site.library.run(1, bib(1), holdings(11, 1))
    run = site.run("review_load", load_id=1, decision="ask")
    assert (run.state, set(run.task_states.values())) == ("success", {"skipped"})
    assert site.mail == []


def test_silence_stays_red_and_is_mailed_once(site):
    assert site.run("watch_deadlines").state == "success"
    site.configure('watch = "always"')
    assert [site.run("watch_deadlines").state for _ in range(2)] == ["failed"] * 2
    assert [message["Subject"] for message in site.mail] == ["sharedprint: Something is overdue"]
    assert "no export has come from ema" in site.mail_text()
