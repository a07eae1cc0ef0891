"""Check a file of LHRs from anywhere, record by record."""

import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from sharedprint.config import Config
from sharedprint.findings import Finding, Receiver, Rule, Severity
from sharedprint.holdings import read_holdings
from sharedprint.holdings.fields.actions import is_committed
from sharedprint.holdings.retention import read_policy
from sharedprint.marc.identifiers import issn_of
from sharedprint.marc.layouts import with_layout_findings
from sharedprint.marc.reading import Entry, read_file
from sharedprint.marc.record import Record
from sharedprint.quality.lhr_rules import check_lhr
from sharedprint.quality.lhr_rules.across_records import EarlierRecords, RepeatedTitles
from sharedprint.quality.lhr_rules.commitments import COMMITMENT_MISSING
from sharedprint.quality.lhr_rules.identifiers import OCLC_NUMBER_MISSING
from sharedprint.quality.lhr_rules.registry import BOTH
from sharedprint.quality.lhr_rules.structure import is_bib

UNREADABLE = Rule("lhr-unreadable", "A record in a file of LHRs cannot be read.", "blocking", BOTH)
NO_RECORDS = Rule("lhr-file-empty", "A file of LHRs has no records.", "blocking", BOTH)
EXTRACT_EMPTY = Rule("papr-extract-empty", "An extract for PAPR has no records.")

_OCLC_FILE = re.compile(r"[0-9]{7}\.[A-Za-z0-9]+\..*mrc")
_PAPR_FILE = re.compile(r"(?:[A-Za-z0-9]+\.){2}(?P<kind>archived|analysis|holdings)\.[0-9]{8}.*mrc")


class FileFinding(NamedTuple):
    """`severity` is for the receiver being checked; `blocks` names all that would refuse."""

    position: int | None
    record_id: str
    code: str
    severity: Severity
    blocks: tuple[Receiver, ...]
    message: str
    excerpt: str


def _receiver_named_by(path: Path) -> Receiver | None:
    """Each receiver prescribes the form of its files' names."""
    if _OCLC_FILE.fullmatch(path.name):
        return "oclc"
    return "papr" if _PAPR_FILE.fullmatch(path.name) else None


class Validation:
    """The counts are complete once `findings` has been read to its end."""

    def __init__(self, path: Path, config: Config, today: date, receiver: Receiver | None) -> None:
        self.path = path
        self.receiver = receiver or _receiver_named_by(path)
        self.records = 0
        self.blocked_records = 0
        self.severities: dict[Severity, int] = {"blocking": 0, "warning": 0, "note": 0}
        self._config = config
        self._today = today
        self._earlier = EarlierRecords()
        self._titles = RepeatedTitles()
        papr_name = _PAPR_FILE.fullmatch(path.name)
        self._papr_kind = papr_name["kind"] if papr_name and self.receiver == "papr" else None

    @property
    def is_valid(self) -> bool:
        return not self.severities["blocking"]

    def findings(self) -> Iterator[FileFinding]:
        for entry in with_layout_findings(read_file(self.path)):
            self.records += 1
            found = self._weigh(self._check(entry), entry)
            self.blocked_records += any(each.severity == "blocking" for each in found)
            yield from found
        if not self.records:
            yield from self._weigh([self._emptiness()], None)

    def _emptiness(self) -> Finding:
        if self._papr_kind == "archived":
            return EXTRACT_EMPTY.finding("Send this only if the symbol has no commitments left.")
        return NO_RECORDS.finding("The file has no records.")

    def _check(self, entry: Entry) -> list[Finding]:
        lhr = entry.record
        if lhr is None:
            return [UNREADABLE.finding(f"The record cannot be read: {entry.reason}.", entry.member)]
        findings = [*entry.findings]
        findings += check_lhr(lhr, self._config, self._today, receiver=self.receiver)
        if self._papr_kind in ("analysis", "holdings"):
            findings = [each for each in findings if each.code != COMMITMENT_MISSING.code]
        if is_bib(lhr):
            return findings
        if not lhr.is_deleted:
            findings += read_holdings(lhr).findings
            findings += read_policy(lhr, self._config.retention).findings
        if self.receiver == "papr":
            findings += self._titles.check(lhr)
        return findings + self._earlier.check(lhr, entry.position)

    def _weigh(self, findings: list[Finding], entry: Entry | None) -> list[FileFinding]:
        position, record_id = (entry.position, entry.record_id) if entry else (None, "")
        weighed = []
        for finding in findings:
            severity = finding.severity(self._config.rules)
            blocks = finding.blocked_receivers(self._config.rules)
            if blocks and not self._fails(finding, blocks, entry.record if entry else None):
                severity = "warning"
            if severity != "off":
                self.severities[severity] += 1
                code, message, excerpt = finding
                weighed.append(
                    FileFinding(position, record_id, code, severity, blocks, message, excerpt)
                )
        return weighed

    def _fails(self, finding: Finding, blocks: tuple[Receiver, ...], lhr: Record | None) -> bool:
        if self.receiver:
            return self.receiver in blocks
        # With no receiver known, any refusal counts but this one, if the LHR may be for PAPR.
        if finding.code == OCLC_NUMBER_MISSING.code and finding.code not in self._config.rules:
            return not (lhr and issn_of(lhr) and is_committed(lhr) and not lhr.is_deleted)
        return True
