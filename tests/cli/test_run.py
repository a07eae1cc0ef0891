"""`run` and the commands that mend its work, as a user types them."""

import json
import shutil
import subprocess
import sys

import openpyxl
import pytest
from typer.testing import CliRunner

from sharedprint.cli import build_app
from sharedprint.marc.reading import read_file
from sharedprint.pipeline.delivery import RECEIVERS
from tests.support.library import read_records
from tests.support.records import COMMITMENT, bib, holdings


@pytest.fixture
def library(sqlite_library):
    return sqlite_library


@pytest.fixture
def command(library):
    """In this process, where Great Expectations is imported once."""

    def invoke(*arguments):
        words = [*map(str, arguments), "--home", str(library.home)]
        return CliRunner().invoke(build_app(), words, catch_exceptions=False)

    return invoke


def run(command, path, *options, day="2026-01-05"):
    return command("run", path, "--source", "ucla", "--date", day, *options)


def titles(count, **options):
    return [r for n in range(1, count + 1) for r in (bib(n), holdings(n, n, **options))]


def test_run_in_its_own_process_is_done_even_with_rejects(cli, library):
    path = library.file("week.mrc", *titles(1, committed=True), bib(2, org="ZZZ"))
    done = cli("run", path, "--source", "ucla", "--date", "2026-01-05", "--home", "new", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    result = json.loads(done.stdout)
    assert (result["load"]["read_count"], result["load"]["reject_count"]) == (3, 1)
    assert [batch["receiver"] for batch in result["batches"]] == list(RECEIVERS)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.mrc", "--source", "ucla"], "absent.mrc does not exist"),
        (["week.mrc", "--source", "nowhere"], "no source 'nowhere'"),
        (["week.mrc", "--source", "ucla", "--config", "absent.toml"], "absent.toml cannot be read"),
        (["week.mrc", "--source", "ucla", "--home", "week.mrc"], "is a file"),
    ],
)
def test_wrong_usage_gets_one_sentence(cli, tmp_path, arguments, cause):
    (tmp_path / "week.mrc").touch()
    done = cli("run", *arguments, "--date", "2026-01-05")
    assert (done.returncode, done.stderr.count("\n"), cause in done.stderr) == (2, 1, True)


def test_a_held_load_and_then_a_held_batch_each_exit_with_1(command, library):
    run(command, library.file("a.mrc", *titles(12, committed=True)))
    held = run(command, library.file("b.mrc", *titles(12)), day="2026-01-12")
    assert (held.exit_code, "sharedprint release 2" in held.output) == (1, True)
    assert "Load 2 waits" in command("doctor").output

    released = command("release", 2)
    assert (released.exit_code, "sharedprint approve oclc" in released.output) == (1, True)
    assert command("approve", "oclc").exit_code == 0
    assert len(library.new_records("oclc-deletes")) == 12
    assert command("deliver", "--force").exit_code == command("doctor").exit_code == 0

    library.new_files("oclc")
    assert command("withdraw", 2).exit_code == 0
    assert len(library.new_records("oclc")) == 12
    assert "Load 2 (ucla, 2026-01-12) withdrawn" in command("loads").output


def test_the_summary_report_and_workbook_begin_with_the_commitments(command, library):
    endless = COMMITMENT.replace("$dDecember 31, 2035", "")
    records = [*titles(1, committed=True), bib(2), holdings(2, 2, endless)]
    records += [bib(3, issn_text=""), holdings(3, 3, committed=True)]
    done = run(command, library.file("a.mrc", *records))
    assert done.output.splitlines()[:4] == [
        "Commitments: 3 read.",
        "  OCLC: 2 sent, 1 blocked (1 retention-date-missing).",
        "  PAPR: 3 sent.",
        "  JRNL: 2 sent, 1 left out (1 because it has no valid ISSN).",
    ]
    assert len(library.new_records("oclc")) == 2
    [report] = library.home.glob("reports/*.html")
    first_section = report.read_text().split("<h2>")[1]
    assert first_section.startswith("Commitments") and "retention-date-missing" in first_section
    [workbook] = library.home.glob("reports/*.xlsx")
    summary = [row[:4] for row in openpyxl.load_workbook(workbook)["Summary"].values]
    assert summary[1][1:3] == ("read", 3)
    assert summary[3] == ("OCLC", "blocked", 1, "1 retention-date-missing")

    later = run(command, library.file("b.mrc", bib(3)), "--json", day="2026-01-12")
    sent = {"sent": 1}
    assert json.loads(later.output)["commitments"] == {
        "read": 0,
        "oclc": sent,
        "papr": sent,
        "jrnl": sent,
    }


