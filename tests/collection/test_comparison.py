from datetime import date
from random import Random

import pytest

from sharedprint.collection import Collection, Copy, Item, promised_run, read_shelf
from sharedprint.holdings import Coverage, parse_statement
from sharedprint.marc.reading import read_file
from tests.collection.shelves import (
    CONFIG,
    PROMISE,
    REVIEW,
    RUN,
    TODAY,
    kept,
    promise,
    published,
    spare,
    verdict,
)

TWO_SERIES = f"{RUN}; n.s.:v.5(1974)-v.9(1978)"
SOME_MONTHS = "v.1(1950:July)-v.5(1954:Mar.)"


@pytest.mark.parametrize(
    ("statement", "offered", "expected"),
    [
        (RUN, "v.3-4", "already kept"),
        (RUN, "v.3:no.2(1952:Apr.)", "already kept"),
        (RUN, "1950-1969", "already kept"),
        (RUN, "v.20-21", "needed"),
        (RUN, "v.3 suppl.", "needed"),
        (RUN, "n.s. v.3", "check"),
        (RUN, "no.3", "check"),
        (RUN, "v.3(1990)", "check"),
        (RUN, "v.3(1965)", "check"),
        (RUN, "v.3 and a few more", "check"),
        (RUN, "", "check"),
        (RUN, "1969/70", "needed"),
        ("v.1(1900)-v.60(1990)", "v.3(1985)", "check"),
        ("v.1(1900)-v.60(1990)", "v.30(1948)", "already kept"),
        ("v.1(1950)-", "v.30(1979)", "already kept"),
        ("v.1(1950)-", "v.20-30", "already kept"),
        ("v.1(1950)-", "v.3(1990)", "check"),
        ("v.1(1950)-", "v.90(2039)", "check"),
        ("v.1(1950)-", "v.900", "check"),
        ("v.1(1950)-", "1960-1970", "already kept"),
        (f"{RUN}$zlacks v.3:no.2", "1952:Apr.", "check"),
        ("v.1-20", "v.3(1952)", "already kept"),
        ("v.1-20", "v.3(1852)", "check"),
        (SOME_MONTHS, "v.5:no.12(1954:Dec.)", "needed"),
        (SOME_MONTHS, "v.5(1954)", "check"),
        (SOME_MONTHS, "1954", "check"),
        (SOME_MONTHS, "v.3", "already kept"),
        ("v.1(1950:Jan.)-v.5(1954:Dec.)", "v.5", "already kept"),
        ("v.1(1950)-v.5:no.3(1954)", "v.5(1954)", "needed"),
        ("v.1(1950)-v.5:no.3(1954)", "v.5(1954:Dec.)", "needed"),
        ("v.1(1950)-v.5:pt.2(1954)", "v.5:no.2", "check"),
        ("(2000/2001)", "2001", "check"),
        ("(2000/2001)", "2000/2001", "already kept"),
        ("(2000/2001)", "2001/2002", "needed"),
        ("(2000/2001)", "v.7(2001)", "check"),
        ("1990/91-1999/2000", "1995/96", "already kept"),
        ("1990/91-1999/2000", "1995", "already kept"),
        ("1990-1999", "v.7(1995)", "already kept"),
        ("1950:Mar.-1954:June", "1954", "needed"),
        ("v.2(1950)-v.9(1954)", "1954", "check"),
        ("v.2(1950)-v.9(1954)", "1952", "already kept"),
        ("v.1(1950/51)-v.5(1954/55)", "1955", "check"),
        (TWO_SERIES, "v.1-3", "check"),
        (TWO_SERIES, "v.1(1950)-v.3(1952)", "already kept"),
        (TWO_SERIES, "n.s. v.6", "already kept"),
        ("n.s.:v.1(1970)-v.9(1978)", "v.3", "check"),
        ("n.s.:v.1(1970)-v.9(1978)", "n.s. v.3(1990)", "check"),
        ("v.1-10 and a few more", "v.12", "check"),
        ("ask at the desk", "v.2", "check"),
    ],
)
def test_an_offer_against_one_copy(statement, offered, expected):
    assert verdict(offered, kept(statement)) == expected


