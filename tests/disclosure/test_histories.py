"""Random histories, played into models of the receivers.

After every step, no live commitment that a receiver had is missing there. Once all is mended,
each receiver has what a fresh home would send. SHAREDPRINT_SEEDS=0-199 plays more histories.
"""

import os
import random
import shutil
from dataclasses import replace
from typing import NamedTuple

import pytest

from sharedprint.config import load_config
from sharedprint.pipeline import delivery, loading
from tests.disclosure.receiver_models import Receivers
from tests.disclosure.weeks import accept
from tests.support.library import Library
from tests.support.records import COMMITMENT, bib, holdings, issn

FIRST, _, LAST = os.environ.get("SHAREDPRINT_SEEDS", "0-1").partition("-")
SEEDS = range(int(FIRST), int(LAST or FIRST) + 1)
STEPS = 12
GUARDED = ("oclc", "papr", "jrnl")
BIB_IDS, HOLDINGS_IDS = range(1, 6), range(11, 18)

SETTINGS = """
[guard]
withdrawals = {{ max_share = 0, min_count = {guard} }}
[rules]
statement-refused = "blocking"
[papr]
cadence = "{cadence}"
[symbols]
CLU = {{ shared_print = false }}
ZASSP = {{ collection_id = "1000001", delete_collection_id = "1000002" }}
CLUSP = {{ {clusp} }}
[[locations]]
match = "sr"
symbol = "ZASSP"
[[locations]]
match = "yr"
symbol = "{yr}"
"""
COLLECTIONS = 'collection_id = "1000003", delete_collection_id = "1000004"'


class Bib(NamedTuple):
    number: int | None
    issn: str | None


class Copy(NamedTuple):
    bib_ids: tuple
    location: str
    length: int = 1
    is_committed: bool = True
    fault: str = ""


def as_record(record_id, value):
    if record_id in BIB_IDS:
        return (
            bib(record_id, oclc=value.number, issn_text=value.issn)
            if value
            else bib(record_id, status="d")
        )
    if value is None:
        return holdings(record_id, [], status="d")
    note = COMMITMENT.replace("$dDecember 31, 2035", "") if value.fault == "no end" else COMMITMENT
    run = f"v.{record_id}01-v.{record_id}{value.length + 1:02}"
    statement = "Ask at the desk" if value.fault == "unreadable" else run
    place = {"location": value.location, "statement": statement}
    return holdings(record_id, value.bib_ids, value.is_committed and note, **place)


