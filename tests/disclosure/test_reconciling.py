import csv
import os

import pytest
from typer.testing import CliRunner

from sharedprint.cli.reconcile import app
from sharedprint.demo.sftp_server import serve_sftp
from sharedprint.errors import SharedPrintError
from sharedprint.pipeline import reconciling
from sharedprint.transfer import connect_from_environment
from tests.disclosure.weeks import run_week
from tests.support.collection import load
from tests.support.records import COMMITMENT, bib, holdings, issn, record, write_marc
from tests.support.sftp import use_connection

PROMISE = "583 1  $aCommitted to retain.$c20140717$d20351231$fUCL shared print."
COLLECTION = """
[symbols]
ZASSP = { collection_id = "1111111" }
CLUSP = {}
CLU = { shared_print = false }
"""


def kept(number, **options):
    return holdings(number * 10, number, committed=True, **options)


def theirs(number, statement="v. 1-10 (1950-1959)", promise=PROMISE, symbol="ZASSP", own=""):
    """An LHR as OCLC gives it back."""
    fields = [f"001 55{number}{own}", "003 OCoLC", f"004 ocm{number:08} ", promise]
    place = [f"852 0  $a{symbol}$bMAIN", f"866  0 $80$a{statement}"]
    return record("00000ny   2200000ui 4500", *fields, *place)


def begin(library, count):
    run_week(library, 1, *(each for n in range(1, count + 1) for each in (bib(n), kept(n))))


def reconcile(library, path, receiver="oclc", **options):
    with library.open() as workspace:
        return reconciling.reconcile(workspace, receiver, [path], **options)


def rows(result):
    return {row.oclc_number: (row.difference, row.detail) for row in result.differences}


def test_each_difference_is_told_kept_and_repaired(library):
    library.configure(COLLECTION)
    begin(library, 7)
    library.new_files("oclc")
    download = library.file(
        "download.mrc",
        theirs(1001),
        theirs(1003, "v.1-8"),
        theirs(1004, promise=PROMISE.replace("2035", "2030")),
        theirs(1005, promise=PROMISE.replace("UCL shared print", "WEST")),
        theirs(1006),
        theirs(1006, own="2"),
        theirs(1007, "v.1(1980)-v.10(1989)"),
        theirs(1002, symbol="XYZ"),
        theirs(9, "v.4"),
        theirs(8, promise=None, symbol="CLU"),
    )
    result = reconcile(library, download)
    assert rows(result) == {
        "9": ("extra", "It has v.4; we have no such commitment."),
        "1002": ("missing", "It lacks v.1(1950)-v.10(1959)."),
        "1003": ("different", "Volumes v.1-v.8 there, v.1(1950)-v.10(1959) here."),
        "1004": ("different", "End date 2030-12-31 there, 2035-12-31 here."),
        "1005": ("different", "Program WEST. there, UCL Shared Print here."),
        "1006": ("different", "LHRs 2 there, 1 here."),
        "1007": ("different", "Volumes v.1(1980)-v.10(1989) there, v.1(1950)-v.10(1959) here."),
    }
    assert "Passed over 1 of other libraries" in result.summary
    assert library.query("SELECT COUNT(*) FROM registry_differences") == [(7,)]
    risks = "SELECT COUNT(*) FROM undisclosed WHERE reason LIKE '% at registry'"
    assert library.column(risks) == [6]

    with library.open() as workspace:
        reconciling.repair(workspace, result)
    assert [lhr.record_id for lhr in library.new_records("oclc")] == [f"{n}0" for n in range(2, 8)]
    assert (library.new_files("oclc-deletes"), library.column(risks)) == ([], [0])


@pytest.mark.parametrize("receiver", ["oclc", "papr"])
def test_our_own_files_agree(sqlite_library, receiver):
    library = sqlite_library
    part = holdings(20, 2, COMMITMENT.replace("$a", "$3v.1-4$a"))
    blocked = holdings(40, 4, COMMITMENT.replace("$dDecember 31, 2035", ""))
    unread = kept(3, statement="Ask at the desk")
    run_week(library, 1, *map(bib, (1, 2, 3, 4)), kept(1), part, unread, blocked)
    lhrs = library.new_records(receiver)
    for number, lhr in enumerate(lhrs):
        lhr.values[0] = b"%d" % number
    result = reconcile(library, library.file("back.mrc", *lhrs), receiver)
    assert (result.differences, result.agreeing_count) == ([], len(lhrs))


def test_a_former_number_on_either_side_is_the_same_title(sqlite_library):
    library = sqlite_library
    run_week(library, 1, bib(1, "019    $a77"), kept(1), bib(2), kept(2))
    merged = bib(5, "035    $z(OCoLC)1002", oclc=88)
    result = reconcile(library, library.file("d.mrc", theirs(77), merged, theirs(88)))
    assert (result.differences, result.agreeing_count) == ([], 2)


