import json
import random
from datetime import date

import pytest

from sharedprint.errors import SharedPrintError
from sharedprint.marc import reading
from sharedprint.marc.reading import read_file
from sharedprint.melvyl.convert import Converter
from sharedprint.melvyl.standalone import members, sorting
from sharedprint.melvyl.standalone.combine import combine_files
from sharedprint.melvyl.standalone.convert import convert_file
from sharedprint.melvyl.standalone.split import split_files
from tests.support.marc_forms import as_iso, as_xml, yaz_complaints, zipped
from tests.support.records import bib, holdings, record, write_marc


def quiet(records):
    pass


def records_in(path):
    return [entry.record for entry in read_file(path)]


def ids_in(path):
    return [each.controls("001") for each in records_in(path)]


def report_of(folder):
    return json.loads((folder / "report.json").read_text())


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def combine(tmp_path, out, config):
    def run(*records, config=config):
        combine_files([write_marc(tmp_path / "in.mrc", *records)], out, config, quiet)
        return report_of(out)

    return run


def test_groups_are_in_id_order_and_holdings_as_read(combine, out):
    combine(holdings(9, 2), bib(2), holdings(8, 10), holdings(7, 2), bib(10))
    assert ids_in(out / "combined.mrc") == [["10", "8"], ["2", "9", "7"]]
    assert records_in(out / "combined.mrc")[0].control("009")[5:7] == "cy"


def test_each_record_of_a_faulty_group_is_rejected(combine, out):
    nameless = record("00000cas a2200000 a 4500", "245 00 $aT")
    report = combine(bib(1), holdings(5, 1), bib(1), bib(2), holdings(6, 3), nameless)
    assert [(each["position"], each["id"], each["reason"]) for each in report["rejects"]] == [
        (6, "", "the bib record has no 001"),
        (1, "1", "more than one bib record for 1 (003 CLU)"),
        (2, "5", "more than one bib record for 1 (003 CLU)"),
        (3, "1", "more than one bib record for 1 (003 CLU)"),
        (4, "2", "no holdings record for 2 (003 CLU)"),
        (5, "6", "no bib record for 3 (003 CLU)"),
    ]
    reasons = [each.subfields("997", "a")[0] for each in records_in(out / "rejects.mrc")]
    assert reasons == [each["reason"] for each in report["rejects"]]
    assert (report["read"], report["rejected"], report["rejected_groups"]) == (6, 6, 3)


def test_one_id_in_two_databases_makes_two_groups(combine, out):
    combine(bib(1, org="CLU-FT"), bib(1), holdings(5, 1, org="CLU-FT"), holdings(6, 1))
    assert ids_in(out / "combined.mrc") == [["1", "6"], ["1", "5"]]


def test_a_default_003_joins_records_that_lack_one(combine, configure):
    config = configure('[sources.own]\ndefault_org_code = "NRU"')
    assert combine(bib(1, org="NRU"), holdings(5, 1, org=None), config=config)["combined"] == 1


def test_a_bound_with_joins_each_bib_and_counts_once(combine, out):
    report = combine(bib(1), bib(2), holdings(5, [1, 2, 3]), holdings(6, [3, 4]))
    assert ids_in(out / "combined.mrc") == [["1", "5"], ["2", "5"]]
    assert (report["combined"], report["holdings_combined"], report["rejected"]) == (2, 1, 1)
    assert report["findings_by_code"] == {"melvyl-bound-with-partial": 1}


def test_a_records_own_009_starts_no_segment(combine, out):
    report = combine(bib(1, "009 local"), holdings(5, 1, "009 local"))
    assert records_in(out / "combined.mrc")[0].tags.count("009") == 1
    assert report["findings_by_code"] == {"melvyl-009-dropped": 2}


def test_600_holdings_are_set_aside_and_still_convert(combine, tmp_path, out, config):
    copies = [holdings(number, 1, committed=True) for number in range(600)]
    assert combine(bib(1), *copies, bib(2), holdings(700, 2))["combined_oversize"] == 1
    converter = Converter(config, date(2026, 3, 2))
    convert_file(out / "combined.mrc", tmp_path / "converted", config, converter, quiet)
    loaded = records_in(tmp_path / "converted/load.mrc")
    assert [(each.record_id, each.tags.count("852")) for each in loaded] == [("2", 1), ("1", 600)]
    combine(bib(2), holdings(700, 2))
    assert {path.name for path in out.iterdir()} == {"combined.mrc", "rejects.mrc", "report.json"}


