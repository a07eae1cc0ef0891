import json

import pytest

from sharedprint.primo.availability import read_availability
from sharedprint.primo.headings import call_number_key, tidy
from sharedprint.primo.normalized import normalize
from tests.support.records import record

STACKS = "949    $aCLU$bScience$cStacks$dGC301 .J68$echeck_holdings$f9$g2$hY$i31$jsg$p1$l0"
STORAGE = "949    $aCLU$cStorage$eunavailable$f1$g1$hN$i0$jsr"


@pytest.fixture
def sections(configure):
    settings = configure(
        '[primo]\ninstitutions = { CLU = "UCLA" }\nlibraries = { Science = "SEL" }\n'
        'online_locations = ["in*"]'
    ).primo

    def sections(*lines):
        bib = record("00000cas a2200000 a 4500", "001 41", *lines)
        return normalize(bib, read_availability(bib, "949")[0], "ucla", settings)

    return sections


def test_control_and_links(sections):
    found = sections()
    assert found["control"]["ilsapiid"] == ["ucla41"]
    assert found["links"] == {
        "backlink": ["$$Tvoyager_backlink"],
        "linktoholdings": ["$$Tvoyager_holdings"],
    }


def test_what_comes_from_availability(sections):
    found = sections(STACKS, STORAGE)
    assert found["display"]["availlibrary"] == [
        "$$IUCLA$$LSEL$$1Stacks$$2GC301 .J68$$Scheck_holdings$$39$$42$$5Y$$631$$P1$$XCLU$$Ysg",
        "$$IUCLA$$1Storage$$Sunavailable$$31$$41$$5N$$60$$XCLU$$Ysr",
    ]
    assert found["sort"] == {"popularity": ["31"]}
    assert found["facets"] == {
        "collection": ["Stacks", "Storage"],
        "toplevel": ["Available in Library"],
    }
    assert found["delivery"] == {"institution": ["UCLA"]}
    assert found["browse"] == {"callnumber": ["$$DGC301 .J68$$E0gc 0301 j68$$IUCLA"]}


def test_a_title_with_nothing_on_the_shelf_is_not_in_the_library(sections):
    assert "toplevel" not in sections(STORAGE)["facets"]


def test_online_locations_are_marked(sections):
    [text] = sections("949    $eavailable$jinet")["display"]["availlibrary"]
    assert text == "$$Savailable$$9ONLINE$$Yinet"


def test_dollar_signs_in_text_make_no_subfield(config):
    bib = record("00000cas a2200000 a 4500", "949    $eavailable")
    [location], _ = read_availability(bib, "949")
    found = normalize(bib, [location._replace(call_number="US$$Ix$")], "ucla", config.primo)
    assert found["display"]["availlibrary"][0].split("$$") == ["", "2US$ $Ix$ ", "Savailable"]


def test_headings(sections):
    found = sections(
        "100 1  $aÉcume, Marée B.,$eauthor.$0(x)1",
        "130 4  $aThe tides (San Pedro)",
        "245 14 $aThe tides :$ba review /$cby the Survey.",
        "650  0 $aTides$zPacific Coast$vPeriodicals.",
        "710 2  $aTidal Survey.",
        "780 00 $tTide tables$w(OCoLC)1",
    )
    assert found["display"] == {
        "creator": ["Écume, Marée B."],
        "contributor": ["Tidal Survey"],
        "subject": ["Tides -- Pacific Coast -- Periodicals"],
        "title": ["The tides : a review"],
        "unititle": ["The tides (San Pedro)"],
        "relation": ["Tide tables"],
    }
    assert found["sort"] == {"author": ["ecume maree b"], "title": ["tides a review"]}
    assert found["dedup"] == {"f11": ["ecume maree b"]}
    assert found["frbr"] == {"k1": ["$$Kecume maree b$$AA"], "k2": ["$$Ktides san pedro$$ATO"]}
    assert found["addata"] == {
        "aufirst": ["Marée B."],
        "aulast": ["Écume"],
        "addau": ["Tidal Survey"],
    }


@pytest.mark.parametrize("tag", ["100", "110", "111", "130", "240", "245", "650", "700", "830"])
def test_non_preferred_terms_reach_only_search_and_browse(sections, tag):
    def reached(mark):
        found = sections(f"{tag} 00 $aSwell, Old$9{mark}")
        return {name for name, section in found.items() if "swell" in json.dumps(section).lower()}

    assert "display" in reached("Y")
    assert reached("N") == reached("Y") & {"search", "browse"}


def test_cross_references_are_searched_and_browsed(sections):
    found = sections("110 2  $aTidal Survey.", "950 2  $aSurvey of Tides", "951  0 $aEbb$xTables")
    assert found["search"] == {
        "creatorcontrib": ["Tidal Survey", "Survey of Tides"],
        "subject": ["Ebb -- Tables"],
    }
    assert found["browse"] == {
        "subject": ["$$DEbb -- Tables$$Eebb tables$$PN"],
        "author": [
            "$$DTidal Survey$$Etidal survey$$PY",
            "$$DSurvey of Tides$$Esurvey of tides$$PN",
        ],
    }
    assert found["facets"] == {"creatorcontrib": ["Tidal Survey"]}
    assert found["addata"] == {"aucorp": ["Tidal Survey"]}


def test_call_numbers_file_in_shelf_order():
    shelf = ["Q300 .A1", "QA9 .B4", "QA76 .Z9", "QA76.45 .A1", "QA76.5 .A1", "QA761"]
    keys = [call_number_key(text, "0") for text in shelf]
    assert keys == sorted(set(keys))


def test_a_final_period_goes_unless_it_ends_an_initial():
    assert [tidy("Apollo 8."), tidy("Reed, A.")] == ["Apollo 8", "Reed, A."]
