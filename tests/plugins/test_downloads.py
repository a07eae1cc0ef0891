import pytest

from tests.support.pages import links_of, text_of
from tests.support.records import bib, holdings


def test_each_file_of_a_batch_downloads_as_it_was_built(pages, catalogue):
    for batch_id, path in catalogue.query("SELECT batch_id, path FROM delivery_files"):
        file = catalogue.home / path
        batch = pages.get(f"/batches/{batch_id}")
        response = pages.get(batch.url.join(links_of(batch)[file.name]))
        assert response.content == file.read_bytes()
        assert response.headers["content-disposition"] == f'attachment; filename="{file.name}"'


def test_batches_can_be_listed_for_one_receiver(pages):
    rows = text_of(pages.get("/batches?receiver=jrnl")).partition("Note")[2]
    assert "JRNL – To pass on" in rows
    assert "OCLC" not in rows


def test_a_file_that_was_changed_or_moved_says_so(visit, sqlite_library):
    sqlite_library.run(1, bib(1), holdings(11, 1))
    [file] = sqlite_library.new_files("melvyl", "*load*")
    pages = visit(sqlite_library)
    batch = pages.get("/batches/1")
    address = batch.url.join(links_of(batch)[file.name])

    file.write_bytes(b"")
    assert f"{file.name} Changed since it was built" in text_of(pages.get("/batches/1"))

    file.unlink()
    assert f"{file.name} Moved or deleted" in text_of(pages.get("/batches/1"))
    assert file.name not in links_of(pages.get("/batches/1"))
    assert pages.get(address).status_code == 410
    assert f"{file.name} has been moved or deleted" in text_of(pages.get(address))


def test_a_workbook_downloads(pages, catalogue):
    [file] = (catalogue.home / "reports").glob("*.xlsx")
    listing = pages.get("/workbooks")
    assert pages.get(listing.url.join(links_of(listing)[file.name])).content == file.read_bytes()


@pytest.mark.parametrize(
    "name", ["..%2Fsharedprint.toml", "..%5Csharedprint.toml", "ucla.2026-01-05.load-1.html", "*"]
)
def test_no_other_file_passes_for_a_workbook(pages, name):
    assert pages.get(f"/workbooks/{name}").status_code == 404
