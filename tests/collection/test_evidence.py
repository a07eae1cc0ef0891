"""Records that do not surely keep v.3, and records that do."""

import pytest

from sharedprint.collection import Collection, Item, is_print, promised_run
from tests.collection.shelves import (
    CONDITION,
    CONFIG,
    PROMISE,
    REVIEW,
    RUN,
    kept,
    published,
    spare,
    verdict,
)

PAIRS = (
    "853 20 $81$av.$i(year)",
    "863 40 $81.1$a1-2$i1950-1951",
    "863 40 $81.3$a4-20$i1953-1969",
)


def noted(code, text):
    return kept(f"{RUN}${code}{text}")


@pytest.mark.parametrize(
    "lines",
    [
        [RUN, "583 1  $3v.3-5$awithdrawn$c20230101"],
        [RUN, "583 0  $3v.3$aDeaccessioned."],
        [RUN, "876    $a1$3v.3$jLost"],
        [RUN, "876    $a1$3v.2$3v.3$jLost"],
        [RUN, "876    $a1$31952$jwithdrawn 2019"],
        [RUN, "876    $a1$3v.3$xv.3 missing"],
        [f"{RUN}$xv.3 missing"],
        [f"{RUN}$zv.1-5 on microfilm"],
        [f"{RUN}$zImperfect: wants v.3"],
        [f"{RUN}$zBd. 3 fehlt"],
        [f"{RUN}$z[N=3-4]"],
        [f"{RUN}$zComplete except v.3"],
        [f"{RUN}$zCurrent issues in Reading Room; missing v.3"],
        [RUN, "843    $3v.1-5$aMicrofiche."],
        ["v.1(1950)-v.5(1954)$zMicrofilm", "866 31 $80$av.6(1955)-v.20(1969)"],
        [None, *PAIRS, "863 40 $81.2$a3$i1952", "876    $81.2$a1$jMissing"],
        [None, *PAIRS, "863 40 $81.2$a3$i1952$zMicrofiche"],
    ],
    ids=str,
)
def test_a_volume_that_is_surely_gone_is_needed_and_the_rest_is_kept(lines):
    shelf = kept(*lines)
    assert (verdict("v.3(1952)", shelf), verdict("v.12", shelf)) == ("needed", "already kept")
    assert shelf.risks()
    assert promised_run(Collection([shelf])).complete_run != "Yes"


@pytest.mark.parametrize(
    "lines",
    [
        [RUN, f"{CONDITION}$lmissing pages$zv.3 pages 1-200 missing"],
        [RUN, f"{CONDITION}$lbrittle paper$zv.2-4"],
        [RUN, f"{CONDITION}$3v.3$lmold damage"],
        [RUN, f"{CONDITION}$zv.3 missing"],
        [RUN, f"{REVIEW}$lreprints$zv.3 is a photocopy"],
        [RUN, f"{REVIEW}$lmissing issues$zv.3 missing covers"],
        [RUN, f"{REVIEW}$lincomplete$zv.3"],
        [RUN, "583 1  $3v.3$atransferred to another library"],
        [RUN, "583 1  $3v.1-5$acommitment released"],
        [RUN, "876    $a1$3v.3$jClaims returned"],
        [RUN, "876    $a1$3v.3$zWater damaged"],
        [RUN, f"{CONDITION}$3v.3$lchewed"],
        [None, *PAIRS, "863 40 $81.2$a3$i1952$qmutilated"],
        [RUN, "876    $a1$3v.3$lMissing"],
        [RUN, "562    $av.3 mutilated"],
        [f"{RUN}$zv.3 incomplete"],
        [f"{RUN}$zSome issues missing in v.3"],
        [f"{RUN}$zv.3 not on shelf 3/4/2019"],
        [f"{RUN}$xv.2-4 sent to Berkeley"],
        [f"{RUN}$xv.3 msg"],
        [f"{RUN}$zv.1-5 replaced by microfilm"],
        [f"{RUN}$zShelved by title; v.3 torn"],
        [f"{RUN}$xv.7 missing; v.3 missing pages"],
        [f"{RUN}$z1951-1953 destroyed in a flood"],
        [None, *PAIRS, "863 40 $81.2$a3$i1952$xlost"],
    ],
    ids=str,
)
def test_a_doubt_about_a_volume_leaves_the_rest_kept(lines):
    shelf = kept(*lines)
    assert (verdict("v.3(1952)", shelf), verdict("v.12", shelf)) == ("check", "already kept")
    assert shelf.risks()