@pytest.mark.parametrize(
    "title",
    [
        [published(1950, 1969)],
        ["785 00 $tLater title"],
        ["362 0  $aVol. 1 (1950)-v. 20 (1969)."],
        ["362 1  $aCeased with v. 20."],
    ],
    ids=str,
)
def test_an_open_run_of_a_ceased_title(title):
    shelf = kept("v.1(1950)-", title=title)
    assert (verdict("v.25", shelf), verdict("v.1", shelf)) == ("check", "already kept")


def test_the_bib_or_another_copy_may_tell_of_a_new_series():
    told = ["362 0  $aVol. 1 (1950)-v. 20 (1969); new ser., v. 1 (1970)-"]
    assert verdict("v.3", kept(title=told)) == "check"
    assert verdict("v.3", kept(), spare("n.s.:v.1-5")) == "check"
    assert verdict("v.3(1952)", kept(title=told)) == "already kept"


def test_a_note_without_a_series_means_the_only_one_or_any():
    review = f"{REVIEW}$lmissing issues$zmissing v.8:2"
    assert verdict("n.s. v.8:no.2", kept("n.s.5(1977)-12(1984)", review)) == "needed"
    assert verdict("n.s. v.8:no.2", kept(TWO_SERIES, review)) == "check"


def test_split_years_of_two_copies_do_not_make_the_one_between():
    assert verdict("2001/2002", kept("2000/2001"), kept("2002/2003")) == "check"


def test_a_year_is_not_kept_if_one_of_its_volumes_is_lost():
    for lost in ("v.5", "v.6", "v.10"):
        shelf = kept("v.1(1950)-v.10(1954)", items=[Item("1", "lost", lost)])
        assert verdict("1952-1954", shelf) == "check"


def test_each_promise_keeps_its_own_volumes_and_ends_on_its_day():
    lines = (promise("v.1-10", "20261214", program="WEST"), promise("v.11-20", "20401231"))
    last_day, after = (kept(RUN, *lines, today=date(2026, 12, day)) for day in (14, 15))
    assert (verdict("v.3", last_day), last_day.changes_on) == ("already kept", after.today)
    assert (verdict("v.3", after), verdict("v.12", after)) == ("check", "already kept")
    assert after.changes_on == date(2040, 1, 1)
    detail = "The last day of the commitment to v.1(1950)-v.10(1959) is 2026-12-14."
    assert after.risks() == [("expired", detail)]
    assert last_day.risks() == [("about to expire", detail)]
    assert promised_run(Collection([after])).programs == ["EAST"]


def test_notes_apply_to_a_promise_that_stands_in_for_the_statement():
    shelf = kept(None, promise("v.1-10", "20401231"), f"{REVIEW}$lmissing volumes$zmissing v.3")
    assert (verdict("v.3", shelf), verdict("v.4", shelf)) == ("needed", "already kept")


def test_a_renewed_promise_is_no_risk():
    shelf = kept(RUN, promise("", "20200101"), PROMISE)
    assert (verdict("v.3", shelf), shelf.risks()) == ("already kept", [])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (promise("", "in perpetuity"), "already kept"),
        (promise("", "2035"), "already kept"),
        (promise("", ""), "already kept"),
        (promise("c.1", "20401231"), "already kept"),
        (promise("", "2026"), "check"),
        (promise("", "June 2020"), "check"),
        (promise("", "01/02/2020"), "check"),
        (promise("", "five years from receipt"), "check"),
        (promise("", "20401231", made="20300101"), "check"),
        (promise("", "20401231$d20200101"), "check"),
        (promise("c.2", "20401231"), "check"),
        (promise("the bound ones", "20401231"), "check"),
        (promise("v.1-5 on film", "20401231"), "check"),
        (promise("v.1(1990)-v.5(1994)", "20401231"), "check"),
        (promise("v.5-9", "20401231"), "needed"),
        (promise("", "20401231") + "$zv.10-20 only", "check"),
        (promise("", "20401231") + "$zCommitment ended 2024", "check"),
    ],
)
def test_a_promise_must_be_known_to_hold(line, expected):
    assert verdict("v.3", kept(RUN, line)) == expected


