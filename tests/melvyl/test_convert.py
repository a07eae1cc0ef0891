import pickle
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.errors import UsageError
from sharedprint.marc.packing import pack
from sharedprint.melvyl import combine, convert
from sharedprint.melvyl.combine import combine_group
from sharedprint.melvyl.convert import Converter
from sharedprint.melvyl.locations import read_locations
from tests.support.marc_forms import lines
from tests.support.records import bib, holdings, record

DAY = date(2026, 3, 2)
LEADER = "00000cas a2200000 a 4500"
TABLE = frozenset({("LAGE", "sr")})


@pytest.fixture
def converter(config):
    return Converter(config, DAY)


def tagged(conversion, tag):
    return [line[7:] for line in lines(conversion.output) if line.startswith(tag)]


def test_fields_are_dropped_added_and_ordered(converter):
    title = record(
        LEADER,
        *["001 7", "003 CLU-FT", "005 19990101000000.0", "007 bib", "008 fixed", "009 local"],
        *["245 00 $aT", "856 40 $uone", "852    $bgone", "910    $agone", "880 00 $aU"],
    )
    copies = [holdings(1, 7, "856 40 $ugone"), holdings(2, 7, location=None)]
    assert lines(converter.convert(combine_group(title, copies)).output) == [
        *["001 7", "003 CLU-FT", "005 20260302000000.0", "007 bib", "007 ta", "007 ta"],
        *["008 fixed", "245 00 $aT", "880 00 $aU", "852    $aLAFT$bsr$3v.1(1950)-v.10(1959)"],
        *["856 40 $uone", "901    $aLAFT$b7"],
    ]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["852 01 $aX$t2$i1$hA$hB$i2$xstaff$4no$bsr$byr"], "$bsr$hA$i1$i2$t2"),
        (["852    $b$b $byr$c"], "$byr"),
        (["852    $hA", "852    $byr", "852    $bsr"], "$byr"),
        (
            [
                "868    $ai$z4",
                "867    $as1$z3",
                "866    $av$xno$z2",
                "867    $as2",
                "852    $3c.1$3c.2$bsr$z1",
            ],
            "$bsr$z1$z2$z3$z4$3c.1;  v;  Supplements: s1;  s2;  Indexes: i",
        ),
        (["852    $bsr", "868    $a", "868    $ai"], "$bsr$3Indexes: i"),
    ],
)
def test_852(converter, fields, expected):
    copy = holdings(1, 1, *fields, location=None, statement=None)
    assert tagged(converter.convert(combine_group(bib(1), [copy])), "852") == [f"$aLAGE{expected}"]


fields = st.builds(
    "{} {} ${}".format,
    st.sampled_from(["009", "035", "500", "852"]),
    st.text(" 1", min_size=2, max_size=2),
    st.text("ab $", max_size=5),
)


@given(st.lists(st.lists(fields, max_size=2), min_size=1, max_size=3))
def test_one_look_at_a_group_finds_all_that_its_records_need_tidied(group):
    title, *copies = records = [record(LEADER, *each) for each in group]
    first, *rest = map(combine._as_segment, records)
    assert pack(combine_group(title, copies)) == pack(combine._join(first, rest))


def test_blanks_around_subfields_go_but_not_from_numbers(converter):
    title = bib(1, "035    $a  123 ", "500    $a One $bTwo  ")
    result = converter.convert(combine_group(title, [holdings(1, 1, location=" sr ")]))
    assert tagged(result, "035")[1:] + tagged(result, "500") == ["$a  123 ", "$aOne$bTwo"]
    assert result.output.subfields("852", "b") == ["sr"]


def test_one_793_per_shared_print_collection_in_tag_order(converter):
    copies = [holdings(n, 1, location=code) for n, code in enumerate(["srucl3", "srucl2"] * 2)]
    result = converter.convert(combine_group(bib(1, "830  0 $aSeries"), copies))
    assert [line for line in lines(result.output) if "245" < line[:3] < "852"] == [
        "793    $aUCL Shared Print$pCore Science Journals",
        "793    $aUCL Shared Print$pJSTOR serials",
        "830  0 $aSeries",
    ]
    elsewhere = converter.convert(combine_group(bib(1, org="CLU-FT"), copies))
    assert not tagged(elsewhere, "793")


