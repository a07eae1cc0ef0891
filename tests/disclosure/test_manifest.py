import json

from tests.disclosure.weeks import run_week
from tests.support.records import bib, holdings

PARTNER = '[sources.ucla]\norg_codes = { CLU = "LAGE" }\n[sources.west]\npartner = true\n'


def test_a_partners_load_neither_dates_a_batch_nor_shows_in_its_manifest(sqlite_library):
    library = sqlite_library
    library.configure(PARTNER)
    assert run_week(library, 9, holdings(90, 9, committed=True), source="west") == []
    batches = run_week(library, 1, bib(1), holdings(10, 1, committed=True))
    assert {str(each.batch.batch_date) for each in batches} == {"2026-01-05"}
    [manifest] = library.new_files("manifests/oclc")
    assert [load["source"] for load in json.loads(manifest.read_text())["loads"]] == ["ucla"]
