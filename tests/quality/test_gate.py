import re

import pytest
from sqlalchemy import text

from sharedprint.pipeline import archive, loading
from tests.support.library import week
from tests.support.records import bib, holdings


def titles(count, start=1, **options):
    numbers = range(start, start + count)
    return [record for n in numbers for record in (bib(n), holdings(n, n, **options))]


def failed(library):
    return library.column("SELECT code FROM raw_load_check WHERE NOT is_passed ORDER BY code")


@pytest.mark.parametrize(
    ("code", "records"),
    [
        ("rejects", lambda n: [bib(i, org="ZZZ") for i in range(n)]),
        ("orphans", lambda n: [holdings(i, 900 + i) for i in range(n)]),
        ("conflicting_ids", lambda n: [bib(7, title=f"Title {i}") for i in range(n)]),
        ("bad_issns", lambda n: [bib(i, issn_text="1234-5670") for i in range(n)]),
        ("unread_statements", lambda n: [holdings(i, 500, statement="Ask") for i in range(n)]),
    ],
)
def test_a_high_rate_holds_a_large_load_but_not_a_small_one(library, code, records):
    assert library.run(1, bib(500), *records(4)).load.status == "accepted"
    assert library.run(2, bib(500), *records(120)).load.status == "held"
    assert failed(library) == [code]


def test_an_export_appended_to_itself_passes(sqlite_library):
    assert sqlite_library.run(1, *titles(40), *titles(40)).load.status == "accepted"


def test_a_held_load_is_seen_by_no_view_and_no_receiver_until_released(library):
    library.run(1, *titles(30, committed=True))
    before = library.outbox_bytes()
    outcome = library.run(2, *(holdings(n, n, status="d") for n in range(1, 26)), bib(99))
    assert failed(library) == ["deletes", "vanished_commitments"]
    assert "25 of 30 commitments would vanish" in outcome.load.summary
    library.deliver()
    assert library.outbox_bytes() == before
    assert library.query("SELECT COUNT(*) FROM titles UNION SELECT COUNT(*) FROM holdings") == [
        (30,)
    ]

    with library.open() as workspace:
        assert loading.release(workspace, outcome.load.load.load_id).status == "accepted"
    assert library.query("SELECT COUNT(*) FROM holdings") == [(5,)]


def test_583s_that_vanish_hold_the_load_and_force_passes_it(sqlite_library):
    sqlite_library.run(1, *titles(15, committed=True))
    assert sqlite_library.run(2, *titles(15)).load.status == "held"
    forced = sqlite_library.run(2, *titles(15), force=True).load
    assert (forced.status, forced.load.load_id) == ("accepted", 2)
    assert forced.load.note.startswith("Forced")


def test_a_short_full_load_is_a_mass_delete(sqlite_library):
    sqlite_library.run(1, *titles(30))
    assert sqlite_library.run(2, *titles(5), is_full=True).load.status == "held"


def test_old_deletes_that_come_again_are_no_mass_delete(sqlite_library):
    sqlite_library.run(1, *titles(30))
    old = [holdings(n, n, changed="20200101000000.0") for n in range(1, 200)]
    outcome = sqlite_library.run_files(2, sqlite_library.file("deleted.mfhd.marc", *old))
    assert outcome.load.status == "accepted"


@pytest.mark.parametrize(("size", "status"), [(5, "held"), (150, "accepted"), (1100, "held")])
def test_volume_is_set_against_earlier_weeks(sqlite_library, size, status):
    for number in (1, 2, 3):
        sqlite_library.run(number, *titles(100))
    assert sqlite_library.run(4, *titles(size)).load.status == status


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (lambda data: b"", "files_not_empty"),
        (lambda data: b"<html><p>Service unavailable</p></html>", "files_not_empty"),
        (lambda data: data[:-40], "files_complete"),
    ],
)
def test_an_empty_or_truncated_file_is_held_and_named(sqlite_library, damage, code):
    path = sqlite_library.file("week.mrc", *titles(2))
    path.write_bytes(damage(path.read_bytes()))
    assert "week.mrc" in sqlite_library.run_files(1, path).load.load.note
    assert code in failed(sqlite_library)


def test_a_file_of_deletes_may_be_empty(sqlite_library):
    paths = sqlite_library.file("week.mrc", bib(1)), sqlite_library.file("deleted.bib.marc")
    assert sqlite_library.run_files(1, *paths).load.status == "accepted"


@pytest.mark.parametrize(
    ("code", "without", "example"),
    [
        ("lost_issns", lambda n: bib(n, issn_text=""), "loses ISSN 2000-0014"),
        ("lost_oclc_numbers", lambda n: bib(n, oclc=""), "loses OCLC number 1001"),
        ("lost_statements", lambda n: holdings(n, n, statement=""), "loses statement v.1(1950)-"),
        ("lost_locations", lambda n: holdings(n, n, location=""), "loses location sr"),
    ],
)
def test_an_export_that_has_lost_a_field_is_held(library, code, without, example):
    library.run(1, *titles(30))
    verdict = library.run(2, *map(without, range(1, 31))).load.verdict
    assert failed(library) == [code]
    assert "30 of 30 records would lose" in verdict.reason
    assert str(verdict.at_stake[0]).startswith(f"1 (Journal 1): {example}")
    assert verdict.may_release


