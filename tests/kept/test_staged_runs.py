"""Leaving unread the copies that the staged runs rule out changes no filler and no offer."""

from datetime import date
from random import Random

from bench.notation import holdings_fields, some_run
from sharedprint.analysis.offer_report import answer_table
from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.marc.identifiers import oclc_number_of
from sharedprint.warehouse.staged_runs import GapPlaces, OfferPlace
from tests.support.collection import FOR_EVER, load
from tests.support.library import Library
from tests.support.records import bib, holdings

ODD_STATEMENTS = (
    "v.3-v.9", "4-12", "v.30(1979)-", "v.2-v.6(1955)", "v.2(1951)-v.6", "1960-", "1955/56-1958/59",
    "n.s.:v.1(1990)-v.5(1994)", "no.100(1952)-no.400(1970)", "pt.50-pt.60", "ask at the desk",
    "v.1-v.4,v.8-v.11,v.20-v.25",
)  # fmt: skip
ODD_FIELDS = (
    "842    $aMicrofilm", "866 41 $80$av.41$zv.3 withdrawn", "868 41 $80$av.1/10",
    "867 41 $80$a1955-1958", "876    $3v.2:no.3$jlost", "500    $aOn loan",
)  # fmt: skip
OFFERS = (
    "v.{0}", "v.{0}-v.{1}", "{0}-{1}", "v.{0}-", "v.1,v.{1}", "no.{0}-no.{1}", "pt.{0}",
    "v.{0}:no.2", "v.{0}({2})", "{2}", "{2}-{3}", "{2}/{3}", "ser.2:v.{0}", "v.{0} or so", "",
    "v.{0}/{1}",
)  # fmt: skip


def random_copy(random, name, number, *extra):
    if random.random() < 0.3:
        return holdings(name, number, *extra, statement=random.choice(ODD_STATEMENTS))
    run = some_run(random, random.choice((1950, 1950, 1950, 1960)), 40)
    fields = [f"{tag} {text}" for tag, text in holdings_fields(random, run)]
    return holdings(name, number, *fields, *extra, statement="")


def fillers_in(folder):
    random, records = Random(1), []
    for number in range(1, 151):
        records += [bib(number), random_copy(random, f"{number}c", number, FOR_EVER)]
        records += [random_copy(random, f"{number}s{copy}", number) for copy in range(5)]
    load(library := Library(folder), 1, *records)
    return sorted(map(repr, library.query("SELECT * FROM gap_fillers")))


def test_the_fillers_are_those_found_by_reading_every_copy(tmp_path, monkeypatch):
    are_apart, answers = GapPlaces.are_apart_from, []

    def noting(places, runs):
        answers.append(are_apart(places, runs))
        return answers[-1]

    monkeypatch.setattr(GapPlaces, "are_apart_from", noting)
    skipping = fillers_in(tmp_path / "skipping")
    monkeypatch.setattr(GapPlaces, "are_apart_from", lambda places, runs: False)
    assert skipping == fillers_in(tmp_path / "reading")
    assert len(skipping) > 50
    assert sum(answers) > 50


def random_title(random, number):
    numbering = ["515    $aNew ser. begins with v.1"] if random.random() < 0.1 else []
    yield bib(number, *numbering)
    for copy in range(random.randint(1, 5)):
        extra = [FOR_EVER] if random.random() < 0.15 else []
        extra += [random.choice(ODD_FIELDS)] if random.random() < 0.3 else []
        yield random_copy(random, f"{number}s{copy}", number, *extra)


def random_offer(random, number):
    first = random.randint(1, 45)
    last = first + random.randint(1, 3)
    statement = random.choice(OFFERS).format(first, last, 1949 + first, 1949 + last)
    return Offer(1, oclc_number=oclc_number_of(bib(number)), statement=statement)


def test_an_offer_is_answered_as_by_reading_every_copy(tmp_path, monkeypatch):
    random, numbers, library = Random(2), range(1, 151), Library(tmp_path)
    load(library, 1, *(record for number in numbers for record in random_title(random, number)))
    offers = [random_offer(random, number) for number in numbers for _ in range(25)]
    is_apart, skips = OfferPlace.is_apart_from, []

    def noting(place, runs):
        skips.append(is_apart(place, runs))
        return skips[-1]

    def answers():
        with library.open() as workspace, workspace.reading() as connection:
            found = check_offers(connection, workspace.config, offers, date.today())
            return list(answer_table(found).rows)

    monkeypatch.setattr(OfferPlace, "is_apart_from", noting)
    skipping = answers()
    monkeypatch.setattr(OfferPlace, "of", lambda offered: None)
    assert skipping == answers()
    assert sum(skips) > 500
