"""An offer's rows are sorted for speed, and must come back as they were given."""

from datetime import date

from sharedprint.analysis import offers
from sharedprint.analysis.offers import Offer, check_offers
from sharedprint.marc.identifiers import oclc_number_of
from tests.support.collection import kept, load
from tests.support.library import Library
from tests.support.records import bib


def test_each_row_keeps_its_place_and_its_own_answer(tmp_path, monkeypatch):
    monkeypatch.setattr(offers, "_ROWS_SORTED", 4)
    monkeypatch.setattr(offers, "_ROWS_PER_PAGE", 3)
    library = Library(tmp_path)
    load(library, 1, bib(1), kept(11, 1, "v.1-v.5"), bib(2), kept(21, 2, "v.6-v.9"))
    titles = [2, 1, 2, 3, 2, 1]
    rows = [
        Offer(line, oclc_number=oclc_number_of(bib(title)), statement="v.3")
        for line, title in enumerate(titles)
    ]
    with library.open() as workspace, workspace.reading() as connection:
        answers = list(check_offers(connection, workspace.config, rows, date.today()))
    verdicts = {1: "already kept", 2: "needed", 3: "not held"}
    assert [answer.offer for answer in answers] == rows
    assert [answer.verdict for answer in answers] == [verdicts[title] for title in titles]