def test_verdicts_without_a_promise():
    assert verdict("v.3", spare()) == "held uncommitted"
    assert verdict("v.21", spare()) == "no commitment"
    assert verdict("v.3", spare(f"{RUN}$xv.3 torn")) == "no commitment"
    assert verdict("v.3") == "not held"


def test_a_fault_in_the_row_makes_what_is_kept_one_to_check():
    answer = Collection([kept()]).compare("v.3", ["Only the ISSN matches."])
    assert (answer.verdict, bool(answer.kept), answer.to_check.display()) == (
        "check", False, "v.3(1952)",
    )  # fmt: skip


def numbers(coverage):
    return {n for series in coverage for a, b in series.spans for n in range(a[0], b[0])}


def listing(volumes):
    return ",".join(f"v.{n}({1949 + n})" for n in sorted(volumes))


@pytest.mark.parametrize("seed", range(60))
def test_offers_gaps_fillers_and_the_published_run_agree_with_plain_sets(seed):
    random, shelves = Random(seed), []
    sure, promised, doubtful, free = set(), set(), set(), set()
    for _ in range(random.randint(1, 4)):
        held = set(random.sample(range(1, 16), 8))
        lost, torn = random.sample(sorted(held), 2)
        until = random.choice(["20401231", "20401231", "20200101", None])
        lines = [f"876    $a1$3v.{lost}$jLost", f"876    $a2$3v.{torn}$ztorn"]
        shelves.append(spare(listing(held), *lines, (until and promise("", until)) or "500    $aA"))
        (promised if until == "20401231" else free).update(held - {lost})
        sure |= held - {lost, torn} if until == "20401231" else set()
        doubtful |= held - {lost} if until else set()
    title = Collection(shelves)
    answer = title.compare(listing(range(1, 17)))
    assert numbers(answer.kept) == numbers(title.kept) == sure
    assert numbers(answer.to_check) == numbers(title.doubtful) == doubtful - sure
    assert numbers(answer.fills_gaps | answer.extends | answer.not_committed).isdisjoint(doubtful)
    lacking = {n for lack in title.lacks for n in numbers(lack.gap.coverage)}
    assert lacking.isdisjoint(promised)
    filled = {
        n for each in title.fillers(shelves) for n in numbers(parse_statement(each.fills).coverage)
    }
    assert filled == lacking & free
    if promised:
        assert lacking >= set(range(min(promised), max(promised))) - promised
        run = promised_run(title)
        assert numbers(parse_statement(run.description).coverage) == promised
        assert numbers(parse_statement(run.gaps).coverage) == lacking


@pytest.fixture(scope="module")
def real_shelves(corpus):
    entries = read_file(corpus / "lhr" / "commitments.mrk")
    return [read_shelf(Copy("", "", entry.record), CONFIG, TODAY) for entry in entries]


def test_what_a_real_review_calls_missing_is_never_kept(real_shelves):
    offers = [
        (shelf, text)
        for shelf in real_shelves
        for note in shelf.held.notes
        for gap in note.statement.missing.as_gaps()
        for text in {gap.text, gap.dated_text}
    ]
    assert len(offers) > 1000
    assert [text for shelf, text in offers if Collection([shelf]).compare(text).kept] == []


def test_the_middle_of_a_real_sound_run_is_kept(real_shelves):
    """Sound: a statement that was read cleanly, and no note of anything missing."""
    verdicts = []
    for shelf in real_shelves:
        if shelf.held.status == "clean" and not shelf.held.notes:
            for series in list(shelf.held.coverage.section("main"))[:1]:
                start, stop = max(series.spans, key=lambda span: span[1][0] - span[0][0])
                middle = (start[0] + stop[0]) // 2
                if 2 < stop[0] - start[0] < 1000:
                    volume = Coverage([series.holding([((middle,), (middle + 1,))])])
                    verdicts.append(verdict(volume.display(), shelf))
    assert len(verdicts) > 300
    assert verdicts.count("already kept") >= 0.9 * len(verdicts)
