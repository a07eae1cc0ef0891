from datetime import date

from sharedprint.disclosure import commitments
from sharedprint.pipeline import loading
from tests.disclosure.weeks import run_week
from tests.support.records import COMMITMENT, bib, holdings


def kept(number, **options):
    return holdings(number * 10, number, committed=True, **options)


def extracts(library, outbox="papr"):
    return [path.name for path in library.new_files(outbox)]


def test_a_change_gives_a_full_extract_of_that_symbol_alone(library):
    run_week(
        library, 1, bib(1), kept(1), bib(2, oclc=None), kept(2), bib(3), kept(3, location="yr")
    )
    assert extracts(library) == [
        "CLUSP.voyager.archived.20260105.mrc",
        "ZASSP.voyager.archived.20260105.mrc",
    ]
    run_week(library, 2, kept(1, statement="v.1-20"), holdings(99, 3))
    lhrs = library.new_records("papr")
    assert [lhr.record_id for lhr in lhrs] == ["10", "20"]
    assert lhrs[0].subfields("583", "d") == ["December 31, 2035"]
    assert lhrs[0].subfields("022", "a") == ["2000-0014"]
    run_week(library, 3, kept(1, statement="v.1-20"))
    assert extracts(library) == []


def test_a_change_waits_for_the_next_period_and_is_not_forgotten(sqlite_library):
    library = sqlite_library
    library.configure('[papr]\ncadence = "monthly"')
    run_week(library, 1, bib(1), kept(1))
    extracts(library)
    run_week(library, 2, bib(2), kept(2))
    assert extracts(library) == []
    run_week(library, 5, bib(9))
    assert len(library.new_records("papr")) == 2


def test_a_mistyped_future_date_is_undone_by_withdrawing_its_load(sqlite_library):
    library = sqlite_library
    library.configure('[papr]\ncadence = "monthly"')
    run_week(library, 1, bib(1), kept(1))
    run_week(library, 20_000, bib(2), kept(2))
    extracts(library)
    with library.open() as workspace:
        loading.withdraw(workspace, 2)
    library.deliver("papr")
    assert extracts(library) == ["ZASSP.voyager.archived.20260105.mrc"]


def test_a_symbol_that_loses_its_last_commitment_gets_an_empty_extract(sqlite_library):
    run_week(sqlite_library, 1, bib(1), kept(1))
    extracts(sqlite_library)
    run_week(sqlite_library, 2, kept(1, status="d"))
    assert [path.stat().st_size for path in sqlite_library.new_files("papr")] == [0]


def test_a_commitment_expires_with_no_change_to_its_record(library):
    run_week(library, 1, bib(1), holdings(10, 1, COMMITMENT.replace("2035", "2135")))
    expired = "SELECT holdings_id FROM findings WHERE code = 'commitment-expired'"
    assert library.column(expired) == []
    with library.open() as workspace, workspace.changing() as connection:
        commitments.refresh(connection, workspace.config, date(2136, 1, 1))
    assert library.column(expired) == ["10"]


def test_a_commitment_that_cannot_be_disclosed_says_why(sqlite_library):
    library = sqlite_library
    library.configure(
        '[sources.ucla]\norg_codes = { CLU = "LAGE" }\nsuppressed_bib_ids = [1]\n'
        '[[locations]]\nmatch = "sr"\nsymbol = "ZASSP"'
    )
    library.run(1, bib(1), kept(1), bib(2), kept(2, location="yr"))
    assert library.query(
        "SELECT holdings_id, code FROM findings WHERE holdings_id <> '' ORDER BY 1, 2"
    ) == [
        ("10", "commitment-suppressed"),
        ("20", "analysis-left-out"),
        ("20", "symbol-unconfigured"),
    ]
    assert extracts(library) == extracts(library, "oclc") == []
