import csv
import re
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.analysis.offer_report import answer_lines, answer_table
from sharedprint.analysis.offer_sheet import read_offers
from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.config import load_config
from sharedprint.errors import SharedPrintError
from tests.support.collection import (
    kept,
    load,
    load_items,
    module_library,
    spare,
    with_008,
    with_field,
)
from tests.support.records import COMMITMENT, bib, holdings, issn

CONFIG = load_config()
WHOLE = "v.1(1950)-v.10(1959)"


def build(library):
    load(
        library,
        1,
        *map(bib, range(1, 16)),
        kept(11, 1, "v.3(1952)-v.5(1954),v.8(1957)-v.10(1959)"),
        kept(12, 1, "v.13(1962)-v.15(1964)", location="bi"),
        spare(13, 1, "v.7(1956)-v.11(1960)"),
        spare(21, 2),
        kept(31, 3, part="v.1-v.5"),
        kept(41, 4),
        kept(51, 5),
        kept(61, 6, "v.1-v.10 and a few more"),
        kept(71, 7, "ask at the desk"),
        with_008(kept(81, 8), 12, "6"),
        holdings(91, 9, COMMITMENT.replace("2035", "2015")),
        with_field(kept(101, 10), "007", "hd"),
        kept(111, 11, f"{WHOLE}$zsome issues missing"),
        kept(151, 15, location="sr$zIncomplete"),
        kept(121, 12, "v.1-v.5:no.2,v.5:no.4-v.9"),
        kept(131, 13, "v.1(1950)-"),
        with_008(kept(141, 14, "v.1(1950)-"), 6, "5"),
    )
    load_items(library, 1, "1,41,Missing,v.2", "2,51,Lost,", "3,12,Withdrawn,v.14")


collection = module_library(build)


@pytest.fixture(scope="module")
def connection(collection):
    with collection.open() as workspace, workspace.reading() as opened:
        yield opened


def check(connection, offer):
    return next(check_offers(connection, CONFIG, [offer], date.today()))


def answer_to(connection, offer):
    table = answer_table([check(connection, offer)])
    row = dict(zip(table.header, next(table.rows), strict=True))
    undated = {name: re.sub(r"\(.*?\)", "", row[name]) for name in table.header[6:12] if row[name]}
    return row["verdict"], undated, row


@pytest.mark.parametrize(
    ("title", "offered", "verdict", "volumes"),
    [
        (1, "v.3-4", "already kept", {"already_kept": "v.3-v.4"}),
        (1, "1952-1956", "needed", {
            "needed_for_gaps": "1955-1956", "already_kept": "1952-1954", "held_uncommitted": "1956",
        }),
        (1, "v.16-", "needed", {"needed_to_extend": "v.16-"}),
        (1, "v.12", "needed", {"needed_for_gaps": "v.12"}),
        (2, "v.2", "held uncommitted", {"no_commitment": "v.2", "held_uncommitted": "v.2"}),
        (2, "v.11", "no commitment", {"no_commitment": "v.11"}),
        (3, "v.5-6", "needed", {
            "needed_to_extend": "v.6", "already_kept": "v.5", "held_uncommitted": "v.6",
        }),
        (4, "v.2-3", "needed", {"needed_for_gaps": "v.2", "already_kept": "v.3"}),
        (10, "v.2", "not held", {}),
        (12, "v.5:no.2-3", "needed", {"needed_for_gaps": "v.5:no.3", "already_kept": "v.5:no.2"}),
        (13, "v.20-30", "already kept", {"already_kept": "v.20-v.30"}),
        (99, "v.1", "not held", {}),
    ],
)  # fmt: skip
def test_offered_volumes_are_divided(connection, title, offered, verdict, volumes):
    for numbers in ({"issn": issn(title)}, {"oclc_number": str(1000 + title)}):
        found = answer_to(connection, Offer(2, statement=offered, **numbers))
        assert found[:2] == (verdict, volumes)


