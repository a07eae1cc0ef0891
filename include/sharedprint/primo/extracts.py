"""The live bibs of Primo extracts with their availability, read with no warehouse."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from sharedprint.config import Config
from sharedprint.marc.reading import Entry, read_file
from sharedprint.marc.record import Record
from sharedprint.primo.availability import Availability, read_availability

USUAL_TAG = "949"


@dataclass
class Extracts:
    """Every record is either given or counted in `skipped`. `tell` hears of rejects and doubts."""

    config: Config
    source: str | None
    tell: Callable[[str], None]
    skipped: Counter[str] = field(default_factory=Counter)
    _sources_by_org_code: dict[str, str] = field(default_factory=dict)

    def bibs(self, paths: list[Path]) -> Iterator[tuple[str, Record, list[Availability]]]:
        for path in paths:
            for entry in read_file(path):
                record_id = f" ({entry.record_id})" if entry.record_id else ""
                place = f"{path / entry.member}, record {entry.position}{record_id}"
                if bib := self._live_bib(entry, place):
                    source = self.source or self._source_of(bib.org_code)
                    tag = self.config.sources[source].availability_tag or USUAL_TAG
                    availability, findings = read_availability(bib, tag)
                    for finding in findings:
                        self.tell(f"{place}: {finding.code}: {finding.message}")
                    yield source, bib, availability

    def _live_bib(self, entry: Entry, place: str) -> Record | None:
        record = entry.record
        if record is None or not record.record_id:
            self.tell(f"{place}: rejected: {entry.reason or 'it has no 001'}.")
            self.skipped["rejected"] += 1
        elif record.is_deleted:
            self.skipped["deleted"] += 1
        elif record.is_holdings:
            self.skipped["holdings"] += 1
        else:
            return record
        return None

    def _source_of(self, org_code: str) -> str:
        if org_code not in self._sources_by_org_code:
            sources = self.config.sources
            senders = [
                name
                for name, source in sources.items()
                if source.institution(org_code or source.default_org_code)
            ]
            chosen = self._sources_by_org_code[org_code] = (senders or list(sources))[0]
            if len(senders) != 1 and len(sources) > 1:
                which = f"the 003 {org_code}" if org_code else "no 003"
                self.tell(f"Bibs with {which} are taken to be from {chosen}; see --source.")
        return self._sources_by_org_code[org_code]
