"""Random weeks, played into a model of OCLC that replaces whole sets."""

import tempfile
from collections import defaultdict
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from sharedprint.pipeline import archive, delivery, loading
from tests.support.library import Library, read_records, week
from tests.support.records import bib, holdings

UNREADABLE = "Ask at the desk"
SYMBOLS = {"sr": "ZASSP", "yr": "CLUSP"}

bib_ids = st.integers(1, 3)
numbers = st.sampled_from([71, 71, 72, 73, None])
copies = st.fixed_dictionaries(
    {
        "bib_ids": st.lists(bib_ids, min_size=1, max_size=2, unique=True),
        "location": st.sampled_from(list(SYMBOLS)),
        "statement": st.sampled_from(["v.1", "v.1-2", "v.1-3", "v.1-4", UNREADABLE]),
        "committed": st.sampled_from([True, True, True, False]),
    }
)


class Oclc(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.library = Library(Path(self.folder.name))
        self.library.configure('[rules]\nstatement-refused = "blocking"')
        self.week = 0
        self.numbers = {1: 71, 2: 72, 3: 73}
        self.copies = {}
        self.exported = [bib(bib_id, oclc=number) for bib_id, number in self.numbers.items()]
        self.oclc = {}

    def teardown(self):
        self.folder.cleanup()

    @rule(
        edits=st.dictionaries(st.integers(10, 14), st.none() | copies | copies, max_size=4),
        renumberings=st.dictionaries(bib_ids, numbers, max_size=1),
        is_delivered=st.sampled_from([True, True, False]),
    )
    def play_a_week(self, edits, renumberings, is_delivered):
        self.numbers |= renumberings
        self.exported += [bib(bib_id, oclc=number) for bib_id, number in renumberings.items()]
        for holdings_id, copy in edits.items():
            self.copies[holdings_id] = copy
            self.exported.append(holdings(holdings_id, **(copy or {"bib_ids": [], "status": "d"})))
        self.week += 1
        path = self.library.file("week.mrc", *self.exported)
        self.exported = []
        with self.library.open() as workspace:
            place = {"name": path.name, "file_date": week(self.week), "is_dated": False}
            file_id = archive.archive_file(workspace, "ucla", path, role="changes", **place)
            loading.release(workspace, loading.stage(workspace, [file_id]))
            if is_delivered:
                delivery.build(workspace, "oclc", force=True)
                self.check_delivery()

    def check_delivery(self):
        before = dict(self.oclc)
        for title in self.sets_in("oclc-deletes"):
            del self.oclc[title]
        sent = self.sets_in("oclc")
        self.oclc |= sent
        wanted, blocked = self.commitments(before)
        assert not blocked & sent.keys()
        assert self.oclc == {
            title: lhrs for title, lhrs in wanted.items() if title not in blocked
        } | {title: before[title] for title in blocked & before.keys()}

    def sets_in(self, outbox):
        sets = {}
        for path in self.library.new_files(outbox):
            in_file = defaultdict(set)
            for lhr in read_records(path):
                title = lhr.subfields("852", "a")[0], int(lhr.subfields("035", "a")[0][7:])
                in_file[title].add((int(lhr.record_id[:2]), lhr.subfields("866", "a")[0]))
            assert not in_file.keys() & sets.keys(), "a title was split across files"
            sets |= in_file
        return sets

    def commitments(self, before):
        wanted, blocked = defaultdict(set), set()
        for holdings_id, copy in self.copies.items():
            if not (copy and copy["committed"]):
                continue
            own_numbers = {self.numbers[bib_id] for bib_id in copy["bib_ids"]}
            for number in own_numbers - {None}:
                title = SYMBOLS[copy["location"]], number
                wanted[title].add((holdings_id, copy["statement"]))
                if copy["statement"] == UNREADABLE:
                    blocked.add(title)
            if None in own_numbers:
                # With its number gone, it may well still be the title that OCLC has it under.
                had = [title for title, lhrs in before.items() if holdings_id in dict(lhrs)]
                if own_numbers - {None} <= {number for _, number in had}:
                    blocked.update(title for title in had if title[1] not in own_numbers)
        return wanted, blocked


TestOclc = Oclc.TestCase
TestOclc.settings = settings(max_examples=12, stateful_step_count=10)