def test_only_the_symbols_in_the_download_are_compared(sqlite_library):
    library = sqlite_library
    run_week(library, 1, bib(1), kept(1), bib(2), kept(2, location="yr"))
    download = library.file("d.mrc", theirs(1001))
    result = reconcile(library, download)
    assert (result.differences, result.absent_symbols) == ([], ["CLUSP"])
    assert list(rows(reconcile(library, download, symbols=["CLUSP"]))) == ["1002"]


def test_a_new_user_learns_what_the_first_batch_would_replace(sqlite_library):
    library = sqlite_library
    load(library, 1, bib(1), kept(1), bib(2), kept(2))
    download = library.file("d.mrc", theirs(1001, "v.1-40"))
    arguments = [download, "--receiver", "oclc", "--csv", "--home", library.home]
    done = CliRunner().invoke(app, [*map(str, arguments)])
    first, second = csv.DictReader(done.stdout.splitlines())
    assert done.exit_code == 0
    assert (first["difference"], second["difference"]) == ("different", "missing")
    assert first["detail"].endswith("the next batch replaces it.")
    assert "the next batch replaces: 1." in done.stderr
    assert (library.outbox_bytes(), library.query("SELECT * FROM deliveries")) == ({}, [])


def test_paprs_list_is_read_under_the_configured_headers(sqlite_library, tmp_path):
    library = sqlite_library
    library.configure('[reconcile.papr_columns]\nsymbol = "Archiver"')
    begin(library, 4)
    library.new_files("papr")
    lines = [
        "ISSN\tTitle\tArchiver\tOCLC\tHoldings",
        f"{issn(1)}\tOne\tZASSP\t\tv.1-10",
        f"{issn(2)}\tTwo\tZASSP\t1002\tv.1-9",
        f"{issn(3)}\tThree\tXYZ\t1003\tv.1-10",
        f"{issn(3)}\tThree\tCUYSP\t1003\tv.1-10",  # listed in [symbols], but not ours
        f"{issn(4)}\tFour\tZASSP\t5\tv.1-10",
    ]
    (tmp_path / "papr.txt").write_text("\n".join(lines))
    result = reconcile(library, tmp_path / "papr.txt", "papr")
    kinds = {number: kind for number, (kind, _) in rows(result).items()}
    assert result.passed_over == {"of other libraries": 2}
    assert kinds == {"1002": "different", "1003": "missing", "1004": "different"}
    with library.open() as workspace:
        reconciling.repair(workspace, result)
    assert len(library.new_records("papr")) == 4


def test_one_programs_list_does_not_miss_the_titles_of_another(sqlite_library, tmp_path):
    west, gold = (COMMITMENT.replace("UCL Shared Print", name) for name in ("WEST", "WEST Gold"))
    copies = [holdings(10, 1, west), holdings(20, 2, gold), kept(3)]
    load(sqlite_library, 1, *map(bib, (1, 2, 3)), *copies)
    lines = "OCLC Symbol\tOCLC\tHoldings\tProgram\tRetention Date\nZASSP\t1001\tv.1-10\tWEST\t2035"
    (tmp_path / "west.txt").write_text(lines)
    result = reconcile(sqlite_library, tmp_path / "west.txt", "papr")
    assert (list(rows(result)), result.agreeing_count) == (["1002"], 1)
    assert "Passed over 1 of our titles in programs that" in result.summary


@pytest.mark.parametrize(("length", "fault"), [(-40, "cut short"), (3, "no MARC records")])
def test_a_damaged_download_is_refused(sqlite_library, length, fault):
    path = sqlite_library.file("d.mrc", theirs(1001), theirs(1002))
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(SharedPrintError, match=fault):
        reconcile(sqlite_library, path)


def test_a_download_in_the_sftp_folder_is_taken_once(sqlite_library, tmp_path, monkeypatch):
    library = sqlite_library
    library.configure('[reconcile]\noclc_folder = "lhrs"')
    begin(library, 3)
    for number in (1001, 1002):
        path = write_marc(tmp_path / "remote" / "lhrs" / f"part{number}.mrc", theirs(number))
        os.utime(path, (10**9 + number, 10**9 + number))
    with serve_sftp(tmp_path / "remote") as server, library.open() as workspace:
        use_connection(monkeypatch, "voyager_sftp", server.connection)
        [sentence] = reconciling.reconcile_downloads(workspace, connect_from_environment)
        assert reconciling.reconcile_downloads(workspace, connect_from_environment) == []
    assert "agreeing 2, missing 1," in sentence


def test_oclcs_real_download_is_read(sqlite_library, corpus):
    sqlite_library.configure(
        '[symbols]\nLFM = {}\nCLU = { shared_print = false }\n[[locations]]\nmatch = "*"\n'
        'symbol = "LFM"'
    )
    run_week(sqlite_library, 1, bib(1, oclc=20125096), kept(1))
    result = reconcile(sqlite_library, corpus / "other-systems/oclc/wms_bibs_and_lhrs.mrc")
    assert sorted(kind for kind, _ in rows(result).values()) == ["different", *["extra"] * 6]
