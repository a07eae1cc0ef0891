from tests.support.lhrs import lines_of, recoded
from tests.support.library import read_records
from tests.support.records import BIB_008, COMMITMENT, bib, holdings


def files(library):
    """Each file's records, by its symbol and type."""
    found = library.new_files("papr-analysis")
    return {" ".join(path.name.split(".")[0:3:2]): read_records(path) for path in found}


def ids(records):
    return [(record.record_id, record.control("004")) for record in records]


def coded(record, tag, value):
    record.values[record.tags.index(tag)] = value.encode()
    return record


def test_west_gets_print_journals_that_are_not_archived_with_their_bibs(library):
    book = bib(6)
    book.leader = book.leader.replace("as", "am")
    library.run(
        1,
        *(bib(1), coded(holdings(11, 1), "007", "cr una")),
        *(bib(2, oclc="", issn_text=""), holdings(21, 2), holdings(22, 2)),
        *(bib(3), holdings(31, 3, COMMITMENT.replace("$a", "$3v.1-6$a"), location="yr")),
        *(bib(4, "086 0  $aA 1.1:"), holdings(41, 4)),
        *(coded(bib(5), "008", recoded(BIB_008, 28, "f")), holdings(51, 5)),
        *(book, holdings(61, 6)),
        *(bib(7), holdings(71, 7, committed=True)),
    )
    sent = files(library)
    assert {name: ids(records) for name, records in sent.items()} == {
        "CLU bib": [("2", None), ("3", None)],
        "CLU holdings": [("21", "2"), ("22", "2"), ("31", "3")],
        "CLU analysis": [("21", "2"), ("22", "2")],
        "CLUSP analysis": [("31", "3")],
        "ZASSP analysis": [("71", "7")],
    }
    assert lines_of(sent["CLU holdings"][2], "583", "852", "866") == [
        "852 0  $aCLU$byr",
        "866 31 $80$av.7(1956)-v.10(1959)",
    ]


def test_nothing_private_is_sent(sqlite_library):
    private = ["541 0  $asecret", "583 0  $asecret", "590    $asecret", "945    $asecret"]
    journal = bib(1, *private, "780 00 $tEarlier$x2000-0022", "856 41 $uhttp://a.example$xsecret")
    sqlite_library.run(1, journal, holdings(11, 1, "866 31 $80$av.12$xsecret"))
    sent = files(sqlite_library)
    assert "secret" not in repr(sent)
    assert sent["CLU bib"][0].subfields("780", "x") == ["2000-0022"]


def test_two_catalogues_with_one_001_stay_apart(sqlite_library):
    library = sqlite_library
    other = library.file("ema.mrc", bib(1, org="CLU-ETH", oclc=77), holdings(11, 1, org="CLU-ETH"))
    library.run_files(1, other, source="ema")
    files(library)
    library.run(1, bib(1), holdings(11, 1))
    sent = files(library)
    numbers = {record.record_id: record.subfields("035", "a") for record in sent["CLU bib"]}
    assert len(numbers) == 2
    assert {
        lhr.control("004"): lhr.subfields("035", "a") for lhr in sent["CLU holdings"]
    } == numbers


def test_it_is_built_once_a_quarter_if_anything_has_changed(sqlite_library):
    sqlite_library.run(1, bib(1), holdings(11, 1))
    files(sqlite_library)
    sqlite_library.run(14, bib(1))
    assert files(sqlite_library) == {}
    sqlite_library.run(15, holdings(12, 1))
    assert len(files(sqlite_library)["CLU holdings"]) == 2
