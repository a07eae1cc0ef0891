import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from sharedprint.errors import SharedPrintError, UsageError
from sharedprint.pipeline.doctor import examine
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.warehouse.access import grant_views
from sharedprint.warehouse.schema import VERSION_TABLE
from sharedprint.warehouse.tables import metadata
from tests.support.library import Library
from tests.support.records import bib, holdings


def test_the_migrations_make_the_tables_that_the_code_declares(library):
    with library.connection() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, metadata) == []


def test_views_of_another_release_are_made_anew_over_the_same_data(library):
    library.run(1, bib(1), holdings(10, 1))
    with library.connection() as connection:
        connection.execute(text("UPDATE live_setting SET value = 'x' WHERE name = 'views digest'"))
        connection.execute(text("DROP VIEW deliveries"))
    assert library.query("SELECT * FROM deliveries")
    assert library.column("SELECT holdings_id FROM holdings") == ["10"]


def test_a_warehouse_of_a_later_release_is_left_alone(library):
    with library.connection() as connection:
        connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(SharedPrintError, match="later release"):
        library.query("SELECT 1")


def test_an_analyst_reads_the_views_and_nothing_else(postgres, tmp_path):
    url = postgres.new_database()
    postgres.execute('CREATE ROLE "the analyst" LOGIN')
    with Library(tmp_path, url).open() as workspace:
        grant_views(workspace.engine, "the analyst")
    privileges = """SELECT has_table_privilege('the analyst', 'holdings', 'SELECT'),
        has_table_privilege('the analyst', 'raw_record', 'SELECT')"""
    assert postgres.execute(privileges, url.rpartition("/")[2]) == [(True, False)]
    analyst = Library(tmp_path / "analyst", url.replace("postgres@", "the%20analyst@"))
    assert analyst.query("SELECT * FROM holdings") == []


def test_an_analyst_is_told_of_an_upgrade_and_can_read_after_it(postgres, tmp_path):
    database = postgres.new_database().rpartition("/")[2]
    owner = Library(tmp_path / "owner", postgres.url(database))
    analyst = Library(tmp_path / "analyst", postgres.url(database, user="Reader"))
    with owner.connection() as connection:
        connection.execute(text('CREATE ROLE "Reader" LOGIN'))
        connection.execute(text('GRANT SELECT ON ALL TABLES IN SCHEMA public TO "Reader"'))
        connection.execute(text("UPDATE live_setting SET value = 'x' WHERE name = 'views digest'"))
    with pytest.raises(SharedPrintError, match="Have its owner run `sharedprint doctor`"):
        analyst.query("SELECT * FROM holdings")
    assert owner.query("SELECT * FROM holdings") == analyst.query("SELECT * FROM holdings") == []


@pytest.mark.parametrize(
    "url",
    [
        "nonsense",
        "mysql://127.0.0.1/x",
        "sqlite://",
        "sqlite://user:secret@/file",
        "postgresql://user:secret@127.0.0.1/x?port=x",
        "postgresql://user:PW@secret@127.0.0.1:{port}/x?hostaddr=127.0.0.1",
        "postgresql://user:PW@secret/more@127.0.0.1/x?hostaddr=127.0.0.1&port={port}",
    ],
)
def test_an_unusable_url_is_refused_and_not_shown(tmp_path, monkeypatch, postgres, url):
    monkeypatch.setenv("SHAREDPRINT_WAREHOUSE_URL", url.format(port=postgres.port))
    with pytest.raises(UsageError) as caught, open_workspace(tmp_path):
        pass
    assert "secret" not in str(caught.value)


def test_doctor_warns_of_a_superuser(postgres, tmp_path):
    with Library(tmp_path, postgres.new_database()).open() as workspace:
        assert any("superuser" in sentence for _, sentence in examine(workspace, None))


def test_a_database_error_is_one_sentence_without_the_password(postgres, tmp_path):
    library = Library(tmp_path, postgres.url("absent", user="postgres:secret"))
    with pytest.raises(SharedPrintError, match='"absent" does not exist') as caught:
        library.query("SELECT 1")
    assert "secret" not in str(caught.value)
    assert "\n" not in str(caught.value)