def test_a_group_past_the_limit_costs_only_itself(combine, out, monkeypatch):
    monkeypatch.setattr(members, "BATCH_BYTES", 500)
    monkeypatch.setattr(members, "MAX_GROUP_BYTES", 2000)
    crowd = [holdings(number, 2) for number in range(100, 150)]
    report = combine(bib(1), holdings(5, 1), bib(2), *crowd, bib(3), holdings(6, 3))
    assert ids_in(out / "combined.mrc") == [["1", "5"], ["3", "6"]]
    assert ["limit" in each["reason"] for each in report["rejects"]] == [True] * 51


def test_output_is_the_same_on_disk_and_on_many_cores(combine, out, monkeypatch):
    records = [bib(number) for number in range(200)]
    records += [holdings(number, [number % 210, number % 7 * 31]) for number in range(500)]
    random.Random(1).shuffle(records)
    combine(*records)
    expected = {path.name: path.read_bytes() for path in out.iterdir()}
    monkeypatch.setenv("SHAREDPRINT_WORKERS", "3")
    monkeypatch.setattr(reading, "CHUNK_BYTES", 5000)
    monkeypatch.setattr(members, "BATCH_BYTES", 3000)
    monkeypatch.setattr(sorting, "RUN_BYTES", 20_000)
    combine(*records)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == expected


def test_split_keeps_the_bytes_of_what_it_cannot_write(tmp_path, out, config):
    too_long = as_xml([bib(2, "500    $a" + "x" * 10_000)])
    broken = as_iso([bib(3)])[:150]
    files = {"a": as_iso([bib(1), holdings(5, 1)]) + broken, "b": too_long}
    (tmp_path / "in.zip").write_bytes(zipped(files))
    split_files([tmp_path / "in.zip"], out, config, quiet)
    assert (ids_in(out / "bibs.mrc"), ids_in(out / "holdings.mrc")) == ([["1"]], [["5"]])
    rejects = report_of(out)["rejects"]
    assert [(each["member"], each["position"], each["id"]) for each in rejects] == [
        ("a", 3, "3"),
        ("b", 4, "2"),
    ]
    data = (out / "rejects.bytes").read_bytes()
    kept = [data[each["bytes"]["offset"] :][: each["bytes"]["length"]] for each in rejects]
    assert kept == [broken, too_long.splitlines()[2]]
    assert not yaz_complaints(*out.glob("*.mrc"))


def test_records_in_a_file_of_deletes_become_deletes(tmp_path, out, config):
    split_files([write_marc(tmp_path / "deleted.bib.marc", bib(1))], out, config, quiet)
    assert records_in(out / "bibs.mrc")[0].is_deleted


def test_a_failure_leaves_the_folder_as_it_was(combine, tmp_path, out, config):
    combine(bib(1), holdings(5, 1))
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    (tmp_path / "notes.txt").write_text("Sent on Monday")
    paths = [write_marc(tmp_path / "next.mrc", bib(2), holdings(6, 2)), tmp_path / "notes.txt"]
    with pytest.raises(SharedPrintError, match=r"notes\.txt is not MARC"):
        combine_files(paths, out, config, quiet)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_holdings_with_another_003_join_the_only_bib_with_their_004(combine, out):
    report = combine(bib(1), holdings(9, 1, org="CLU-FT"), holdings(8, 1), holdings(7, 1, org=""))
    assert ids_in(out / "combined.mrc") == [["1", "9", "8", "7"]]
    assert report["findings_by_code"] == {"melvyl-003-differs": 2}


def test_holdings_inside_a_bib_are_named_or_unfolded(combine, configure, tmp_path, out):
    title = bib(1, "852 0  $bmain$cstacks$8221", "866 30 $av.1$8221")
    assert 'layout = "alma"' in combine(title)["layout_advice"][0]
    alma = configure('[sources.ucla]\nlayout = "alma"\n[[locations]]\nmatch = "*"\nsymbol = "CLU"')
    assert combine(title, config=alma)["holdings_combined"] == 1
    split_files([tmp_path / "in.mrc"], out, alma, quiet)
    assert (ids_in(out / "bibs.mrc"), ids_in(out / "holdings.mrc")) == ([["1"]], [["221"]])
