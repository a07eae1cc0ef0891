from datetime import UTC, date, datetime, timedelta

import pytest
from pymarc import MARCReader

from sharedprint.demo.samples import write_samples
from sharedprint.marc.identifiers import check_issn, issn_of
from sharedprint.marc.reading import read_file
from sharedprint.primo.items import check_item, loss, read_items

LAST_WEEK = date(2027, 1, 11)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    return folder, write_samples(folder, LAST_WEEK)


def records(folder, pattern):
    return [entry.record for path in sorted(folder.glob(pattern)) for entry in read_file(path)]


def test_every_source_has_a_sound_file_each_week(server, config):
    folder, dates = server
    assert dates == [date(2026, 12, 21), date(2026, 12, 28), date(2027, 1, 4), LAST_WEEK]
    for source in config.sources.values():
        for day in dates:
            pattern = source.changes[0].format(yymmdd=f"{day:%y%m%d}")
            [path] = (folder / source.folder).glob(pattern)
            assert datetime.fromtimestamp(path.stat().st_mtime, UTC).date() == day
            assert [entry.findings for entry in read_file(path) if entry.findings] == []
            assert all(MARCReader(path.read_bytes()))


def test_deletes_are_dated_in_their_own_weeks(server):
    folder, dates = server
    deleted = records(folder, "ucla/deleted.mfhd.marc")
    days = [date.fromisoformat(record.control("005")[:8]) for record in deleted]
    assert days == [day - timedelta(days=1) for day in dates[2:]]


def test_links_and_issns_are_right(server):
    folder, _ = server
    every = records(folder, "*/eip.*")
    bibs = [record for record in every if not record.is_holdings]
    assert {bib_id for record in every for bib_id in record.bib_ids} == {b.record_id for b in bibs}
    assert not any(map(check_issn, bibs))
    assert len({issn_of(bib) for bib in bibs}) == len({bib.record_id for bib in bibs}) == 26

    [path] = folder.glob("ucla/items.*.csv")
    items = list(read_items(path))
    assert {item.holdings_id for item in items} <= {r.record_id for r in every if r.is_holdings}
    assert not any(map(check_item, items))
    assert sorted(filter(None, map(loss, items))) == ["damaged", "missing"]
