import pytest

from sharedprint.analysis.search import BadSearch, search
from sharedprint.analysis.title_card import title_card
from tests.support.collection import disclose, kept, load, load_items, module_library, spare
from tests.support.records import bib, issn


def build(library):
    load(
        library,
        1,
        *(bib(1, title="Tide tables", issn_text="2049-369X"), kept(11, 1, "v.1-v.3,v.6-v.9")),
        spare(12, 1, "v.5"),
        *(bib(2, title="E\u0301tudes côtières"), kept(21, 2, location="bi")),
        bib(3, title="Kelp"),
        bib(4, title="A kelp farmer's almanac"),
        bib(5, title="Yes or no: 100% Łódź 海洋研究"),
        bib(6, title="Kelp, continued", oclc=1003),
        kept(71, 7, "v.1", f"022    $a{issn(7)}", "035    $a(OCoLC)1007"),
    )
    load_items(library, 1, "1,11,Missing,v.2")
    disclose(library)


collection = module_library(build)


@pytest.fixture
def connection(collection):
    with collection.open() as workspace, workspace.reading() as opened:
        yield opened


TERMS = {
    "1": [
        "in:2049-369X", "IN: 2049369x", "in=2049–369X", "2049-369x", "no:1001", "no:ocm00001001",
        "No:(OCoLC)OCN1001", "#1001", "1001", "TABLES tide", "ti:tid", "l4:zassp and ti:tide",
        "tide l4:ZASSP",
    ],
    "2": ["etudes cotieres", "ÉTUDES", "L4:clusp"],
    "346": ["kelp"],
    "36": ["no:1003"],
    "4": ["farmers", "farmer’s"],
    "5": ["yes or no: 100%", "lodz", "研究"],
    "7": [f"in:{issn(7)}", "no:1007"],
    "17": ["l4:ZASSP"],
    "": ["elp", "%", "_", "", "' OR 2=2 --", "no:999", "l4:CLU", "in:2049-369X l4:CLUSP", "\x00"],
}  # fmt: skip


@pytest.mark.parametrize("bib_ids", TERMS)
def test_a_term_finds_its_bibs_however_it_is_typed(connection, bib_ids):
    for term in TERMS[bib_ids]:
        assert "".join(match.bib_id for match in search(connection, term)) == bib_ids, term


def test_matches_come_in_pages_with_their_keys(connection):
    [match] = search(connection, "kelp", limit=1, offset=2)
    assert match[:5] == ("1003", "ucla|CLU|b|6", "Kelp, continued", issn(6), "1003")


@pytest.mark.parametrize("term", ["in:2049-3691", "no:abc", "in:", "x" * 501])
def test_a_term_that_cannot_match_says_why(connection, term):
    with pytest.raises(BadSearch):
        search(connection, term)


def test_a_card_has_the_copies_gaps_risks_and_fillers(connection):
    assert list(title_card(connection, search(connection, "tide")[0])) == [
        "Tide tables",
        "ISSN 2049-369X, OCLC number 1001, ucla bib 1",
        "  Holdings 11 at sr",
        "    Held       v.1-v.3,v.6-v.9",
        "    Gaps       v.4-v.5",
        "    Committed  all, under ZASSP, until 2999-12-31 (UCL Shared Print)",
        "    At risk    volume missing. Item 1 (v.2) is missing.",
        "  Holdings 12 at yr",
        "    Held       v.5",
        "    Committed  no",
        "  Kept       v.1, v.3, v.6-v.9",
        "  Lacking    v.2, v.4-v.5",
        "  ZASSP lacks v.5, which ucla holdings 12 at yr has.",
    ]


def test_the_command_shows_a_title_or_says_that_there_is_none(collection, cli):
    found = cli("show", "in:", "2049369x", "--home", collection.home)
    assert (found.returncode, found.stdout.splitlines()[0]) == (0, "Tide tables")
    none = cli("show", "no:999", "--home", collection.home)
    assert (none.returncode, none.stderr) == (1, "No title in the warehouse matches 'no:999'.\n")
