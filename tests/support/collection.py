"""Warehouses for tests that only read, built once per module and without the gate."""

from datetime import date

import pytest

from sharedprint.pipeline import delivery, loading
from sharedprint.pipeline.archive import archive_file
from tests.support.library import Library, week
from tests.support.records import COMMITMENT, HOLDINGS_008, bib, holdings

REGISTRIES = ("oclc", "papr", "jrnl")
FOR_EVER = COMMITMENT.replace("2035", "2999")


def module_library(build):
    """A fixture that gives `build` an empty library on each database."""

    @pytest.fixture(scope="module", params=["sqlite", "postgresql"])
    def fixture(request, tmp_path_factory):
        is_embedded = request.param == "sqlite"
        url = "" if is_embedded else request.getfixturevalue("postgres").new_database()
        library = Library(tmp_path_factory.mktemp("collection"), url)
        build(library)
        return library

    return fixture


def stage(library, number, path, role="changes", source="ucla"):
    with library.open() as workspace:
        file_id = archive_file(
            workspace,
            source,
            path,
            name=path.name,
            file_date=week(number),
            role=role,
            is_dated=True,
        )
        return loading.stage(workspace, [file_id])


def accept(library, load_id):
    with library.open() as workspace:
        loading.release(workspace, load_id)
    return load_id


def load(library, number, *records, role="changes", source="ucla"):
    path = library.file(f"{role}.{week(number):%Y%m%d}.mrc", *records)
    return accept(library, stage(library, number, path, role, source))


def load_items(library, number, *rows):
    """Each row is "item_id,holdings_id,status,enumeration", and may go on with ",year"."""
    path = library.folder / f"items.{week(number):%Y%m%d}.csv"
    lines = ["item_id,holdings_id,status,enumeration,year", *rows]
    path.write_text("\n".join(lines), encoding="utf-8")
    accept(library, stage(library, number, path, "items"))


def disclose(library, *receivers):
    with library.open() as workspace:
        for receiver in receivers or REGISTRIES:
            delivery.build(workspace, receiver)


def kept(holdings_id, bib_ids, statement="v.1(1950)-v.10(1959)", *extra, part="", **options):
    """Holdings that are committed, or whose `part` is, until long after any test is run."""
    note = FOR_EVER.replace("$a", f"$3{part}$a") if part else FOR_EVER
    return holdings(holdings_id, bib_ids, note, *extra, statement=statement, **options)


def spare(holdings_id, bib_ids, statement="v.1(1950)-v.10(1959)", *extra, location="yr", **options):
    return holdings(holdings_id, bib_ids, *extra, statement=statement, location=location, **options)


def with_field(record, tag, text):
    record.values[record.tags.index(tag)] = text.encode()
    return record


def with_008(record, position, code):
    return with_field(record, "008", HOLDINGS_008[:position] + code + HOLDINGS_008[position + 1 :])


def small_collection(library):
    """Two weeks in which every example query has something to find."""
    gappy = "v.1(1950)-v.3(1952),v.6(1955)-v.7(1956),v.9(1958)-v.10(1959)"
    reviewed = "583 1  $acompleteness reviewed$c20150101$fUCL Shared Print$ivolume-level"
    brittle = f"583 1  $acondition reviewed$c{date.today():%Y}0101"
    brittle += "$fUCL Shared Print$ivolume-level$lbrittle paper$zv.4"
    load(
        library,
        1,
        *(bib(1, title="Tide tables"), kept(11, 1, gappy), spare(12, 1, "v.2(1951)-v.5(1954)")),
        *(
            bib(2, title="Études côtières"),
            kept(21, 2, "v.1-v.4", reviewed, brittle, location="bi"),
        ),
        *(bib(3, title="Kelp"), spare(31, 3, "v.1(1900)-v.40(1939)")),
        spare(32, 3, "v.31(1930)-v.50(1949)", location="bi"),
        *(bib(4, title="Kelp farmer's almanac"), spare(41, 4, "v.1(1900),v.10(1909)")),
        *(bib(5, title="Short-lived review"), kept(51, 5)),
        *(bib(6, title="[red]<b>Loud</b>\x9b31m news", issn_text="1234-5670"), spare(61, 6)),
    )
    disclose(library)
    load(library, 2, spare(51, 5), spare(61, 6, status="d"), bib(7, org="OCoLC"))
    load_items(library, 2, "1,21,Missing,v.2", "2,21,Not Charged,v.3")
    disclose(library)
