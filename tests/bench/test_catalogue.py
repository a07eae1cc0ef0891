from statistics import mean

from pymarc import MARCReader

from bench.catalogue import write_catalogue, write_weeks


def records(path):
    return list(MARCReader(path.read_bytes()))


def test_the_catalogue_is_seeded_and_has_the_stated_shape(tmp_path):
    paths = {name: tmp_path / name for name in ("first", "again", "other", "shuffled", "week")}
    titles = write_catalogue(paths["first"], 3000)
    write_catalogue(paths["again"], 3000)
    write_catalogue(paths["other"], 3000, seed=2)
    write_catalogue(paths["shuffled"], 3000, shuffled=True)
    write_weeks([paths["week"]], 300, titles)
    first, again, other, shuffled, _ = (path.read_bytes() for path in paths.values())
    assert first == again
    assert first not in (other, shuffled)
    assert sorted(first.split(b"\x1d")) == sorted(shuffled.split(b"\x1d"))

    catalogue = records(paths["first"])
    bibs = [record for record in catalogue if "004" not in record]
    holdings = [record for record in catalogue if "004" in record]
    statements = [record["866"]["a"] for record in holdings if "866" in record]
    assert (len(catalogue), len(bibs)) == (3000, titles)
    assert 900 < mean(int(bib.leader[:5]) for bib in bibs) < 1200
    assert 0.1 < mean(not bib.as_marc().isascii() for bib in bibs) < 0.2
    assert 0.5 < mean(bib.leader[7] == "s" for bib in bibs) < 0.7
    assert 0.07 < mean("583" in record for record in holdings) < 0.13
    assert 0.05 < mean("853" in record for record in holdings) < 0.15
    assert len(set(statements)) > 0.9 * len(statements)

    known = {("004" in record, record["001"].data) for record in catalogue}
    week = records(paths["week"])
    assert len(week) == 300
    assert 0.6 < mean(("004" in record, record["001"].data) in known for record in week) < 1
    assert any(record.leader[5] == "d" for record in week)