def test_a_few_removals_among_many_unchanged_records_pass(sqlite_library):
    sqlite_library.run(1, *map(bib, range(1, 201)))
    again = [bib(n, issn_text="") if n <= 25 else bib(n) for n in range(1, 201)]
    assert sqlite_library.run(2, *again).load.status == "accepted"
    query = "SELECT unexpected_count, judged_count FROM load_checks WHERE code = 'lost_issns'"
    assert sqlite_library.query(f"{query} AND load_id = 2") == [(25, 200)]


def test_a_load_with_no_issns_does_not_pass_as_having_valid_ones(sqlite_library):
    sqlite_library.run(1, bib(1, issn_text=""))
    query = "SELECT observed, is_passed FROM load_checks WHERE code = 'bad_issns'"
    assert sqlite_library.query(query) == [("the load has no ISSNs", None)]


@pytest.mark.parametrize(
    ("org", "setting"), [("", "default_org_code = "), ("ZZZ", "add ZZZ to org_codes")]
)
def test_a_wholly_rejected_load_is_held_with_the_setting_that_mends_it(
    sqlite_library, org, setting
):
    alone = sqlite_library.run(1, bib(1, org=org)).load
    load = sqlite_library.run(2, bib(2, org=org), bib(3, org=org)).load
    assert (alone.status, load.status, load.verdict.may_release) == ("accepted", "held", False)
    for verdict in (alone.verdict, load.verdict):
        advice = " ".join(verdict.advice)
        assert setting in advice and "[sources.ucla]" in advice and "release" not in advice


def test_holdings_inside_most_bibs_hold_the_load_and_name_the_layout(library):
    def alma(n):
        return bib(n, f"852 0  $bmain$csr$822{n}00001234", f"866 31 $av.1-v.2$822{n}00001234")

    assert library.run(1, alma(1), bib(2), bib(3)).load.status == "accepted"
    assert library.run(2, alma(1), holdings(9, 2)).load.status == "accepted"
    verdict = library.run(3, alma(4), alma(5), bib(6)).load.verdict
    assert failed(library) == ["layout"]
    assert 'layout = "alma"' in verdict.reason
    assert verdict.advice[0].startswith('Set layout = "alma" under [sources.ucla]')
    assert not verdict.may_release


def test_a_partners_load_is_held_only_when_it_was_misread(sqlite_library):
    sqlite_library.configure("[sources.west]\npartner = true")
    unreadable = [holdings(n, 900 + n, statement="Ask", committed=True) for n in range(120)]
    path = sqlite_library.file("west.mrc", *unreadable)
    load = sqlite_library.run_files(1, path, source="west").load
    assert load.status == "accepted"
    assert "unread_statements" in [check.code for check in load.verdict.warnings]
    path.write_bytes(path.read_bytes()[:-40])
    assert sqlite_library.run_files(2, path, source="west").load.status == "held"


def test_the_report_plots_the_sources_weeks(library):
    library.run(1, *titles(2))
    library.run(2, *titles(1), bib(8), bib(9, org="ZZZ"))
    page = library.run(3, bib(1, org=""), bib(2, org="")).load.report.read_text()
    assert re.findall("<title>(2026.*?)</title>", page) == [
        "2026-01-05, load 1 (accepted): 4",
        "2026-01-12, load 2 (accepted): 4",
        "2026-01-19, load 3 (held): 2",
        "2026-01-05, load 1 (accepted): 0%",
        "2026-01-12, load 2 (accepted): 25%",
        "2026-01-19, load 3 (held): 100%",
    ]


def stage(library, *records):
    path = library.file("week.mrc", *records)
    with library.open() as workspace:
        place = {"name": path.name, "file_date": week(1), "role": "changes", "is_dated": False}
        return loading.stage(workspace, [archive.archive_file(workspace, "ucla", path, **place)])


def test_a_record_lost_in_staging_is_noticed(sqlite_library):
    load_id = stage(sqlite_library, bib(1), bib(2))
    with sqlite_library.connection() as connection:
        connection.execute(text("DELETE FROM raw_record WHERE record_id = '2'"))
    with sqlite_library.open() as workspace:
        assert loading.check(workspace, load_id).status == "held"
    assert failed(sqlite_library) == ["counts_reconcile"]


def test_the_report_stands_alone_and_keeps_text_as_text(sqlite_library):
    path = sqlite_library.file("<i>{x}.mrc", bib(1), bib(2, org="<script>"))
    path.write_bytes(path.read_bytes() + b"00100nam")
    page = sqlite_library.run_files(1, path).load.report.read_text()
    assert "✗ Failed" in page
    assert "&lt;script&gt;" in page
    assert not any(part in page for part in ("<script", "<i>", "http", "src="))
