import pytest

from tests.support.records import COMMITMENT, bib, holdings
from tests.support.sftp import write_key

pytestmark = pytest.mark.airflow

ALMA = """
[sources.ucla]
layout = "alma"
org_codes = { CLU = "LAGE" }
folder = "ucla"
changes = ["eip.en.la.trans.d{yymmdd}"]
"""


def test_real_voyager_records_reach_the_warehouse_and_melvyl(site, corpus):
    site.export("ucla", 1).write_bytes((corpus / "ucla/combine/input.mrc").read_bytes())
    assert site.run("voyager_weekly", 1, sources=["ucla"]).state == "success"
    assert site.run("disclosure").state == "success"
    assert site.library.query("SELECT status, read_count FROM loads") == [("accepted", 62)]
    assert site.library.column("SELECT COUNT(*) FROM holdings")[0] > 16
    assert len(site.library.new_records("melvyl", "*load*.mrc")) >= 13


def test_one_sources_trouble_stops_no_other_and_is_mailed(site, rehearsal):
    site.export("ucla", 1, bib(1), holdings(11, 1))
    site.export("ucla", 2, bib(2), holdings(12, 2))
    site.export("ema", 1)
    (site.server.root / "ftv").rmdir()
    run = site.run("voyager_weekly", 1)
    assert run.state == "failed"
    assert {task for task, state in run.task_states.items() if state == "failed"} == {
        "source_ema.check",
        "source_ftv.fetch",
    }
    assert run.task_states["source_ema.ask_release[0]"] == "success"
    assert run.task_states["publish"] == "success"
    assert site.library.column("SELECT holdings_id FROM holdings") == ["11"]
    assert [message["To"] for message in site.mail] == ["staff@example.org"] * 2
    assert "(ema, 2026-01-05) is held" in site.mail_text()
    assert "Correct `folder` in [sources.ftv]." in site.mail_text()
    assert site.log(run, "source_ftv.fetch")[-1] == "Next: mend that, and then clear this task."
    assert "Task failed with exception" not in rehearsal.log_path.read_text()

    # With nothing left to load, the load that is held still turns its task red.
    again = site.run("voyager_weekly", 1, sources=["ema"])
    assert (again.state, again.task_states["source_ema.check"]) == ("failed", "failed")
    assert again.task_states["source_ema.ask_release[0]"] == "skipped"


def test_each_log_begins_with_its_week_and_params_and_ends_with_its_result(site):
    site.configure('timezone = "Pacific/Honolulu"')
    site.export("ucla", 1, bib(1), holdings(11, 1))
    # 06:00 UTC on that Monday is still Sunday in Honolulu.
    run = site.run("voyager_weekly", 2, sources=["ucla"])
    for task_id, ending in {
        "source_ucla.split": "Left to stage: records 2, pieces 1.",
        "source_ucla.stage": "records 2.",
        "source_ucla.check": "accepted: read 2 (bibs 1, holdings 1, deletes 0, rejected 0).",
        "source_ema.fetch": "The param `sources` leaves ema out.",
    }.items():
        first, *_, last = site.log(run, task_id)
        source = task_id.removeprefix("source_").partition(".")[0]
        assert first == (
            f"Weeks up to 2026-01-11, source {source}, manual run."
            ' Params: sources=["ucla"], reprocess=false, dry_run=false, force=false.'
        )
        assert last.endswith(ending)
    assert "accepted loads 1, withdrawn loads 0" in site.log(run, "publish")[-1]


def test_an_alma_source_goes_through_the_dags(site):
    site.configure(ALMA)
    inside = ["852 0  $bSRLF$csr$8221", "866 31 $av.1(1950)-v.9(1958)$8221", f"{COMMITMENT}$8221"]
    site.export("ucla", 1, bib(1, *inside))
    assert site.run("voyager_weekly", 1).state == "success"
    assert site.run("disclosure").state == "success"
    assert site.library.query("SELECT holdings_id, location_code FROM holdings") == [("221", "sr")]
    [lhr] = site.library.new_records("oclc")
    assert any(b"v.1(1950)-v.9(1958)" in value for value in lhr.values)


def test_a_dry_run_accepts_and_announces_nothing(site):
    site.export("ucla", 1, bib(1), holdings(11, 1))
    run = site.run("voyager_weekly", 1, sources=["ucla"], dry_run=True)
    assert (run.state, run.task_states["publish"]) == ("success", "skipped")
    assert site.library.query("SELECT * FROM loads") == []


def test_force_and_reprocess_reach_the_steps(site):
    site.export("ucla", 1, bib(1), holdings(11, 1))
    site.run("voyager_weekly", 1, sources=["ucla"])
    site.export("ucla", 2)
    run = site.run("voyager_weekly", 2, sources=["ucla"], force=True, reprocess=True)
    assert run.state == "success"
    statuses = site.library.column("SELECT status FROM loads ORDER BY load_id")
    assert statuses == ["replaced", "accepted", "accepted"]


def test_the_host_key_is_checked_whatever_the_connection_says(site, tmp_path):
    site.export("ucla", 1, bib(1), holdings(11, 1))
    site.server.connection["extra"] |= {
        "host_key": write_key(tmp_path / "other"),
        "no_host_key_check": "true",
        "allow_host_key_change": "true",
    }
    assert site.run("voyager_weekly", 1, sources=["ucla"]).state == "failed"
    assert "which is not the expected one" in site.mail_text()
    assert site.library.query("SELECT * FROM loads") == []


def test_an_unknown_source_is_told_as_text(site):
    run = site.run("voyager_weekly", 1, sources=["<b>{{ 6 * 7 }}"])
    assert (run.state, run.task_states["publish"]) == ("failed", "skipped")
    assert "&lt;b&gt;{{ 6 * 7 }} is not one of the sources (ucla, ema, ftv)" in site.mail_text()


@pytest.mark.parametrize(
    ("mistake", "sentence"),
    [
        ('cron = "0 6 * * 9"', "is not a cron expression"),
        ('timezone = "Pacific"', "is not a time zone"),
        ("wait_huors = 1", "(did you mean wait_hours?)"),
    ],
)
def test_a_wrong_configuration_fails_a_task_and_not_the_import(site, mistake, sentence):
    site.configure(mistake)
    run = site.run("voyager_weekly", 1)
    assert (run.state, run.task_states["choose_sources"]) == ("failed", "failed")
    assert sentence in " ".join(site.log(run, "choose_sources"))
