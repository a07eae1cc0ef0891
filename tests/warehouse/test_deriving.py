"""After an upgrade or a change of settings, what was derived from stored records is made again."""

import pytest
from sqlalchemy import text

from sharedprint.errors import UsageError
from sharedprint.marc import iso2709
from sharedprint.pipeline import loading
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.warehouse import acceptance, schema
from sharedprint.warehouse.bulk import tables_in
from tests.support.collection import load_items
from tests.support.records import bib, holdings

DERIVED = [*tables_in("stage"), "live_record", "live_title", "live_holdings", "live_item"]
DERIVED += ["live_stock", "out_lhr", "findings"]


@pytest.fixture
def loaded(library):
    padded = library.file("export.20260105.mrc", bib(1), holdings(10, 1, committed=True))
    padded.write_bytes(padded.read_bytes() + iso2709.write(holdings(11, 1)) * 2 + b"\r\n")
    library.run_files(1, padded)
    library.run(2, bib(1), holdings(12, 1, statement="v.1-v.3,v.5", location=""))
    load_items(library, 3, "1,10,Missing,v.2", "2,10,Mislaid,v.3")
    library.deliver()
    return library


def derived(library):
    return {name: sorted(library.query(f"SELECT * FROM {name}"), key=repr) for name in DERIVED}


def misread_and_upgrade(library, monkeypatch):
    with library.connection() as connection:
        for statement in (
            "UPDATE stage_holdings SET statement = 'misread'",
            "UPDATE stage_item SET loss = NULL",
            "UPDATE live_title SET title = 'misread'",
            "UPDATE live_stock SET commitment_count = 99",
            "DELETE FROM stage_finding",
            "DELETE FROM out_lhr",
        ):
            connection.execute(text(statement))
    monkeypatch.setattr(schema, "release", lambda: "99.0")


def test_an_upgrade_mends_what_was_misread_even_if_it_is_first_killed(loaded, monkeypatch, caplog):
    right = derived(loaded)
    codes = {"marc-padding", "record-repeated", "location-missing", "item-status-unknown"}
    assert codes <= set(loaded.column("SELECT code FROM findings"))
    misread_and_upgrade(loaded, monkeypatch)

    def interrupt(*_arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as killed, pytest.raises(KeyboardInterrupt):
        killed.setattr(acceptance, "choose_anew", interrupt)
        loaded.query("SELECT 1")
    caplog.clear()
    assert derived(loaded) == right
    assert caplog.text.count("Reading the 7 stored records of ucla again") == 1
    assert loaded.deliver().batches == []


def test_an_analyst_with_only_the_url_may_be_first_after_an_upgrade(loaded, monkeypatch, tmp_path):
    right = derived(loaded)
    misread_and_upgrade(loaded, monkeypatch)
    url = loaded.url or f"sqlite:///{loaded.home}/warehouse.sqlite"
    other = tmp_path / "other.toml"
    other.write_text(f'[warehouse]\nurl = "{url}"\n[sources.other]\nany_org_code = true')
    with open_workspace(tmp_path / "nowhere", other) as workspace, workspace.reading() as reading:
        assert "misread" not in reading.scalars(text("SELECT statement FROM holdings")).all()
    assert loaded.deliver().batches == []
    assert derived(loaded) == right


AVAILABLE = "949    $aCLU$bYRL$cStacks$dQ1$eavailable$jyr"
WITH_TAG = '[sources.ucla]\norg_codes = { CLU = "LAGE" }\navailability_tag = "949"'


def test_a_changed_setting_reaches_stored_records(sqlite_library):
    sqlite_library.run(1, bib(1, AVAILABLE), holdings(10, 1))
    assert sqlite_library.column("SELECT status FROM availability") == []
    sqlite_library.configure(WITH_TAG)
    sqlite_library.deliver()
    assert sqlite_library.column("SELECT status FROM availability") == ["available"]


def test_a_piece_is_never_staged_under_other_settings_than_the_rest(sqlite_library):
    library = sqlite_library
    library.run(1, bib(1, AVAILABLE), holdings(10, 1))
    library.configure(WITH_TAG)
    library.run(2, bib(2, AVAILABLE), holdings(20, 2))
    assert library.column("SELECT bib_id FROM availability ORDER BY 1") == ["1", "2"]


def test_settings_that_staging_does_not_use_cost_nothing(sqlite_library, caplog):
    sqlite_library.configure(WITH_TAG)
    sqlite_library.run(1, bib(1), holdings(10, 1))
    sqlite_library.configure(f'{WITH_TAG}\nfolder = "new"\n[sources.new]\nany_org_code = true')
    sqlite_library.run(2, bib(1), source="new")
    assert "stored records" not in caplog.text


def test_a_held_load_is_read_again_once_its_source_is_set_right(sqlite_library):
    records = [bib(n, org="NEW") for n in range(1, 40)]
    assert sqlite_library.run(1, *records).load.status == "held"
    sqlite_library.configure('[sources.ucla]\norg_codes = { NEW = "LAGE" }')
    assert sqlite_library.run(1, *records).load.status == "accepted"
    with sqlite_library.open() as workspace, pytest.raises(UsageError, match="replaced"):
        loading.release(workspace, 1)
