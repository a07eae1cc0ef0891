"""A home belongs to its warehouse."""

import shutil

import pytest
from sqlalchemy import text

from sharedprint.errors import SharedPrintError
from sharedprint.pipeline import local
from sharedprint.pipeline.doctor import examine
from sharedprint.pipeline.workspace import open_workspace
from tests.support.library import Library
from tests.support.records import bib, holdings

IDS = "SELECT holdings_id FROM holdings ORDER BY 1"


@pytest.fixture
def library(tmp_path, warehouse_url):
    """With one week loaded, and its warehouse outside the home."""
    library = Library(tmp_path / "library", warehouse_url or f"sqlite:///{tmp_path}/own.sqlite")
    library.run(1, bib(1), holdings(10, 1, committed=True))
    return library


on_sqlite_only = pytest.mark.parametrize("warehouse_url", [""], ids=["sqlite"])


def forget_ids(library):
    """As the first release left things."""
    with library.connection() as connection:
        connection.execute(text("DELETE FROM live_setting WHERE name = 'home id'"))
    (library.home / "home.id").unlink()


@pytest.mark.parametrize("is_released", [False, True])
def test_a_worker_with_no_home_can_query_but_not_write(library, tmp_path, monkeypatch, is_released):
    if is_released:
        forget_ids(library)
    monkeypatch.setenv("SHAREDPRINT_WAREHOUSE_URL", library.url)
    unmounted = tmp_path / "unmounted"
    with open_workspace(unmounted) as workspace:
        with workspace.reading() as connection:
            assert connection.scalars(text(IDS)).all() == ["10"]
        with pytest.raises(SharedPrintError, match=r"does not belong.*sharedprint adopt"):
            local.deliver(workspace, local.Outcome(), resend=True)
        assert not unmounted.exists()
        assert "mend" in [level for level, says in examine(workspace, None) if "belong" in says]
    assert library.run(2, holdings(11, 1)).load.status == "accepted"


@pytest.mark.parametrize("is_released", [False, True])
def test_a_moved_home_goes_on(library, tmp_path, is_released):
    if is_released:
        forget_ids(library)
    library.home = library.home.rename(tmp_path / "moved")
    library.run(2, holdings(11, 1))
    assert library.column(IDS) == ["10", "11"]


@on_sqlite_only
def test_an_adopted_home_takes_the_place_of_the_former(library, tmp_path, cli):
    other = Library(tmp_path / "other", library.url)
    with pytest.raises(SharedPrintError, match="does not belong"):
        other.run(2, holdings(11, 1))
    assert not (other.home / "archive").exists()
    adopted = cli("adopt", "--home", other.home)
    assert (adopted.returncode, "Archived files that it lacks: 1" in adopted.stdout) == (0, True)
    other.run(2, holdings(11, 1))
    with pytest.raises(SharedPrintError, match="does not belong"):
        library.run(3, holdings(12, 1))
    assert library.column(IDS) == ["10", "11"]


@pytest.mark.parametrize("is_released", [False, True])
@on_sqlite_only
def test_a_used_home_refuses_a_new_warehouse(library, is_released):
    """As when a worker lacks the warehouse's URL, and falls back to SQLite."""
    if is_released:
        forget_ids(library)
    library.url = ""
    library.configure("")
    with pytest.raises(SharedPrintError, match="does not belong"):
        library.run(2, holdings(11, 1))


@on_sqlite_only
def test_a_home_that_vanishes_during_a_run_is_not_made_again(library):
    with library.open() as workspace:
        shutil.rmtree(library.home)
        with pytest.raises(SharedPrintError, match="does not belong"), workspace.lock("build"):
            pass
    assert not library.home.exists()


def test_a_worker_makes_no_home_out_of_nothing(tmp_path):
    opening = open_workspace(tmp_path / "unmounted", create=False)
    with pytest.raises(SharedPrintError, match="mounted"), opening:
        pass
    assert list(tmp_path.iterdir()) == []
