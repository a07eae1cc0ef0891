"""The history views restate the rule for the current version, so they are held to its results."""

from datetime import timedelta
from random import Random

from sharedprint.pipeline import loading
from tests.support.collection import load, module_library, spare, stage
from tests.support.library import week
from tests.support.records import bib

SHARED = """source, holdings_id, bib_id, location_code, statement, normalized_statement,
    volume_count, is_committed, holdings_key, bib_key"""
WITH_TITLES = f"{SHARED}, title, issn, oclc_number"
WEEKS = range(1, 8)
FULL_WEEKS = (4, 6)


def random_week(random, number):
    records = [
        bib(bib_id, title=f"Title {bib_id} of week {number}", status=random.choice("cccd"))
        for bib_id in random.sample(range(1, 9), 5)
    ]
    for holdings_id in random.choices(range(1, 41), k=45 if number in FULL_WEEKS else 20):
        records.append(
            spare(
                holdings_id,
                random.randint(1, 8),
                f"v.1-v.{random.randint(2, 99)}",
                status=random.choice("ccccd"),
                changed=f"2025010{random.randint(1, 3)}000000.0",
                org=random.choice(["CLU"] * 9 + ["OCoLC"]),
            )
        )
    return records


def random_delete(random, number):
    """Dated within its week, or not at all, or by a clock that is wrong."""
    day = week(number) - timedelta(days=random.randint(0, 6))
    changed = random.choice([f"{day:%Y%m%d}120000.0", "", "20990101120000.0"])
    return spare(random.randint(1, 40), 1, changed=changed)


def build(library):
    random = Random(7)
    library.snapshots, deletes = {}, []
    for number in WEEKS:
        role = "full" if number in FULL_WEEKS else "changes"
        load(library, number, *random_week(random, number), role=role)
        deletes += [random_delete(random, number) for _ in range(2)]
        load(library, number, *deletes, role="deletes")
        library.snapshots[number] = library.query(f"SELECT {SHARED} FROM holdings")
    for number, records in (
        (8, [bib(1, title="First name", org="CLU-ETH"), spare(1, 1, "v.1", org="CLU-ETH")]),
        (10, [bib(1, status="d", org="CLU-ETH"), spare(1, 1, status="d", org="CLU-ETH")]),
        (9, [spare(1, 1, "v.1-v.2", org="CLU-ETH")]),
    ):
        load(library, number, *records, source="ema")
    mistake = load(library, 11, spare("withdrawn", 1))
    with library.open() as workspace:
        loading.withdraw(workspace, mistake)
    stage(library, 12, library.file("unchecked.mrc", spare("staged", 1)))


collection = module_library(build)


def as_of(library, number, columns):
    day = f"'{week(number)}'"
    return library.query(
        f"SELECT {columns} FROM holdings_history"
        f" WHERE valid_from <= {day} AND (valid_until IS NULL OR {day} < valid_until)"
    )


def test_holdings_as_of_each_week_are_what_the_warehouse_held_then(collection):
    for number, snapshot in collection.snapshots.items():
        assert snapshot
        assert sorted(as_of(collection, number, SHARED)) == sorted(snapshot), number


def test_holdings_as_of_the_newest_date_are_the_holdings(collection):
    today = collection.query(f"SELECT {WITH_TITLES} FROM holdings")
    assert sorted(as_of(collection, 12, WITH_TITLES)) == sorted(today)


def test_the_current_versions_are_the_live_ones(collection):
    current = "SELECT version_id FROM record_history WHERE is_current AND NOT is_deleted"
    live = "SELECT newest_id FROM live_record WHERE is_live"
    assert sorted(collection.column(current)) == sorted(collection.column(live))


def test_a_records_history_is_in_order_of_date_not_of_arrival(collection):
    rows = collection.query("""
        SELECT valid_from, valid_until, statement, is_deleted FROM record_history
        WHERE source = 'ema' AND kind = 'holdings' ORDER BY valid_from""")
    assert [(str(start), str(end), text, bool(gone)) for start, end, text, gone in rows] == [
        (str(week(8)), str(week(9)), "v.1", False),
        (str(week(9)), str(week(10)), "v.1-v.2", False),
        (str(week(10)), "None", None, True),
    ]


def test_past_holdings_keep_the_title_of_a_bib_deleted_since(collection):
    assert ("ema", "First name") in as_of(collection, 9, "source, title")


def test_loads_that_are_not_accepted_leave_no_history(collection):
    ids = collection.column("SELECT record_id FROM record_history")
    assert not {"withdrawn", "staged"} & set(ids)
