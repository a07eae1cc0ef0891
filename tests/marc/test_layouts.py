import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.config.model import Source
from sharedprint.marc import reading
from sharedprint.marc.entry import Entry
from sharedprint.marc.layouts import is_marked_suppressed, unfold
from sharedprint.marc.packing import pack
from tests.support.marc_forms import as_xml, lines
from tests.support.records import bib, holdings, record, write_marc

PROMISE = "583 1  $acommitted to retain$d20351231$fEAST"


def source(layout, **settings):
    return Source(layout=layout, any_org_code=True, **settings)


def unfolded(layout, *records, **settings):
    entries = [Entry(number, each, b"") for number, each in enumerate(records, 1)]
    return list(unfold(entries, source(layout, **settings)))


def codes(result):
    return [each.code for entry in (result.entry, *result.holdings) for each in entry.findings]


def data(entry):
    return [str(field)[1:] for field in entry.record.fields() if field.tag > "009"]


def test_alma_joins_by_the_holdings_id_in_any_order():
    title = bib(
        1,
        "866 31 $81.1$av.1-v.9$8221",
        f"{PROMISE}$8222",
        "852 0  $bmain$cstacks$hQ1$8221",
        "852 0  $8222$bannex$cdeep",
        "876    $0222$a231$j0$3v.4$41953",
        "500    $aThe bib's own.",
        changed="20260101120000.0",
    )
    [result] = unfolded("alma", title)
    first, second = result.holdings
    assert lines(first.record)[:4] == lines(
        record(title.leader, "001 221", "003 CLU", "004 1", "005 20260101120000.0")
    )
    assert data(first) == ["852  0\\$bstacks$cmain$hQ1", "866  31$81.1$av.1-v.9"]
    assert second.record.tags[4:] == ["583", "852"]
    assert (first.record.is_holdings, first.record.leader[6]) == (True, "y")
    assert result.items == [("231", "222", "0", "v.4", "1953")]
    assert result.entry.record.tags[-2:] == ["245", "500"]
    assert result.is_set and not codes(result)


def test_a_librarys_own_tags_and_item_subfields():
    title = bib(1, "H52 0  $bmain$cstacks$8221", "H66 30 $av.1$8221", "ITM    $H221$a231$s0$qLOAN")
    title.leader = title.leader[:17] + "#" + title.leader[18:]
    item_field = {"tag": "ITM", "holdings": "H", "status": "sq"}
    [result] = unfolded("alma", title, tags={"H52": "852", "H66": "866"}, item_field=item_field)
    assert result.holdings[0].record.tags[-2:] == ["852", "866"]
    assert result.items == [("231", "221", "0; LOAN", "", "")]
    assert "#" not in result.entry.record.leader


def test_tags_of_more_than_three_characters(tmp_path):
    title = bib(1, "HLD 0  $cstacks$8221", "866 30 $av.1$8221")
    path = tmp_path / "alma.xml"
    path.write_bytes(as_xml([title]).replace(b'tag="866"', b'tag="HLD866"'))
    assert "name it in the source's tags" in next(reading.read_file(path)).reason
    settings = source("alma", tags={"HLD": "852", "HLD866": "866"})
    [chunk] = reading.read_chunks(path, settings.tags)
    [result] = unfold(chunk.entries(), settings)
    assert data(result.holdings[0]) == ["852  0\\$bstacks", "866  30$av.1"]


def test_the_copies_of_a_bib_that_comes_once_for_each_item_are_alike():
    copies = [bib(1, "852 0  $cstacks$8221", f"876    $0221$a{item}") for item in ("23", "2345")]
    first, second = unfolded("alma", *copies)
    assert pack(first.entry.record) == pack(second.entry.record)
    assert pack(first.holdings[0].record) == pack(second.holdings[0].record)


@pytest.mark.parametrize(
    ("locations", "committed"),
    [
        (["$bhl$010"], ["10"]),
        (["$bhl$010$8221", "$bhl$011$8222"], ["11"]),
        (["$bhl$010$8221", "$bhl$011"], ["11"]),
        (["$bhl$010", "$bhl$011"], []),
    ],
)
def test_scsb_gives_a_commitment_with_almas_id_only_to_a_sure_owner(locations, committed):
    [result] = unfolded("scsb", bib(1, f"{PROMISE}$8222", *(f"852 0  {x}" for x in locations)))
    assert [each.record_id for each in result.holdings if "583" in each.record.tags] == committed
    assert codes(result) == ([] if committed else ["commitment-on-bib"])


def test_in_a_sequence_each_852_has_the_fields_after_it():
    fields = ["852 0  $bannex", "866 30 $80$av.1", PROMISE, "856 40 $uhttp://x", "852 0  $bmain"]
    [result] = unfolded("sequence", bib(1, *fields, "866 30 $av.2"))
    assert [each.record.tags[3:] for each in result.holdings] == [
        ["583", "852", "866"],
        ["852", "866"],
    ]
    assert "856" in result.entry.record.tags


@given(st.permutations(["$ba", "$bb", "$bb$t2", "$bb$hQ1"]), st.integers(1, 4))
def test_made_up_ids_do_not_depend_on_order_neighbours_or_statements(places, count):
    def ids(some, statement):
        fields = [line for place in some for line in (f"852    {place}", f"866 30 $a{statement}")]
        [result] = unfolded("sequence", bib(1, *fields))
        return dict(zip(some, (each.record_id for each in result.holdings), strict=True))

    assert ids(places[:count], "v.1-v.9").items() <= ids(sorted(places), "v.1").items()


