"""Files that come twice, come corrected, or are taken back."""

import pytest

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline import archive, loading, planning
from tests.support.library import week
from tests.support.records import bib, holdings

IDS = "SELECT holdings_id FROM holdings ORDER BY holdings_id"
STATUSES = "SELECT status FROM loads ORDER BY load_id"


@pytest.fixture
def library(sqlite_library):
    return sqlite_library


def test_the_same_bytes_for_one_date_load_once_under_any_name(library):
    library.run(1, bib(1), holdings(10, 1))
    again = library.run_files(1, library.file("copy.mrc", bib(1), holdings(10, 1)))
    assert (again.batches, library.column(STATUSES)) == ([], ["accepted"])


def test_new_bytes_under_a_dated_name_replace_that_file_and_keep_its_partner(library):
    bibs = library.file("bibs.d260105", bib(1))
    library.run_files(1, bibs, library.file("mfhds.d260105", holdings(10, 1)))
    library.run_files(1, library.file("mfhds.d260105", holdings(11, 1)))
    assert library.query("SELECT holdings_id, title FROM holdings") == [("11", "Journal 1")]
    assert library.column(STATUSES) == ["replaced", "accepted"]

    library.run_files(1, library.file("mfhds.d260105", holdings(10, 1)))
    assert library.column(IDS) == ["10"]


def test_a_correction_that_is_held_leaves_the_first_file_in_force(library):
    library.run(1, bib(1), holdings(10, 1))
    library.run(1)
    assert (library.column(STATUSES), library.column(IDS)) == (["accepted", "held"], ["10"])
    library.run(1, bib(1), holdings(11, 1))
    assert library.column(STATUSES) == ["replaced", "replaced", "accepted"]
    with library.open() as workspace, pytest.raises(UsageError, match="replaced"):
        loading.release(workspace, 2)


@pytest.mark.parametrize("is_withdrawn", [False, True])
def test_repeating_a_command_with_one_file_mended_loads_both(library, is_withdrawn):
    bibs = library.file("bibs.mrc", bib(1))
    library.run_files(1, bibs, library.file("mfhds.mrc"))
    if is_withdrawn:
        with library.open() as workspace:
            loading.withdraw(workspace, 1)
    library.run_files(1, bibs, library.file("mfhds.mrc", holdings(10, 1)))
    assert library.query("SELECT holdings_id, title FROM holdings") == [("10", "Journal 1")]
    assert library.column(STATUSES) == ["replaced", "accepted"]


def test_a_withdrawn_wrong_file_comes_back_only_when_asked_for(library):
    wrong = library.file("wrong.d260105", holdings(99, 1))
    library.run_files(1, library.file("bibs.d260105", bib(1)), wrong)
    with library.open() as workspace:
        loading.withdraw(workspace, 1)
    right = library.file("right.d260105", holdings(10, 1))
    library.run_files(1, library.file("bibs.d260105", bib(1), bib(2)), right)
    assert library.column(IDS) == ["10"]
    library.run_files(1, wrong)
    assert library.column(IDS) == ["10", "99"]


def test_a_full_load_stays_full_when_reprocessed(library):
    library.run(1, bib(1), holdings(10, 1), holdings(11, 1))
    library.run(2, bib(1), holdings(10, 1), is_full=True)
    library.run(2, bib(1), holdings(10, 1), reprocess=True)
    assert library.column(IDS) == ["10"]
    assert library.column(STATUSES) == ["accepted", "replaced", "accepted"]


def test_an_undated_name_only_adds_even_when_it_starts_afresh(library):
    library.run(1, bib(1), *(holdings(n, 1) for n in (10, 11, 12)))
    for number in (10, 11):
        deleted = holdings(number, 1, changed="20260110000000.0")
        library.run_files(2, library.file("deleted.mfhd.marc", deleted))
    assert library.column(IDS) == ["12"]


def test_a_withdrawn_load_stays_out_until_released(library):
    library.run(1, bib(1), holdings(10, 1, statement="v.1"))
    library.run(2, holdings(10, 1, statement="v.2"), holdings(11, 1))
    with library.open() as workspace:
        loading.withdraw(workspace, 2)
        again = library.run(2, holdings(10, 1, statement="v.2"), holdings(11, 1))
        assert again.load.status == "withdrawn"
        assert library.column("SELECT statement FROM holdings") == ["v.1"]
        loading.release(workspace, 2)
    assert library.column(IDS) == ["10", "11"]


def test_reprocessing_applies_todays_configuration_to_the_archived_file(library):
    records = bib(1, org="NEW"), holdings(10, 1, org="NEW")
    library.run(1, *records)
    library.configure('[sources.ucla]\norg_codes = { NEW = "LAGE" }')
    with library.open() as workspace:
        assert planning.plan_loads(workspace, "ucla", until=week(1)) == []
        [file_ids] = planning.plan_loads(workspace, "ucla", until=week(1), reprocess=True)
        loading.check(workspace, loading.stage(workspace, file_ids, reprocess=True))
    assert (library.column(STATUSES), library.column(IDS)) == (["replaced", "accepted"], ["10"])


def test_the_plan_is_by_date_within_its_window_and_skips_superseded_files(library):
    with library.open() as workspace:
        ids = [
            archive.archive_file(
                workspace,
                "ucla",
                library.file("x", bib(n)),
                name=name,
                file_date=week(number),
                role="changes",
                is_dated=True,
            )
            for n, (name, number) in enumerate([("b", 2), ("a", 1), ("b", 2), ("c", 2), ("d", 3)])
        ]
        assert planning.plan_loads(workspace, "ucla", until=week(2)) == [[ids[1]], ids[2:4]]
        assert planning.plan_loads(workspace, "ucla", since=week(3), until=week(3)) == [[ids[4]]]


def test_files_are_archived_unchanged_and_an_altered_one_is_not_loaded(library):
    path = library.file("..a name; with $odd 'parts'.mrc", bib(1))
    library.run_files(1, path)
    [archived] = (library.home / "archive").glob("*/*/*/*")
    assert archived.read_bytes() == path.read_bytes()
    archived.write_bytes(b"")
    with library.open() as workspace, pytest.raises(SharedPrintError, match="missing or altered"):
        loading.stage(workspace, [1], reprocess=True)


def test_a_configuration_without_the_loaded_source_changes_nothing(library):
    library.run(1, bib(1), holdings(10, 1, committed=True))
    library.configure("[sources.other]\nany_org_code = true")
    with pytest.raises(UsageError, match="holds source ucla"):
        library.deliver()