@pytest.mark.parametrize(
    ("title", "copies", "reason"),
    [
        (bib(1), [], convert.NO_009),
        (record(LEADER), [holdings(1, 1)], convert.NO_BIB_SEGMENT),
        (bib(1, org=None), [holdings(1, 1)], convert.NO_003),
        (bib(1, org="XYZ"), [holdings(1, 1)], "'XYZ'"),
        (record(LEADER, "003 CLU"), [holdings(1, 1)], convert.NO_001),
        (bib(1), [holdings(1, 1, location=" ")], convert.NO_852),
        (bib(1, "500    $aa\nb"), [holdings(1, 1)], "field 500 contains a line feed"),
        (bib(1), [holdings(1, 1, statement="v.1\x7f")], "field 852 contains"),
        (bib(1), [holdings(1, 1, *["866    $a" + "v" * 6000] * 2)], "field 852 has"),
        (bib(1), [holdings(1, 1)] * 2500, "the record has"),
    ],
)
def test_fatal_errors(converter, title, copies, reason):
    result = converter.convert(combine_group(title, copies))
    assert result.marc is None
    assert reason in result.reason


def test_a_line_end_in_a_dropped_field_is_harmless(converter):
    assert converter.convert(combine_group(bib(1, "910    $aa\nb"), [holdings(1, 1)])).marc


def faulty(status="c"):
    title = record(f"00000{status}XZ a2200000 a 4500", "001 5", "003 CLU")
    return combine_group(title, [holdings(1, 5, location="moon"), holdings(2, 5)])


def test_non_fatal_errors_follow_the_901_in_order(config):
    result = Converter(config, DAY, TABLE).convert(faulty())
    assert result.output.tags[-5:] == ["901"] + ["998"] * 4
    assert result.output.subfields("998", "b") == ["1003", "1004", "1005", "1002"]
    assert tagged(result, "998")[-1] == "$aLAGE$b1002$cThe record has no 245.$d20260302$e5"
    assert len(Converter(config, DAY).convert(faulty()).errors) == 3


def test_a_delete_skips_the_checks(config):
    converter = Converter(config, DAY, TABLE)
    assert converter.convert(faulty("d")).errors == []
    bare = converter.convert(combine_group(bib(1, status="d"), [holdings(1, 1, location=None)]))
    assert bare.output.is_deleted


def test_deleted_holdings_make_nothing_and_the_last_takes_the_bib_along(converter):
    gone, kept = holdings(1, 1, location="gone", status="d"), holdings(2, 1)
    result = converter.convert(combine_group(bib(1), [gone, kept]))
    assert (result.output.subfields("852", "b"), result.output.controls("007")) == (["sr"], ["ta"])
    title = bib(1, "009 local")
    last = converter.convert(combine_group(title, [gone]))
    assert last.marc == converter.convert_delete(title).marc
    assert (last.output.is_deleted, title.is_deleted) == (True, False)


def test_other_libraries_003s(configure):
    config = configure(
        '[sources.own]\ndefault_org_code = "NRU"\n[sources.all]\nany_org_code = true'
    )
    nameless = combine_group(bib(1, org=None), [holdings(1, 1)])
    foreign = combine_group(bib(1, org="XYZ"), [holdings(1, 1)])
    assert Converter(config, DAY).convert(nameless).output.org_code == "NRU"
    assert tagged(Converter(config, DAY).convert(foreign), "901") == ["$aXYZ$b1"]
    assert Converter(config, DAY, source="all").convert(nameless).reason == convert.NO_003
    assert Converter(config, DAY, source="own").convert(foreign).marc is None


def test_the_digest_follows_the_content_not_the_date(config):
    monday, later = Converter(config, DAY, TABLE), Converter(config, date(2030, 1, 1), TABLE)
    assert monday.convert(faulty()).marc != later.convert(faulty()).marc
    assert monday.convert(faulty()).digest == later.convert(faulty()).digest
    assert len({monday.convert(faulty(status)).digest for status in "cnd"}) == 3


def test_the_fingerprint_follows_the_policy_and_the_table(config, configure, tmp_path):
    default = Converter(config, DAY).fingerprint
    assert pickle.loads(pickle.dumps(Converter(config, date(2030, 1, 1)))).fingerprint == default
    seen = {default, Converter(configure('[melvyl]\nshared_print_title = "X"'), DAY).fingerprint}
    for code in ("sr", "yr"):
        (tmp_path / "table.csv").write_text(f"institution,location\nLAGE,{code}\n")
        seen.add(Converter(configure('[melvyl]\nlocations_file = "table.csv"'), DAY).fingerprint)
    assert len(seen) == 4


def test_the_location_table_as_a_spreadsheet_saves_it(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("Location;Institution\r\n sr ;LAGE\r\n;\r\n", encoding="utf-16")
    assert read_locations(path) == TABLE
    path.write_text("code\nsr\n")
    with pytest.raises(UsageError, match="institution"):
        read_locations(path)
