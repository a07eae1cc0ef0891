"""`offer`, the views and JRNL never disagree about a volume, today or on a later day."""

import re
from datetime import date, timedelta
from random import Random

import pytest

from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.holdings import parse_statement
from sharedprint.warehouse.schema import view_definitions
from tests.support.collection import disclose, load, load_items, module_library, spare
from tests.support.records import bib, holdings

TITLES = range(1, 61)
VOLUMES = range(1, 13)
SOON = date.today() + timedelta(days=500)


def random_runs(random):
    cuts = sorted(random.sample(range(1, 14), random.choice((2, 2, 4))))
    return [range(start, stop) for start, stop in zip(cuts[::2], cuts[1::2], strict=True)]


def text_of(runs):
    return ",".join(f"v.{run[0]}({1949 + run[0]})-v.{run[-1]}({1949 + run[-1]})" for run in runs)


def random_title(number):
    """Its records and lost items, and the last day on which each volume is surely kept."""
    random = Random(number)
    records, items, last_days = [bib(number), spare(f"{number}s", number)], [], {}
    for copy in range(random.randint(1, 3)):
        runs, name, fields = random_runs(random), f"{number}c{copy}", []
        sound = {volume for run in runs for volume in run}
        if random.random() < 0.3:
            sound.discard(volume := random.choice(runs[0]))
            fields.append(f"583 1  $acompleteness reviewed$lmissing volumes$zmissing v.{volume}")
        if random.random() < 0.3:
            sound.discard(volume := random.choice(runs[-1]))
            items.append(f"{name},{name},Lost,v.{volume}")
        for part in random.choice(([VOLUMES], [range(1, 7)], [range(1, 7), range(7, 13)])):
            end = random.choice((date(2020, 6, 30), SOON, date(2099, 12, 31)))
            scope = "" if part == VOLUMES else f"$3v.{part[0]}-v.{part[-1]}"
            fields.append(f"583 1  {scope}$acommitted to retain$c20100101$d{end:%Y%m%d}$fWEST")
            last_days |= {v: max(end, last_days.get(v, end)) for v in sound & set(part)}
        records.append(holdings(name, number, *fields, statement=text_of(runs)))
    return records, items, last_days


def build(library):
    titles = [random_title(number) for number in TITLES]
    load(library, 1, *(record for records, _, _ in titles for record in records))
    load_items(library, 1, *(item for _, items, _ in titles for item in items))
    disclose(library, "jrnl")


collection = module_library(build)


def volumes_in(*texts):
    sets = [parse_statement(re.sub(r", ", ",", text)).coverage for text in texts]
    return {v for v in VOLUMES if any(parse_statement(f"v.{v}").coverage <= each for each in sets)}


def kept_on(number, day):
    return {volume for volume, last_day in random_title(number)[2].items() if day <= last_day}


def view_on(library, view, day, condition="TRUE"):
    """Each title's volumes in a view, as a query would give them on that day."""
    select = view_definitions()[view].partition(f"{view} AS")[2].strip().rstrip(";")
    select = select.replace("CURRENT_DATE", f"'{day}'")
    rows = library.query(f"SELECT oclc_number, text FROM ({select}) AS v WHERE {condition}")
    return {n: volumes_in(*(text for key, text in rows if key == str(1000 + n))) for n in TITLES}


@pytest.mark.parametrize("day", [date.today(), SOON, SOON + timedelta(days=1), date(2100, 1, 1)])
def test_offers_and_views_agree_with_the_records_with_no_new_load(collection, day):
    offers = [Offer(n, oclc_number=str(1000 + n), statement="v.1-v.12") for n in TITLES]
    with collection.open() as workspace, workspace.reading() as connection:
        answers = list(check_offers(connection, workspace.config, offers, day))
    expected = {number: kept_on(number, day) for number in TITLES}
    assert {a.offer.line: volumes_in(a.comparison.kept.display()) for a in answers} == expected
    assert view_on(collection, "stretches", day, "state = 'kept'") == expected
    assert view_on(collection, "copy_counts", day) == expected
    gaps = view_on(collection, "title_gaps", day)
    assert not any(gaps[number] & expected[number] for number in TITLES)


def test_jrnl_is_told_what_is_kept_and_the_same_gaps(collection):
    told = {
        name: {int(r["OCLC"]) - 1000: r["Description"] for r in collection.new_rows("jrnl", name)}
        for name in ("holdings.csv", "gaps.csv")
    }
    gaps = view_on(collection, "title_gaps", date.today(), "NOT needs_review")
    live = [number for number in TITLES if kept_on(number, date.today())]
    for number in live:
        told_gaps = volumes_in(told["gaps.csv"].get(number, ""))
        assert told_gaps == gaps[number], number
        held = volumes_in(*told["holdings.csv"][number].split("; ")) - told_gaps
        assert held == kept_on(number, date.today()), number
    assert len(live) > 30
    assert sum(bool(gaps[number]) for number in live) > 10
