"""Offers against real commitments, and the same commitments as a partner's."""

import pytest

from sharedprint.analysis.offers import Offer
from sharedprint.holdings import Coverage, read_holdings
from sharedprint.holdings.fields.promises import read_reviews
from sharedprint.marc.identifiers import oclc_number_of
from sharedprint.marc.reading import read_file
from tests.kept.test_cases import answers
from tests.support.collection import accept, stage
from tests.support.library import Library

SETTINGS = """
[sources.crl]
any_org_code = true
default_org_code = "CRL"
[[locations]]
match = "*"
symbol = "ZASSP"
"""


@pytest.fixture(scope="module")
def real(corpus, tmp_path_factory):
    """The library, and the records that are the only copy of their title."""
    path = corpus / "lhr" / "commitments.mrk"
    library = Library(tmp_path_factory.mktemp("real"))
    library.configure(SETTINGS)
    accept(library, stage(library, 1, path, source="crl"))
    query = """SELECT MIN(holdings_id) FROM holdings WHERE oclc_number IS NOT NULL
               GROUP BY title_key HAVING COUNT(*) = 1"""
    alone = set(library.column(query))
    records = {each.record.record_id: each.record for each in read_file(path) if each.record}
    return library, [records[name] for name in sorted(alone)]


def verdicts(library, offered):
    offers = [Offer(2, oclc_number=oclc_number_of(r), statement=text) for r, text in offered]
    return [row["verdict"] for row in answers(library, offers)]


def test_what_a_review_calls_missing_is_never_kept(real):
    library, records = real
    offered = [
        (record, run.text)
        for record in records
        for review in read_reviews(record)
        for condition in review.conditions
        if review.kind == "completeness" and "missing" in f"{condition.term} {condition.note}"
        for run in condition.volumes.listed().runs
    ]
    found = verdicts(library, offered)
    assert len(found) > 500
    assert "already kept" not in found


def test_the_middle_of_a_sound_run_is_kept(real):
    library, records = real
    offered = []
    for record in records:
        held = read_holdings(record)
        for run in held.committed.section("main").runs if held.status == "clean" else ():
            if run.end and run.end[0] - run.start[0] >= 2 and "lacks" not in run.text:
                series = next(
                    s for s in held.committed.section("main") if s.scheme.key == run.series
                )
                middle = (run.start[0] + run.end[0]) // 2
                volume = Coverage([series.holding([((middle,), (middle + 1,))])])
                offered.append((record, volume.display()))
    found = verdicts(library, offered)
    assert len(found) > 500
    assert found.count("already kept") >= 0.9 * len(found)