@pytest.mark.parametrize("code", "zx")
@pytest.mark.parametrize(
    "text",
    [
        "Library has v.10-20 only",
        "Library keeps v.10-20",
        "Print from v.10; earlier on film",
        "v.1-5 in the dean's attic",
        "v.1-2 bound together, v.3 eaten by rats",
        "vol. III eaten by rats",
        "Volumes before 1955 discarded",
        "Early volumes withdrawn",
        "Withdrawn 2019",
        "All holdings weeded",
        "Current 5 years only",
        "Library retains latest edition",
        "Retained until microfilm is received",
        "Online only",
        "Print discarded; also on microfilm",
        "Some volumes on microfiche",
        "v.1-5 available online",
        "Broken run",
        "Lückenhaft",
        "Lacks 153",
        "Lacks no.53",
        "Not published in summer; v.3 on film",
        "Library does not own this material",
        "Retention commitment rescinded",
        "Do not withdraw. Vol. 3 stolen",
        "Shelved in annex except v.3",
        "Nur Bd. 10-20 vorhanden",
        "Third volume mislaid",
        "First ten years eaten by rats",
        "v.3 checked out 1998, patron vanished",
        "v.3 went for binding and never came back",
        "Mising issues",
        "Not all issues held",
        "Set no longer complete",
        "Selected issues",
        "V.3 Checked Out And Vanished",
        "v.1-5 housed at Another University",
        "1950s in the dean's attic",
        "pre-1960 in the dean's attic",
        "v.3 title page alone survives",
        "Abstracts only",
        "See shelf list for exact holdings",
        "Ausgesondert",
        "v.\u00a03 not\u00a0received",
        "Lacks title page and v.3",
    ],
)
def test_a_note_that_may_mean_a_volume_keeps_it_from_being_called_kept(code, text):
    for shelf in (noted(code, text), kept(location=f"sr${code}{text}")):
        assert verdict("v.3(1952)", shelf) in ("check", "needed", "not held")


@pytest.mark.parametrize("code", "zx")
@pytest.mark.parametrize(
    "text",
    [
        "Shelved by title",
        "Library use only",
        "Ask at the desk",
        "Current issues in Periodicals Room",
        "Latest vol. in Reference",
        "v.1-5 shelved in the annex",
        "v.1-5 in storage",
        "v.1-2 bound together",
        "v.3 bound with v.4",
        "Vols. 1-5 called also no. 1-20",
        "Index in v.10",
        "Also available online",
        "Also on microfilm",
        "Some issues accompanied by CD-ROM",
        "Request online",
        "No missing issues",
        "No gaps",
        "Shared print: do not withdraw",
        "Do not discard or transfer",
        "Committed to retain for WEST until 2035",
        "Transferred to storage 2015",
        "Inventoried 2019",
        "jb 3/4/2019",
        "Subscription cancelled 1970",
        "Continues: Film quarterly",
        "Room 12, range 3-4",
        "Gift of A. Reader",
        "Missing v.7",
        "Does not circulate",
    ],
)
def test_harmless_notes_stay_harmless(code, text):
    assert verdict("v.3(1952)", noted(code, text)) == "already kept"


@pytest.mark.parametrize(
    "line",
    [
        f"{CONDITION}$lmarginalia$zv.3",
        f"{CONDITION}$ltight binding$zv.1-5",
        f"{REVIEW}$lreprints$zv.1-5 reprints",
        f"{REVIEW}$lbinding patterns vary$zfor vols. 1-4, issues not bound together",
        "583 1  $3v.3$adigitized$c2019",
        "583 1  $3v.3$arebound",
        "876    $a1$3v.3$jAvailable",
        "876    $a1$3v.3$j1",
        "877    $a1$3v.3$jLost",
        "867 31 $80$av.1-5$zSome missing",
        "868 31 $80$av.1-10$zMicrofiche",
        "868 31 $80$aask at the desk",
        "856 41 $uhttps://example.org/",
        "337    $aunmediated$bn",
        "338    $avolume$bnc",
        "843    $aReprint.",
    ],
)
def test_harmless_fields_stay_harmless(line):
    assert verdict("v.3(1952)", kept(RUN, line)) == "already kept"


@pytest.mark.parametrize(
    ("lines", "more"),
    [
        (["007 hd"], {}),
        (["007 cr"], {}),
        (["337    $amicroform$bh"], {}),
        (["338    $bcr"], {}),
        (["842    $aMicrofiche"], {}),
        (["843    $aMicrofilm."], {}),
        (["856 40 $uhttps://example.org/"], {}),
        ([], {"location": "news$hFILM$i.D3"}),
        ([], {"location": "main$hMicrofilm 123"}),
        ([], {"location": "main$kMFICHE$hQ1"}),
        ([], {"location": "main$hElectronic resource"}),
        ([], {"location": "main$zMicrofilm"}),
        ([], {"title": ["338    $aonline resource"]}),
        ([], {"title": ["533    $aMicrofilm."]}),
        ([], {"title": [published(1950, 1969).replace("p       0", "p a     0")]}),
    ],
    ids=str,
)
def test_another_form_keeps_nothing_and_fills_nothing(lines, more):
    assert verdict("v.3", kept(RUN, *lines, **more)) == "not held"
    gappy = kept("v.1-2,v.4-20")
    assert Collection([gappy]).fillers([spare(RUN, *lines, **more)]) == []


