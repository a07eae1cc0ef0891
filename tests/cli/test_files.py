import json
import re

import pytest

from sharedprint.marc.reading import read_file
from tests.support.marc_forms import yaz_complaints
from tests.support.records import bib, holdings, write_marc


def test_split_combine_and_convert_in_a_row(cli, tmp_path):
    write_marc(tmp_path / "week.mrc", holdings(5, 1, location="moon"), bib(1), bib(2))
    (tmp_path / "table.csv").write_text("institution,location\nLAGE,sr\n")
    results = [
        cli("split", "week.mrc", "--out", "a"),
        cli("combine", "a/holdings.mrc", "a/bibs.mrc", "--out", "b"),
        cli("convert", "b/combined.mrc", "--date=2026-03-02", "--out=c", "--locations=table.csv"),
    ]
    assert [(result.returncode, result.stdout.splitlines()[0]) for result in results] == [
        (0, "Read: 3. Bibs: 2. Holdings: 1. Rejected: 0."),
        (0, "Read: 3. Combined: 1, with 1 holdings. Rejected: 1."),
        (0, "Read: 1. Loaded: 1 (1 with errors). Rejected: 0."),
    ]
    assert (tmp_path / "c/errors.mrc").read_bytes() == (tmp_path / "c/load.mrc").read_bytes()
    assert not yaz_complaints(*tmp_path.glob("*/*.mrc"))


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("split notes.txt --out a", 1, "not MARC"),
        ("combine absent.mrc --out a", 2, "does not exist"),
        ("combine notes.txt --out a --source moon", 2, "no source 'moon'"),
        ("split notes.txt --out notes.txt", 2, "needs a folder"),
        ("convert notes.txt --out a --date 2026-03-02 --locations absent.csv", 2, "absent.csv"),
    ],
)
def test_a_mistake_gets_one_sentence(cli, tmp_path, command, status, words):
    (tmp_path / "notes.txt").write_text("Sent on Monday")
    result = cli(*command.split())
    assert (result.returncode, result.stderr.count("\n")) == (status, 1)
    assert words in result.stderr


def stored_by_cdl(path):
    records = re.split(r"(?m)^Record \d+\n", path.read_text(encoding="utf-8"))[1:]
    return [comparable(record.strip("\n").split("\n")) for record in records]


def as_cdl_lists_them(path):
    def line(field):
        if field.control_field:
            return f"{field.tag}  {field.data}"
        subfields = "".join(f" ${code} {text}" for code, text in field.subfields)
        return f"{field.tag}  {''.join(field.indicators)}  {subfields}"

    records = [entry.record for entry in read_file(path)]
    return [comparable([f"LDR  {each.leader}", *map(line, each.fields())]) for each in records]


def comparable(lines):
    """Less what differs by ruling: the time in 005, the spacing of $3 and the wording of 998."""
    rulings = {
        "LDR": (r"(?<=LDR  )\d{5}", ""),
        "005": (r"(?<=20020510)\d{6}", ""),
        "852": (r"(?<=;) +|(?<=Supplements:) |(?<=Indexes:) ", ""),
        "998": (r"\$c.*\$e", ""),
    }
    return [re.sub(*rulings.get(line[:3], ("^$", "")), line) for line in lines]


def test_combine_gives_cdls_results(cli, corpus, tmp_path):
    cli("combine", corpus / "ucla/combine/input.mrc", "--out", ".")
    expected = stored_by_cdl(corpus / "ucla/combine/combined.txt")
    assert as_cdl_lists_them(tmp_path / "combined.mrc") == expected
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["read"], report["combined"], report["rejected_groups"]) == (62, 16, 3)


def test_convert_gives_cdls_results(cli, corpus, tmp_path):
    ucla = corpus / "ucla"
    options = ["--date", "2002-05-10", "--locations", ucla / "locations.csv", "--out", "."]
    cli("convert", ucla / "convert/input.mrc", *options)
    for name in ("load", "errors"):
        expected = stored_by_cdl(ucla / f"convert/{name}.txt")
        assert as_cdl_lists_them(tmp_path / f"{name}.mrc") == expected
    report = json.loads((tmp_path / "report.json").read_text())
    assert [reject["position"] for reject in report["rejects"]] == [1, 2, 3, 4, 5, 6]
    assert not yaz_complaints(*tmp_path.glob("*.mrc"))


def test_a_delete_cancels_an_earlier_export_and_no_input_is_overwritten(cli, tmp_path):
    exported = holdings(10, 1, location="gone", changed="20260101"), holdings(11, 1)
    write_marc(tmp_path / "week.mrc", bib(1), *exported)
    write_marc(tmp_path / "deleted.mfhd.marc", holdings(10, 1, changed="20260102"))
    cli("combine", "week.mrc", "deleted.mfhd.marc", "--out", "a")
    cli("convert", "a/combined.mrc", "--date", "2026-01-05", "--out", "a")
    loaded = (tmp_path / "a" / "load.mrc").read_bytes()
    assert (b"\x1fbsr" in loaded, b"gone" in loaded) == (True, False)
    assert cli("convert", "a/load.mrc", "--date", "2026-01-05", "--out", "a").returncode == 2
    assert (tmp_path / "a" / "load.mrc").read_bytes() == loaded