@pytest.mark.parametrize(
    ("title", "offered", "words"),
    [
        (1, "no.3-4", "cannot be matched"),
        (1, "v.3(1990)-v.4(1991)", "other years"),
        (1, "v.3-4 and a few more", "unclear"),
        (1, "all of them", "unclear"),
        (1, "", "does not say which volumes"),
        (5, "v.2", "item 2 is lost"),
        (6, "v.2", "doubt"),
        (7, "v.2", "no statement that can be read"),
        (8, "v.2", "not permanent"),
        (9, "v.2", "expired"),
        (11, "v.2", "missing-note-unread"),
        (14, "v.20", "no longer received"),
        (15, "v.2", "Incomplete"),
    ],
)
def test_nothing_is_called_kept_on_a_doubt(connection, title, offered, words):
    verdict, volumes, row = answer_to(connection, Offer(2, issn=issn(title), statement=offered))
    assert verdict == "check"
    assert "already_kept" not in volumes
    assert words in row["notes"]


def test_numbers_of_two_titles_are_a_doubt(connection):
    verdict, _, row = answer_to(connection, Offer(2, "", issn(2), "1001", "v.3"))
    assert (verdict, row["already_kept"]) == ("check", None)


def volumes_in(coverage):
    return {n for run in coverage.runs for n in range(run.start[0], run.end[0] + 1)}


@settings(max_examples=30)
@given(st.sets(st.integers(1, 18), min_size=1), st.booleans())
def test_each_offered_volume_is_answered_once_and_rightly(connection, offered, is_dated):
    text = ",".join(f"v.{n}({1949 + n})" if is_dated else f"v.{n}" for n in sorted(offered))
    answer = check(connection, Offer(2, issn=issn(1), statement=text)).comparison
    assert volumes_in(answer.kept) == offered & {3, 4, 5, 8, 9, 10, 13, 15}
    assert volumes_in(answer.fills_gaps) == offered & {6, 7, 11, 12, 14}
    assert volumes_in(answer.extends) == offered & {1, 2, 16, 17, 18}
    assert volumes_in(answer.uncommitted) == offered & {7, 11}


def test_no_row_vanishes(connection, tmp_path):
    path = tmp_path / "offer.csv"
    path.write_text(
        "Withdrawals, spring\n\n"
        "Journal;Print ISSN;OCLC #;Volumes\n"
        f"No dash;{issn(1).replace('-', '')};n/a;v.3\n"
        "Zeros dropped;280836;;v.3\n"
        "Prefixed;;ocm0000１００１;v.3\n"
        "Mistyped;2000-0010;1001;v.3\n"
        f"Two;{issn(1)} / {issn(2)};;v.3\n"
        "Rounded;;1.2E+09;v.3\n"
        "No numbers;;;v.3\n"
        "Ragged;;1001;v.3;v.4\n",
        encoding="utf-16",
    )
    answers = [check(connection, offer) for offer in read_offers(path)]
    assert [(answer.offer.line, answer.verdict) for answer in answers] == [
        (4, "already kept"),
        (5, "not held"),
        (6, "already kept"),
        *((line, "check") for line in range(7, 12)),
    ]
    assert answers[1].offer.issn == "0028-0836"
    assert list(answer_lines(answers))[-1] == "In all: 2 already kept, 5 check, 1 not held."


def test_a_sheet_without_numbers_is_refused(tmp_path):
    (tmp_path / "offer.csv").write_text("title,holdings\nKelp,v.1\n")
    with pytest.raises(SharedPrintError, match="no column named issn or oclc_number"):
        read_offers(tmp_path / "offer.csv")


def test_the_command_writes_the_answers_and_spares_the_offer(collection, cli, tmp_path):
    (tmp_path / "offer.csv").write_text(f"title,issn,holdings\n=1+1,{issn(4)},v.2\n")
    cli("offer", "offer.csv", "--out", "answer.csv", "--home", collection.home)
    [row] = csv.DictReader((tmp_path / "answer.csv").read_text().splitlines())
    assert (row["title"], row["verdict"], row["our_title"]) == ("'=1+1", "needed", "Journal 4")
    assert cli("offer", "offer.csv", "--out", "./offer.csv").returncode == 2