class History:
    def __init__(self, library, workspace, seed, **settings):
        self.library, self.workspace, self.random = library, workspace, random.Random(seed)
        self.receivers = Receivers(library.home)
        self.settings, self.loads, self.week, self.rejected = {}, {}, 0, set()
        self.configure(**settings)

    def configure(self, **settings):
        self.settings |= settings
        self.library.configure(SETTINGS.format(**self.settings))
        self.workspace = replace(self.workspace, config=load_config(None, self.library.home))

    def catalogue(self):
        edits = {key: value for load in self.loads.values() for key, value in load.items()}
        return {key: value for key, value in sorted(edits.items()) if value}

    def load(self, edits):
        self.week += 1
        path = self.library.file("week.mrc", *(as_record(*edit) for edit in edits.items()))
        self.loads[accept(self.workspace, path, self.week)] = edits

    def deliver(self):
        for receiver in ("melvyl", *GUARDED):
            delivery.build(self.workspace, receiver)

    def held(self):
        return [each for name in GUARDED for each in delivery.held_batches(self.workspace, name)]

    def new_copy(self):
        bib_ids = self.random.sample(BIB_IDS, self.random.choice([1, 1, 1, 2]))
        return Copy(tuple(bib_ids), self.random.choice(["sr", "yr"]))

    def edited(self, record_id, old):
        choose = self.random.choice
        if record_id in BIB_IDS:
            old = old or Bib(100 + record_id, issn(record_id))
            renumbered = old._replace(number=choose([None, *range(101, 108)]))
            corrected = old._replace(issn=choose([None, issn(record_id), issn(50 + record_id)]))
            return choose([None, renumbered, renumbered, renumbered, corrected, corrected])
        old = old or self.new_copy()
        return choose(
            [
                None,
                self.new_copy(),
                old._replace(bib_ids=self.new_copy().bib_ids),
                old._replace(location=choose(["sr", "yr", "sr", "yr", "typo"])),
                old._replace(length=self.random.randint(1, 9), fault=""),
                old._replace(is_committed=not old.is_committed),
                old._replace(fault=choose(["no end", "unreadable"])),
            ]
        )

    def edit_records(self):
        now = self.catalogue()
        chosen = self.random.sample([*BIB_IDS, *HOLDINGS_IDS], self.random.randint(1, 4))
        self.load({key: self.edited(key, now.get(key)) for key in chosen})
        self.deliver()

    def withdraw_a_load(self):
        if later := list(self.loads)[1:]:
            load_id = self.random.choice(later)
            loading.withdraw(self.workspace, load_id)
            del self.loads[load_id]
            self.deliver()

    def change_the_configuration(self):
        other = {"CLUSP": "ZASSP", "ZASSP": "CLUSP"}[self.settings["yr"]]
        changes = [{"yr": other}, {"clusp": COLLECTIONS}, {"cadence": "monthly"}, {"guard": 2}]
        self.configure(**self.random.choice(changes))
        self.deliver()

    def resend(self):
        delivery.build(self.workspace, self.random.choice(["melvyl", *GUARDED]), resend=True)

    def reject_one(self):
        if held := self.held():
            batch = self.random.choice(held)
            assert delivery.reject(self.workspace, batch.batch.receiver, batch.token)
            self.rejected.add(batch.token)

    def approve_one(self):
        if held := self.held():
            batch = self.random.choice(held)
            self.rejected.discard(batch.token)
            self.approve(batch.batch.receiver, [batch.token])

    def approve_a_receivers(self):
        if held := self.held():
            receiver = self.random.choice(held).batch.receiver
            rejected = self.rejected & {each.token for each in held}
            self.approve(receiver)
            assert rejected <= {each.token for each in self.held()}

    def approve(self, receiver, tokens=None):
        """Whatever goes is just what was shown."""
        shown = {
            r.batch.symbol: files_of(r) for r in delivery.held_batches(self.workspace, receiver)
        }
        for result in delivery.approve(self.workspace, receiver, tokens):
            if result.status != "held" and result.batch.symbol in shown:
                assert files_of(result) == shown[result.batch.symbol]

    def step(self):
        events = {
            self.edit_records: 9,
            self.withdraw_a_load: 1,
            self.change_the_configuration: 2,
            self.resend: 1,
            self.reject_one: 1,
            self.approve_one: 3,
            self.approve_a_receivers: 3,
        }
        [event] = self.random.choices(list(events), list(events.values()))
        self.checked(event)

    def checked(self, event):
        before = self.receivers.commitments()
        event()
        self.receivers.take_new_batches()
        now = self.catalogue()
        live = {key for key in HOLDINGS_IDS if key in now and now[key].is_committed}
        # JRNL can never take a title that has no ISSN, so it does not wait for one.
        keyless = {key for key in BIB_IDS if key in now and now[key].number and not now[key].issn}
        excused = {"jrnl": {key for key in live if keyless.intersection(now[key].bib_ids)}}
        for name, after in self.receivers.commitments().items():
            lost = (before[name] & live) - after - excused.get(name, set())
            assert not lost, f"{name} lost {lost} in {event.__name__}"
        described = {str(b) for key in live for b in now[key].bib_ids if b in now}
        assert described <= self.receivers.melvyl.keys()

    def mend(self):
        now, edits = self.catalogue(), {}
        for key in BIB_IDS:
            old = now.get(key, Bib(None, None))
            edits[key] = Bib(old.number or 100 + key, old.issn or issn(key))
        for key in now.keys() - BIB_IDS:
            edits[key] = now[key]._replace(
                fault="", location=now[key].location.replace("typo", "sr")
            )
        self.configure(clusp=COLLECTIONS, cadence="weekly")
        # Only what was broken is touched, so that nothing is mended by merely being looked at.
        if broken := {key: value for key, value in edits.items() if value != now.get(key)}:
            self.load(broken)
        self.deliver()

    def approve_all(self):
        for name in GUARDED:
            if held := delivery.held_batches(self.workspace, name):
                self.approve(name, [each.token for each in held])


def files_of(result):
    return [path.read_bytes() for path in sorted(result.files) if path.name != "manifest.json"]


def play(installation, fresh_installation, seed):
    settings = {"guard": 1 + seed % 3, "clusp": COLLECTIONS if seed % 2 else ""}
    history = History(*installation, seed, cadence="weekly", yr="CLUSP", **settings)
    bibs = {key: Bib(100 + key, issn(key)) for key in BIB_IDS}
    history.load(bibs | {key: history.new_copy() for key in HOLDINGS_IDS})
    history.checked(history.deliver)
    assert all(history.receivers.commitments()[name] for name in ("papr", "jrnl"))
    for _ in range(STEPS):
        history.step()
    history.checked(history.mend)
    history.checked(history.approve_all)
    assert history.held() == []

    fresh = History(*fresh_installation, seed, **history.settings)
    fresh.load(history.catalogue())
    fresh.checked(fresh.deliver)
    wanted = fresh.receivers.state()
    for name, state in history.receivers.state().items():
        assert state == wanted[name], name


@pytest.fixture(scope="module")
def emptied(tmp_path_factory):
    """Gives a library and its workspace by name, empty each time.

    They stay open, as migrating and compiling the SQL anew would take half of a seed's time.
    """
    installations = {}

    def empty(name):
        if name not in installations:
            library = Library(tmp_path_factory.mktemp(name))
            with library.open() as workspace:
                installations[name] = library, workspace
            shutil.copytree(library.home, library.folder / "empty")
        library, workspace = installations[name]
        workspace.engine.dispose()
        shutil.rmtree(library.home)
        shutil.copytree(library.folder / "empty", library.home)
        return library, workspace

    yield empty
    for _, workspace in installations.values():
        workspace.engine.dispose()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_history_erases_or_strands_a_commitment(emptied, seed):
    play(emptied("history"), emptied("fresh"), seed)


@pytest.mark.parametrize("seed", SEEDS[::13])
def test_nor_does_one_on_postgresql(postgres, tmp_path, emptied, seed):
    library = Library(tmp_path, postgres.new_database())
    with library.open() as workspace:
        play((library, workspace), emptied("fresh"), 1000 + seed)
