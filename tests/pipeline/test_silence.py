from datetime import datetime, timedelta

import pytest
from sqlalchemy import update

from sharedprint.pipeline import doctor, loading
from sharedprint.pipeline.silence import find_silence
from sharedprint.warehouse.database import now
from sharedprint.warehouse.tables import ledger, raw
from tests.support.records import bib, holdings

ONE_SOURCE = '[sources.ucla]\norg_codes = { CLU = "LA" }\n'
WATCHED = f'schedule.watch = "always"\n{ONE_SOURCE}'
ANY = "{ max_share = 0, min_count = 1 }"
LATE = "The week ending 2026-01-12 was not disclosed by 2026-01-13 06:00 UTC: "


def silence(library, moment):
    with library.open() as workspace:
        return find_silence(workspace, datetime.fromisoformat(str(moment)))


def backdate(library, moment):
    with library.connection() as connection:
        connection.execute(update(raw.load).values(decided_at=datetime.fromisoformat(moment)))
        connection.execute(update(ledger.batch).values(built_at=datetime.fromisoformat(moment)))


def test_a_week_with_no_export_is_noticed_at_its_deadline_until_it_comes(library):
    library.configure(WATCHED)
    library.run(1, bib(1), holdings(11, 1))
    assert silence(library, "2026-01-13 05:59") == []
    [sentence] = silence(library, "2026-01-13 06:01")
    assert sentence.startswith(f"{LATE}no export has come from ucla.")
    library.run(2, bib(2))
    assert silence(library, "2026-01-13 06:01") == []


def test_a_week_that_is_held_is_not_disclosed_until_somebody_decides(sqlite_library):
    sqlite_library.configure(WATCHED)
    sqlite_library.run(2)
    [sentence] = silence(sqlite_library, "2026-01-14")
    assert sentence.startswith(f"{LATE}Load 1 (ucla, 2026-01-12) is held.")
    with sqlite_library.open() as workspace:
        loading.withdraw(workspace, 1)
    assert silence(sqlite_library, "2026-01-14") == []


def test_a_week_that_is_loaded_and_never_built_or_uploaded_is_noticed(sqlite_library):
    sqlite_library.configure(f'papr.connection = "papr"\n{WATCHED}[gate]\nrejects = {ANY}')
    sqlite_library.run(1, bib(1))
    sqlite_library.run(2, holdings(11, 1, committed=True), bib(2, org="Other"))
    with sqlite_library.open() as workspace:
        loading.release(workspace, 2)
    backdate(sqlite_library, "2026-01-13 12:00")
    assert silence(sqlite_library, "2026-01-13 12:01") == []
    [sentence] = silence(sqlite_library, "2026-01-14 12:01")
    assert sentence.startswith(f"{LATE}nothing has been built for melvyl, oclc")

    sqlite_library.deliver()
    backdate(sqlite_library, "2026-01-12 07:00")
    [sentence] = silence(sqlite_library, "2026-01-14")
    assert sentence.startswith(f"{LATE}the papr batch 20260112-0001-ZASSP has not been uploaded.")


def test_a_question_is_noticed_after_three_days_though_its_batch_is_built_again(sqlite_library):
    sqlite_library.configure(f"[guard]\nwithdrawals = {ANY}")
    sqlite_library.run(1, bib(1), holdings(11, 1, committed=True))
    sqlite_library.run(2, holdings(11, 1))
    sqlite_library.run(3)
    assert silence(sqlite_library, now() + timedelta(days=2.9)) == []
    backdate(sqlite_library, "2026-01-19 07:00")
    sqlite_library.deliver()
    sentences = silence(sqlite_library, "2026-01-22 07:00")
    assert sentences[0].startswith("Load 3 (ucla, 2026-01-19) has waited for an answer since")
    assert "The oclc batch 20260112-0002-ZASSP has waited" in sentences[1]


@pytest.mark.parametrize(("watch", "is_fetched", "fails"), [
    ("fetched", False, False), ("fetched", True, True), ("never", True, False)
])  # fmt: skip
def test_doctor_expects_weeks_once_files_are_fetched(sqlite_library, watch, is_fetched, fails):
    sqlite_library.configure(f'schedule.watch = "{watch}"\n{ONE_SOURCE}')
    sqlite_library.run(1, bib(1), holdings(11, 1))
    if is_fetched:
        with sqlite_library.connection() as connection:
            connection.execute(raw.sighting.insert().values(source="ucla", remote_stamp="a file"))
    with sqlite_library.open() as workspace:
        faults = [each for each in doctor.examine(workspace, None) if each.level == "mend"]
    assert ["was not disclosed by" in each.sentence for each in faults] == [True] * fails
