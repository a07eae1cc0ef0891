import gzip
import zipfile

import pytest

from sharedprint.errors import SharedPrintError
from sharedprint.primo.items import (
    Item,
    ItemReject,
    check_item,
    is_items_file,
    is_unavailable,
    loss,
    read_items,
)
from sharedprint.spreadsheets import Sheet, write_workbook
from tests.support.records import bib, write_marc

UNAVAILABLE = [
    "Charged", "Renewed", "Overdue", "Recall Request", "Hold Request", "On Hold", "In Transit",
    "In Transit Discharged", "In Transit On Hold", "Claims Returned", "Missing",
    "Lost--Library Applied", "Lost--System Applied", "Damaged", "Withdrawn", "At Bindery",
    "Scheduled", "In Process", "Call Slip Request", "Short Loan Request", "Remote Storage Request",
]  # fmt: skip


def item(status="Not Charged", **fields):
    return Item("1", "10", status, **fields)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return list(read_items(tmp_path / "items.csv"))

    return read


@pytest.mark.parametrize(
    "status",
    [*UNAVAILABLE, "LOST – system applied", "Lost, Library Applied", "Not Charged, Damaged", "1,2"],
)
def test_unavailable_statuses(config, status):
    assert is_unavailable(item(status), config.primo)
    assert check_item(item(status)) == []


@pytest.mark.parametrize(
    "status", ["Not Charged", "Discharged", "Cataloging Review", "Circulation Review", "1; 11"]
)
def test_available_statuses(config, status):
    assert not is_unavailable(item(status), config.primo)
    assert check_item(item(status)) == []


@pytest.mark.parametrize("status", ["On the roof", ""])
def test_an_unknown_status_is_available_with_a_finding(config, status):
    [finding] = check_item(item(status))
    assert (finding.code, finding.excerpt) == ("item-status-unknown", status)
    assert not is_unavailable(item(status), config.primo)


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        ("Missing", "missing"),
        ("Overdue; Lost--System Applied", "lost"),
        ("Not Charged|Damaged", "damaged"),
        ("Damaged; Withdrawn", "withdrawn"),
        ("Charged", None),
    ],
)
def test_loss(status, expected):
    assert loss(item(status)) == expected


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("MODIFY_LOCATION_ID,CREATE_LOCATION_ID", "7,1", True),
        ("MODIFY_LOCATION_ID,CREATE_LOCATION_ID", "1,7", False),
        ("MODIFY_LOCATION_ID,CREATE_LOCATION_ID", ",7", True),
        ("MODIFY_LOCATION_ID,CREATE_LOCATION_ID", "0,7", True),
        ("MODIFY_OPERATOR_ID,CREATE_OPERATOR_ID", "BULK,desk", True),
        ("MODIFY_OPERATOR_ID,CREATE_OPERATOR_ID", "desk,bulk", False),
        ("MODIFY_OPERATOR_ID,CREATE_OPERATOR_ID", "NULL,bulk", True),
        ("holdings_operator", "bulk", True),
        ("holdings_happening_location", "7", True),
        ("bib_operator", "bulk", True),
        ("bib_happening_location", "7", True),
        ("bib_happening_location", "bulk", False),
        ("suppressed", "Y", True),
        ("suppressed,holdings_suppressed", "N,TRUE", True),
        ("bib_suppressed", "yes", True),
        ("suppressed,bib_suppressed", "N,", False),
    ],
)
def test_exclusions(read, configure, header, cells, expected):
    config = configure('[primo]\nexcluded_operators = ["bulk"]\nexcluded_happening_locations = [7]')
    [found] = read(f"item_id,holdings_id,status,{header}\n1,10,Not Charged,{cells}\n")
    assert is_unavailable(found, config.primo) is expected


def test_voyagers_own_headers(read):
    header = "ITEM_ID;MFHD_ID;ITEM_STATUS_DESC;ITEM_ENUM;CHRON;YEAR;HISTORICAL_CHARGES"
    assert read(f"{header}\n1.0;520,001;Charged;v.1;Mar.;1950;1,204\n") == [
        Item("1", "520001", "Charged", "v.1", "Mar.", "1950", 1204)
    ]


def test_bad_rows_are_rejected_and_the_rest_go_on(read):
    rows = [",10,1,,", "2,,1,,", "3,1.2E+11,1,,", "4,10,1,many,", "5,10,1,,maybe", "6,10,1,,"]
    *rejects, good = read("\n".join(["item_id,holdings_id,status,loans,suppressed", *rows]))
    assert good == Item("6", "10", "1")
    assert rejects[0] == ItemReject(2, "", "the item_id is empty")
    causes = ["item_id", "holdings_id is empty", "rounded", "'many'", "'maybe'"]
    assert all(cause in reject.reason for cause, reject in zip(causes, rejects, strict=True))


def test_a_missing_column_is_named(read, tmp_path):
    with pytest.raises(SharedPrintError, match="no column named status"):
        read("item_id,holdings_id\n1,10\n")
    assert is_items_file(tmp_path / "items.csv")


def test_items_are_told_from_marc_by_content(tmp_path):
    write_workbook(tmp_path / "items", [Sheet("Items", ["Item ID", "MFHD ID", "Status"], [])])
    marc = write_marc(tmp_path / "iso", *[bib(n, "500    $aSee, item id, x") for n in range(50)])
    (tmp_path / "gzip").write_bytes(gzip.compress(marc.read_bytes()))
    (tmp_path / "mrk").write_text(repr(bib(1)), encoding="utf-16")
    (tmp_path / "json").write_text('[{"leader": "00000", "fields": [{"001": "1"}]}]')
    (tmp_path / "empty").touch()
    with zipfile.ZipFile(tmp_path / "zip", "w") as archive:
        archive.write(marc, "bibs.mrc")
    assert [path.name for path in tmp_path.iterdir() if is_items_file(path)] == ["items"]
