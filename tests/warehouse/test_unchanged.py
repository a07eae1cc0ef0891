"""A record that comes again unchanged is not stored, staged or looked at again."""

from random import Random

from sharedprint.marc import iso2709
from sharedprint.pipeline import loading
from sharedprint.warehouse import unchanged
from tests.support.collection import load, load_items
from tests.support.library import Library
from tests.support.records import bib, holdings

TOUCHED = """SELECT DISTINCT bib_key FROM live_change
    WHERE change_number = (SELECT MAX(change_number) FROM raw_load)"""
FINDINGS = "SELECT code FROM findings WHERE holdings_id = '10' ORDER BY 1"


def titles(changed, *numbers):
    return [r for n in numbers for r in (bib(n, changed=changed), holdings(n, n, changed=changed))]


def test_a_reload_works_only_on_what_has_changed(library):
    load(library, 1, *titles("20250101000000.0", 1, 2, 3, 4), role="full")
    edited = holdings(3, 3, statement="v.1")
    second = load(library, 2, *titles("20260109000000.0", 2, 1), bib(3), edited, role="full")
    assert sorted(library.column(TOUCHED)) == ["ucla|CLU|b|3", "ucla|CLU|b|4"]
    stored = "SELECT record_id FROM raw_record WHERE load_id = :load AND LENGTH(marc) > 0"
    assert library.column(stored, load=second) == ["3"]
    assert library.column("SELECT COUNT(*) FROM stage_holdings") == [5]
    history = "SELECT statement FROM record_history WHERE record_key = 'ucla|CLU|h|1'"
    assert library.column(history) == ["v.1(1950)-v.10(1959)"] * 2


def test_it_outlives_the_load_that_first_brought_it(sqlite_library):
    library = sqlite_library
    for number in (1, 2):
        library.run(number, bib(1), holdings(10, 1, committed=True))
    with library.open() as workspace:
        loading.withdraw(workspace, 1)
        assert library.deliver().batches == []
        assert library.query("SELECT holdings_id, title FROM commitments") == [("10", "Journal 1")]
        loading.withdraw(workspace, 2)
    assert library.deliver(force=True).failures == []
    assert [each.record_id for each in library.new_records("oclc-deletes")] == ["10"]
    assert library.new_records("melvyl", "*.load.mrc")[-1].is_deleted


def test_findings_on_how_it_came_belong_to_that_time_only(library):
    record = holdings(10, 1)
    library.run(1, bib(1), record)
    library.run(2, record, record)
    assert library.column(FINDINGS) == ["record-repeated"]
    padded = library.file("export.20260119.mrc")
    padded.write_bytes(iso2709.write(record) + b"\r\n")
    library.run_files(3, padded)
    assert library.column(FINDINGS) == ["marc-padding"]
    library.run(4, record)
    assert library.column(FINDINGS) == []


def test_melvyl_follows_holdings_that_have_only_changed_places(library):
    first, second = holdings(10, 1, location="sr"), holdings(11, 1, location="yr")
    library.run(1, bib(1), first, second)
    assert library.run(2, first, second, bib(1)).batches == []
    library.run(3, second, first)
    sent = library.new_records("melvyl", "*.load.mrc")
    assert [each.subfields("852", "b") for each in sent] == [["sr", "yr"], ["yr", "sr"]]


def test_an_unchanged_item_touches_nothing(library):
    load(library, 1, *titles("", 1, 2))
    load_items(library, 2, "7,1,Not Charged,v.1", "8,2,Not Charged,v.1")
    load_items(library, 3, "7,1,Not Charged,v.1", "8,2,Missing,v.1")
    assert library.column(TOUCHED) == ["ucla|CLU|b|2"]


def play(library, random):
    """Weeks out of order, some of them full, in which most records are as they were."""
    for number in random.sample(range(1, 6), 5):
        records = [bib(n, title=random.choice("AAAB")) for n in (1, 2, 3)]
        for n in random.choices(range(10, 18), k=9):
            statement = random.choice(["v.1-v.9"] * 3 + ["v.1,v.3"])
            options = {"location": f"sr{n}", "statement": statement, "committed": n % 2}
            records.append(holdings(n, 1 + n % 3, changed=f"2025010{number}000000.0", **options))
        random.shuffle(records)
        library.run(number, *records, is_full=number % 2 == 0, force=True)
    with library.open() as workspace:
        loading.withdraw(workspace, random.randint(1, 5))
    library.deliver(force=True)
    views = ("titles", "holdings", "commitments", "findings", "record_history", "holdings_history")
    tables = (*views, "load_checks", "ledger_entry")
    return {name: sorted(library.query(f"SELECT * FROM {name}"), key=repr) for name in tables}


def test_views_checks_and_receivers_are_as_if_nothing_were_shared(tmp_path, monkeypatch):
    sharing = Library(tmp_path / "sharing")
    shared = play(sharing, Random(1))
    assert sharing.column("SELECT COUNT(same_as) FROM raw_record")[0] > 5
    monkeypatch.setattr(unchanged, "share_versions", lambda *_: None)
    assert shared == play(Library(tmp_path / "storing"), Random(1))
