"""Leaving unread the copies that the staged runs rule out never changes a gap's fillers."""

from random import Random

from bench.notation import holdings_fields, some_run
from sharedprint.warehouse.staged_runs import GapPlaces
from tests.support.collection import FOR_EVER, load
from tests.support.library import Library
from tests.support.records import bib, holdings

ODD_STATEMENTS = (
    "v.3-v.9", "4-12", "v.30(1979)-", "v.2-v.6(1955)", "v.2(1951)-v.6", "1960-", "1955/56-1958/59",
    "n.s.:v.1(1990)-v.5(1994)", "no.100(1952)-no.400(1970)", "pt.50-pt.60", "ask at the desk",
    "v.1-v.4,v.8-v.11,v.20-v.25",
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
