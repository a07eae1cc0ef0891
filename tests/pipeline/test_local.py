from datetime import date

from sharedprint.demo.samples import write_samples
from sharedprint.quality.commitment_tally import tally_of_load
from tests.support.records import bib, holdings


def test_the_sample_weeks_pass_the_gate_and_reach_every_receiver(library, tmp_path):
    days = write_samples(tmp_path / "server", date(2026, 1, 26))
    for number, day in enumerate(days, 1):
        for source in ("ucla", "ema", "ftv"):
            paths = list((tmp_path / "server" / source).glob(f"*{day:%y%m%d}*"))
            if day == days[-1]:
                paths += (tmp_path / "server" / source).glob("deleted.*")
            outcome = library.run_files(number, *paths, source=source)
            assert outcome.load.status == "accepted", outcome.load.summary
            assert not outcome.failures

    assert set(library.column("SELECT DISTINCT receiver FROM deliveries")) == {
        "melvyl", "oclc", "substitution", "papr", "papr-analysis", "jrnl",
    }  # fmt: skip
    for view in ("titles", "commitments", "gaps", "findings", "rejects", "availability"):
        assert library.query(f"SELECT * FROM {view}"), view


def test_a_date_that_contradicts_the_files_name_is_warned_of(sqlite_library, caplog):
    path = sqlite_library.file("marc.exp.20260105.mrc", bib(1))
    sqlite_library.run_files(1, path)
    assert "--date" not in caplog.text
    sqlite_library.run_files(5, path)
    assert "is named for 2026-01-05, but is loaded as of 2026-02-02" in caplog.text


def test_a_worklist_says_when_nothing_can_have_gone_to_oclc(sqlite_library):
    outcome = sqlite_library.run(1, bib(1), holdings(11, 1, committed=True))
    [worklist] = [each for each in outcome.batches if each.batch.receiver == "substitution"]
    assert "Do not act on this list" in worklist.summary


def test_a_partners_commitments_are_not_called_superseded(sqlite_library):
    sqlite_library.configure("[sources.ucla]\npartner = true")
    copy = holdings(11, 1, "852 0  $aZZPSP$bmain", committed=True, location="")
    load = sqlite_library.run(1, bib(1), copy).load.load
    with sqlite_library.connection() as connection:
        assert "they are a partner's" in tally_of_load(connection, load).headline
