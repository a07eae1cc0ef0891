import pytest

from tests.support.records import bib, holdings
from tests.support.sftp import write_key

pytestmark = pytest.mark.airflow


def test_real_voyager_records_reach_the_warehouse_and_melvyl(site, corpus):
    site.export("ucla", 1).write_bytes((corpus / "ucla/combine/input.mrc").read_bytes())
    assert site.run("voyager_weekly", 1, sources=["ucla"]).state == "success"
    assert site.run("disclosure").state == "success"
    assert site.library.query("SELECT status, read_count FROM loads") == [("accepted", 62)]
    assert site.library.column("SELECT COUNT(*) FROM holdings")[0] > 16
    assert len(site.library.new_records("melvyl", "*load*.mrc")) >= 13


def test_one_sources_trouble_stops_no_other_and_is_mailed(site):
    site.export("ucla", 1, bib(1), holdings(11, 1))
    site.export("ucla", 2, bib(2), holdings(12, 2))
    site.export("ema", 1)
    (site.server.root / "ftv").rmdir()
    run = site.run("voyager_weekly", 1)
    assert run.state == "failed"
    assert {task for task, state in run.task_states.items() if state == "failed"} == {
        "source.load[ema]",
        "source.fetch[ftv]",
    }
    assert run.task_states["publish"] == "success"
    assert site.library.column("SELECT holdings_id FROM holdings") == ["11"]
    assert [message["To"] for message in site.mail] == ["staff@example.org"] * 2
    assert "(ema, 2026-01-05) is held" in site.mail_text()
    assert "Could not list the folder ftv" in site.mail_text()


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
        ("wait_huors = 1", "(did you mean wait_hours?)"),
    ],
)
def test_a_wrong_configuration_fails_a_task_and_not_the_import(site, rehearsal, mistake, sentence):
    site.configure(mistake)
    earlier = len(rehearsal.log_path.read_text())
    assert site.run("voyager_weekly", 1).task_states["choose_sources"] == "failed"
    assert sentence in rehearsal.log_path.read_text()[earlier:]
