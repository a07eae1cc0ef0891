"""What OCLC, PAPR, JRNL and Melvyl would have, judging only by the files in the outbox."""

import csv
import re
from collections import defaultdict

from pymarc import MARCReader

OWN_FILES = ("archive_status", "holdings", "gaps")


def records_in(path):
    return list(MARCReader(path.read_bytes(), force_utf8=True))


def rows_in(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def content(record, but=()):
    return sorted(str(field) for field in record.fields if field.tag not in but)


def holdings_id(lhr):
    return int(lhr["001"].data.partition("-")[0])


def lhr_content(lhr):
    """An 001 gets a suffix only to be unique in its file, so that depends on its batch."""
    return holdings_id(lhr), content(lhr, but=("001",))


class Receivers:
    def __init__(self, home):
        self.outbox = home / "outbox"
        self._taken = set()
        self.oclc = {}  # sets of LHRs, by symbol and number
        self.papr = {}  # extracts, by symbol
        self.jrnl = {}  # rows, by file, ISSN and symbol
        self.melvyl = {}

    def take_new_batches(self):
        for name in ("oclc", "papr", "jrnl", "melvyl"):
            for manifest in sorted(self.outbox.glob(f"manifests/{name}/*")):
                if manifest not in self._taken:
                    self._taken.add(manifest)
                    getattr(self, f"_take_{name}")(manifest.name)

    def commitments(self):
        """The holdings ids that each registry has. JRNL knows record 12 by its volume, v.1201."""
        runs = (row["Description"] for key, row in self.jrnl.items() if key[0] == "holdings")
        return {
            "oclc": {holdings_id(lhr) for lhrs in self.oclc.values() for lhr in lhrs},
            "papr": {holdings_id(lhr) for lhrs in self.papr.values() for lhr in lhrs},
            "jrnl": {int(found) for run in runs for found in re.findall(r"v\.(\d\d)01", run)},
        }

    def state(self):
        """Less what only tells when it was sent, and JRNL's shared records of titles that left."""
        issns = {issn for file, issn, _ in self.jrnl if file == "holdings"}
        return {
            "oclc": {key: sorted(map(lhr_content, lhrs)) for key, lhrs in self.oclc.items()},
            "papr": {
                key: sorted(map(lhr_content, lhrs)) for key, lhrs in self.papr.items() if lhrs
            },
            "jrnl": {key: row for key, row in self.jrnl.items() if key[1] in issns},
            "melvyl": {key: content(bib, but=("005", "998")) for key, bib in self.melvyl.items()},
        }

    def _take_oclc(self, label):
        for path in self.outbox.glob(f"oclc*/{label}/*.mrc"):
            if path.name.startswith("0000000"):
                continue
            sets = defaultdict(list)
            for lhr in records_in(path):
                sets[lhr["852"]["a"], lhr["035"]["a"]].append(lhr)
            for key, lhrs in sets.items():
                if "deletes" in path.name:
                    self.oclc.pop(key, None)
                else:
                    self.oclc[key] = lhrs

    def _take_papr(self, label):
        for path in self.outbox.glob(f"papr/{label}/*.mrc"):
            self.papr[path.name.partition(".")[0]] = records_in(path)

    def _take_jrnl(self, label):
        folder = self.outbox / "jrnl" / label
        for work in rows_in(folder / "worklist.csv"):
            key = (work["Record"], work["ISSN"], work["Location"])
            if work["Action"] == "Remove":
                del self.jrnl[key]
            else:
                assert self.jrnl[key][work["Field"]] == work["Was"]
                self.jrnl[key][work["Field"]] = work["Now"]
        for file in ("bibliographic", *OWN_FILES):
            for row in rows_in(folder / f"{file}.csv"):
                if file in OWN_FILES:
                    del row["OCLC"]  # it only finds the title
                # An upload refuses duplicates.
                self.jrnl.setdefault((file, row["ISSN"], row.get("Holdings Location", "")), row)

    def _take_melvyl(self, label):
        for path in self.outbox.glob(f"melvyl/{label}/*.load.mrc"):
            for bib in records_in(path):
                self.melvyl[bib["901"]["b"]] = bib
                if bib.leader[5] == "d":
                    del self.melvyl[bib["901"]["b"]]