def test_a_dry_run_tells_of_every_batch_and_keeps_nothing(command, library):
    tried = run(command, library.file("a.mrc", *titles(2, committed=True)), "--dry-run")
    assert "would be accepted" in tried.output
    assert "oclc batch 20260105-0001-ZASSP would be built" in tried.output
    assert library.query("SELECT * FROM loads") == []
    assert not {"archive", "outbox", "reports"} & {path.name for path in library.home.iterdir()}


def test_each_runs_workbook_has_its_own_findings_as_text(command, library):
    faulty = bib("007", issn_text="11-12", title="=1+1"), holdings(10, "007")
    run(command, library.file("a.mrc", *faulty, bib(2, org="ZZZ")))
    run(command, library.file("b.mrc", holdings(30, 3)), day="2026-01-12")
    command("workbook", "--out", library.folder / "all.xlsx")
    first, second = map(openpyxl.load_workbook, sorted(library.home.glob("reports/*.xlsx")))
    assert first.sheetnames == ["Summary", "rejects", "issn-invalid"]
    assert second.sheetnames == ["Summary", "bib-missing"]
    assert len(openpyxl.load_workbook(library.folder / "all.xlsx").sheetnames) == 4
    cells = [cell for cell in first["issn-invalid"][2] if cell.value]
    assert {"007", "=1+1", "11-12"} <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s"}


def test_light_commands_import_nothing_heavy(tmp_path):
    for words in (["--help"], ["holdings", "v.1"], ["query", "SELECT 1"], ["loads"], ["doctor"]):
        command = [sys.executable, "-X", "importtime", "-m", "sharedprint", *words]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=True)
        imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        assert "typer" in imported
        assert not imported & {"airflow", "pandas", "great_expectations"}


def assert_yaz_reads(library):
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz-marcdump is not installed")
    for path in (library.home / "outbox").rglob("*.mrc"):
        done = subprocess.run(["yaz-marcdump", "-n", path], capture_output=True)
        assert (done.returncode, done.stdout, done.stderr) == (0, b"", b""), path


def test_real_bibs_and_holdings_with_no_003_are_all_accounted_for(corpus, library):
    library.configure('[sources.rochester]\ndefault_org_code = "NRU"')
    paths = sorted((corpus / "rochester").iterdir())
    load = library.run_files(1, *paths, source="rochester").load
    total = sum(path.read_bytes().count(b"\x1d") for path in paths)
    assert (load.status, load.counts.read_count, load.counts.reject_count) == ("accepted", total, 0)
    assert library.query("SELECT COUNT(*) FROM holdings") == [(load.counts.holdings_count,)]
    assert_yaz_reads(library)


def test_real_commitments_reach_every_receiver_or_have_a_finding(corpus, library, cli):
    library.configure("[sources.lhr]\nany_org_code = true\nmelvyl = false")
    path = corpus / "lhr" / "commitments.mrk"
    assert library.run_files(1, path, source="lhr").load.status == "accepted"
    given = {entry.record_id for entry in read_file(path)}
    blocked = set(library.column("SELECT holdings_id FROM findings WHERE severity = 'blocking'"))
    for receiver in ("oclc", "papr"):
        [file] = library.new_files(receiver)
        sent = {lhr.record_id for lhr in read_records(file)}
        assert len(sent) >= 0.97 * len(given)
        assert given - sent <= blocked
        assert cli("validate", file).returncode == 0
    imported = library.new_rows("jrnl", "bibliographic.csv")
    numbers = [row["OCLC"] for row in [*imported, *library.new_rows("jrnl", "left_out.csv")]]
    assert sorted(numbers) == sorted(library.column("SELECT DISTINCT oclc_number FROM commitments"))
    assert len({row["ISSN"] for row in imported}) == len(imported) > 700
    assert_yaz_reads(library)