@pytest.mark.parametrize(
    ("lines", "more"),
    [
        (["007 ta", "843    $aMicrofilm."], {}),
        (["007 ta", "007 hd", "007 ta"], {}),
        (["856 40 $uhttps://example.org/"], {"location": "main$hQ1"}),
        ([], {"location": "micro"}),
        ([], {"location": "main$cWithdrawn"}),
        ([], {"location": "main$3v.10-20"}),
        (["008 9907254p    8   3001aaeng0990725"], {}),
        (["008 9907254p    8   2001aaeng0990725"], {}),
        (["008 9907254p    6l5y1001aaeng0990725"], {}),
        (["583 1  $awithdrawn$c20230101"], {}),
        (["876    $a1$jLost"], {}),
        ([], {"title": ["590    $aLibrary lacks v.3."]}),
        ([], {"title": ["500    $aLibrary's set incomplete."]}),
        ([], {"title": ["300    $a12 microfilm reels"]}),
        ([], {"location": "wdrawn"}),
        ([], {"location": "main$hFilm Per 12"}),
        ([], {"location": "main$lKelp review [microform]"}),
        ([], {"location": "main$310-20"}),
        (["844    $aSupplement"], {}),
        (["949    $aWITHDRAWN"], {}),
        (["583 1  $3v.3$adigitized$zoriginal guillotined"], {}),
        (["583 1  $3v.3$awithdrawal reviewed"], {}),
        (["876    $3v.3$j0"], {}),
        ([f"{REVIEW}$lbinding patterns vary$zv.3 has no.1 only"], {}),
        ([], {"is_suppressed": True}),
        ([], {"is_bound_with": True}),
        ([], {"identity_doubt": "only its ISSN matches"}),
        ([], {"items": [Item("7", "lost", "box A")]}),
        ([], {"items": [Item("7", "damaged", "v.3")]}),
    ],
    ids=str,
)
def test_a_doubtful_copy_is_one_to_check_and_says_why(lines, more):
    answer = Collection([kept(RUN, *lines, **more)]).compare("v.3")
    assert answer.verdict == "check"
    assert len(answer.notes[0]) > len("Check copy 1: .")
    [filler] = Collection([kept("v.1-2,v.4-20")]).fillers([spare(RUN, *lines, **more)])
    assert filler.doubt


@pytest.mark.parametrize(
    "location", ["main$hFilm quarterly", "main$hCD921$i.A7", "main$hQR1$i.M5", "microbio", "ftv"]
)
def test_a_shelf_mark_that_only_looks_like_a_form(location):
    assert verdict("v.3", kept(location=location)) == "already kept"


def test_a_late_start_explains_a_run_coded_as_incomplete():
    assert verdict("v.9", kept("v.8-30", "008 9907254p    8   2001aaeng0990725")) == "already kept"


def test_the_library_can_name_its_non_print_locations():
    settings = CONFIG.collection.model_copy(update={"non_print_locations": ["yr*"]})
    config = CONFIG.model_copy(update={"collection": settings})
    assert verdict("v.3", kept(location="YRmn", config=config)) == "not held"
    record = kept().copy.record
    assert [is_print(record, None, code, config) for code in ("yrmn", "sr")] == [False, True]


@pytest.mark.parametrize(
    "lines",
    [
        [f"{RUN}$xv.3 stolen by Zed"],
        [f"{RUN}$xZed has v.3"],
        [RUN, "583 0  $acondition reviewed$lZed$zv.3 torn by Zed"],
        [RUN, "583 0  $acompleteness reviewed$lmissing issues$zask Zed"],
        [RUN, "583 0  $agiven to Zed"],
        [RUN, f"{PROMISE}$xZed lost some"],
        [RUN, "876    $a1$3v.3$xZed lost it"],
        [RUN, "590    $aZed lost v.3"],
    ],
    ids=str,
)
def test_private_words_stay_private(lines):
    shelf = kept(*lines)
    title = Collection([shelf])
    answer = title.compare("v.3")
    assert answer.verdict == "check"
    said = (answer.notes, shelf.risks(), shelf.stretches(), shelf.reviews, promised_run(title))
    assert "zed" not in repr(said).lower()