def test_two_copies_on_one_shelf_get_two_ids():
    [result] = unfolded("sequence", bib(1, "852    $ba", "852    $ba"))
    assert len({each.record_id for each in result.holdings}) == 2


def test_holdings_that_follow_their_bib_stay_with_it_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "CHUNK_FRAMES", 1)
    path = write_marc(
        tmp_path / "in.mrc",
        *(bib(1), holdings(1, [], location="a"), holdings(1, [], location="b")),
        *(bib(2), holdings(27, []), holdings(31, 3)),
    )
    chunks = reading.read_chunks(path)
    results = [each for chunk in chunks for each in unfold(chunk.entries(), source("sequence"))]
    sets = {x.entry.record_id: [each.record.bib_ids for each in x.holdings] for x in results}
    assert sets == {"1": [["1"], ["1"]], "2": [["2"]], "31": []}
    assert len({each.record_id for result in results for each in result.holdings}) == 3


def test_after_an_unreadable_record_only_the_001_joins_holdings_to_a_bib():
    results = unfolded("sequence", bib(1), None, holdings(2, []), holdings(1, []))
    assert [len(each.holdings) for each in results if each.is_set] == [1]
    assert [each.entry.record_id for each in results if not each.is_set] == ["", "2"]


ALMA = ["852 0  $cstacks$8221", "866 30 $av.1$8221"]
SCSB = ["852 0  $bhl$010", "866 30 $av.1$010"]
SEQUENCE = ["852 0  $bmain", "866 30 $av.1"]
OWN_TAGS = ["HLD 0  $cstacks$8221", "H66 30 $av.1$8221"]


@pytest.mark.parametrize("layout", ["voyager", "alma", "scsb", "sequence"])
@pytest.mark.parametrize(
    ("fields", "needed"),
    [
        (ALMA, 'layout = "alma"'),
        (SCSB, 'layout = "scsb"'),
        (SEQUENCE, 'layout = "sequence"'),
        (OWN_TAGS, 'layout = "alma" and tags = { H66 = "866", HLD = "852" }'),
    ],
)
def test_holdings_are_read_or_the_setting_that_reads_them_is_named(layout, fields, needed):
    [result] = unfolded(layout, bib(1, *fields))
    is_read = needed == f'layout = "{layout}"'
    assert len(result.holdings) == is_read
    assert [each.excerpt for each in result.entry.findings] == ([] if is_read else [needed])


@pytest.mark.parametrize(
    ("layout", "fields", "expected"),
    [
        ("voyager", ["852 0  $bstray", "999    $alocal"], []),
        ("voyager", [PROMISE], ["commitment-on-bib"]),
        ("voyager", ["983    $aCommitted to Retain"], ["commitment-on-bib"]),
        ("voyager", ["866 30 $av.1"], ["holdings-field-unread"]),
        ("voyager", ["999 93 $0c1$2863$a1-9"], ["holdings-in-bib"]),
        ("alma", [*ALMA, PROMISE], ["commitment-on-bib"]),
        ("alma", [*ALMA, "852 0  $bstray"], ["holdings-field-unread"]),
        ("alma", [*ALMA, "983    $acommitted to retain$8221"], ["holdings-field-unread"]),
        ("alma", [*ALMA, "966    $av.1-v.9$8221"], ["holdings-field-unread"]),
        ("alma", [*ALMA, "876    $a231$e221"], ["holdings-field-unread"]),
        ("sequence", [PROMISE, *SEQUENCE], ["commitment-on-bib"]),
        ("sequence", ["852    $ba", *SEQUENCE, "866 30 $av.2"], ["holdings-order-in-doubt"]),
    ],
)
def test_what_is_left_over_is_named(layout, fields, expected):
    assert codes(unfolded(layout, bib(1, *fields))[0]) == expected


def test_holdings_with_no_004_after_a_bib_name_the_layout():
    results = unfolded(
        "voyager", holdings(9, []), bib(1), holdings(1, []), holdings(2, [], status="d")
    )
    assert [codes(each) for each in results] == [[], [], ["holdings-follow-bib"], []]


@pytest.mark.parametrize(
    ("field", "marks", "expected"),
    [
        ("999 ff $iabc$t1", None, True),
        ("999 ff $iabc$t0", None, False),
        ("999    $t1", None, False),
        ("950    $aTrue ", ["950$a=true"], True),
        ("950    $btrue$afalse", ["950$a=true"], False),
    ],
)
def test_marks_of_suppression(field, marks, expected):
    settings = source("voyager", **({"suppression_marks": marks} if marks else {}))
    assert is_marked_suppressed(bib(1, field), settings) == expected


@pytest.mark.parametrize(
    ("leader_type", "fields", "expected"),
    [
        ("a", ["004 9", "245 00 $aTides"], False),
        ("a", ["004 9"], True),
        ("y", ["245 00 $aTides"], True),
        ("a", [], False),
        (" ", ["004 7", "245 00 $aTides", "852 0  $bstacks"], True),
        ("0", ["004 7", "245 00 $aTides", "852 0  $bstacks"], True),
        ("a", ["004 7", "245 00 $aTides", "852 0  $bstacks"], False),
        (" ", ["245 00 $aTides", "852 0  $bstacks"], False),
    ],
)
def test_bib_or_holdings(leader_type, fields, expected):
    leader = f"00000c{leader_type}s a2200000 a 4500"
    assert record(leader, "001 1", *fields).is_holdings == expected
