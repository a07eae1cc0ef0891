import json
import tarfile

import pytest

from tests.support.records import bib, holdings, write_marc

EXTRACT = """<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>
<record><header><identifier>41</identifier></header><metadata>
 <record xmlns="http://www.loc.gov/MARC21/slim">
  <leader>00000cas a2200000 a 4500</leader>
  <controlfield tag="001">41</controlfield>
  <datafield tag="245" ind1="0" ind2="0"><subfield code="a">Marées.</subfield></datafield>
  <datafield tag="949" ind1=" " ind2=" ">
   <subfield code="e">available</subfield><subfield code="j">sr</subfield>
  </datafield>
 </record>
</metadata></record>
<record><header status="deleted"><identifier>42</identifier></header></record>
</ListRecords></OAI-PMH>
"""


def exported(text):
    return [json.loads(line) for line in text.splitlines()]


def test_a_primo_extract(cli, tmp_path):
    (tmp_path / "part.xml").write_text(EXTRACT, encoding="utf-8")
    with tarfile.open(tmp_path / "extract.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "part.xml", "part.xml")
    done = cli("primo", "extract.tar.gz", "--source", "ema", "--out", "out/primo.jsonl")
    [found] = exported((tmp_path / "out/primo.jsonl").read_text(encoding="utf-8"))
    assert found["control"]["ilsapiid"] == ["ema41"]
    assert found["display"] == {"title": ["Marées"], "availlibrary": ["$$Savailable$$Ysr"]}
    assert (done.returncode, done.stderr) == (0, "Records: 1 written, 1 deleted.\n")


def test_the_003_tells_the_source_and_every_record_is_counted(cli, tmp_path):
    records = [bib(1, org="CLU-FT"), holdings(10, 1), bib(2, "949    $aOn order", org="DLC")]
    path = write_marc(tmp_path / "in.mrc", *records)
    path.write_bytes(path.read_bytes() + b"00900cas a22")
    done = cli("primo", "in.mrc")
    assert [each["control"]["ilsapiid"] for each in exported(done.stdout)] == [["ftv1"], ["ucla2"]]
    assert "003 DLC are taken to be from ucla" in done.stderr
    assert "record 3 (2): availability-unreadable" in done.stderr
    assert done.stderr.endswith("Records: 2 written, 1 holdings, 1 rejected.\n")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["in.mrc", "--source", "yale"], 2, "no source 'yale'"),
        (["absent.mrc"], 2, "absent.mrc does not exist"),
        (["in.mrc", "--out", "in.mrc"], 2, "would overwrite"),
        (["in.mrc", "--out", "kept.jsonl"], 1, "No record could be read"),
    ],
)
def test_refusals_change_no_file(cli, tmp_path, arguments, status, message):
    before = {"in.mrc": "Dear colleague", "kept.jsonl": "{}"}
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    done = cli("primo", *arguments)
    assert (done.returncode, message in done.stderr) == (status, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_the_warehouses_bibs_carry_availability_from_items(cli, tmp_path):
    write_marc(tmp_path / "in.mrc", bib(1), holdings(10, 1), bib(2), holdings(20, 2))
    rows = "Item ID,MFHD ID,Status,Enumeration\n1,10,Not Charged,v.1\n2,10,Missing,v.2\n"
    (tmp_path / "items.csv").write_text(rows)
    loaded = cli("run", "in.mrc", "items.csv", "--source", "ucla", "--date", "2026-03-02")
    assert loaded.returncode == 0, loaded.stderr
    first, second = exported(cli("primo").stdout)
    assert "$$Scheck_holdings$$32$$41$$5Y" in first["display"]["availlibrary"][0]
    assert "availlibrary" not in second["display"]
    assert cli("primo", "--source", "ema").stderr == "Records: 0 written.\n"
