import json

from sharedprint.marc.reading import read_file
from tests.support.lhrs import lhr, lines_of, with_008
from tests.support.records import bib, write_marc


def coded(holdings_id, note):
    return lhr(f"001 {holdings_id}", "583", f"852 0  $byr$x{note}", "999    $aLocal")


def report_in(folder):
    return json.loads((folder / "report.json").read_text())


def test_changed_records_are_written_whole_and_every_record_is_counted(cli, tmp_path):
    path = write_marc(
        tmp_path / "in.mrc",
        bib(7),
        coded(1, "r=6.2"),
        coded(2, "r=8.0"),
        coded(3, "r=9.9"),
        coded(4, "no code"),
        coded(5, "r=8.10$x" + "long " * 1994),
    )
    path.write_bytes(path.read_bytes() + b"00123cy  a22")
    assert cli("retention", path, "--out", "out").returncode == 0

    (translated,) = (entry.record for entry in read_file(tmp_path / "out" / "translated.mrc"))
    expected = lines_of(coded(1, "r=6.2"))
    expected[2] = with_008(12, "6l2y0")
    assert lines_of(translated) == expected
    report = report_in(tmp_path / "out")
    outcomes = ["translated", "already_translated", "untranslatable", "without_code", "skipped"]
    assert [report[name] for name in ["read", *outcomes, "rejected"]] == [7, 1, 1, 1, 1, 1, 2]
    assert ("3", "retention-code-unknown") in [(it["id"], it["code"]) for it in report["findings"]]
    assert [reject["position"] for reject in report["rejects"]] == [6, 7]


def test_a_second_run_changes_nothing_and_never_overwrites_its_input(cli, tmp_path):
    cli("retention", write_marc(tmp_path / "in.mrc", coded(1, "r=8.15")), "--out", "first")
    translated = tmp_path / "first" / "translated.mrc"

    assert cli("retention", translated, "--out", "first").returncode == 2
    assert cli("retention", translated, "--out", "second").returncode == 0
    assert report_in(tmp_path / "second")["already_translated"] == 1
    assert (tmp_path / "second" / "translated.mrc").read_bytes() == b""
