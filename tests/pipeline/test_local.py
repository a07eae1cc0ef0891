from datetime import date

from sharedprint.demo.samples import write_samples
from tests.support.records import bib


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
