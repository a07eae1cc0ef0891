"""Turn records as read into warehouse rows. No database is touched, so workers can do it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from sharedprint.config import Config
from sharedprint.findings import Finding, Rule
from sharedprint.marc.packing import pack
from sharedprint.marc.reading import Chunk, Entry
from sharedprint.marc.record import Record
from sharedprint.warehouse import facts
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.files import SourceFile
from sharedprint.warehouse.keys import MAX_ID_LENGTH, Kind, record_key
from sharedprint.warehouse.tables import raw, stage

DELETE_UNDATED = Rule(
    "delete-undated", "A record in a file of deletes has no date in 005.", severity="note"
)

_NOT_DIGIT = re.compile(r"[^0-9]")


@dataclass
class Staged:
    """The rows for part of a file, and its tally under the names of `loads.Counts`."""

    rows: Rows = field(default_factory=Rows)
    tally: Counter[str] = field(default_factory=Counter)
    is_truncated: bool = False
    last_position: int = 0


@dataclass(frozen=True)
class FileStager:
    config: Config
    file: SourceFile
    load_id: int
    first_version_id: int

    def stage_chunk(self, chunk: Chunk) -> Staged:
        staged = Staged()
        for entry in chunk.entries():
            staged.tally["read_count"] += 1
            staged.is_truncated |= entry.is_truncated
            staged.last_position = entry.position
            reason = self._admit(entry.record, entry) if entry.record else entry.reason
            if entry.record and not reason:
                self._add_version(staged, entry.record, entry)
            else:
                reason = f"{reason} (in {entry.member})" if entry.member else reason
                self.reject(
                    staged, entry.position, entry.record_id, reason, entry.raw, entry.record
                )
                staged.tally["unreadable_count"] += entry.record is None
        return staged

    def reject(
        self,
        staged: Staged,
        position: int,
        record_id: str,
        reason: str,
        found: bytes,
        record: Record | None = None,
    ) -> None:
        staged.tally["reject_count"] += 1
        staged.rows.add(
            raw.reject,
            **self.place(position),
            record_id=storable(record_id[:MAX_ID_LENGTH]),
            kind=_kind_of(record) if record else "item" if self.file.role == "items" else None,
            reason=storable(reason),
            marc=pack(record) if record else None,
            raw=bytes(found),
        )

    def place(self, position: int) -> dict[str, int]:
        return {
            "version_id": self.first_version_id + position,
            "load_id": self.load_id,
            "file_id": self.file.file_id,
            "position": position,
        }

    def _admit(self, record: Record, entry: Entry) -> str:
        """Give the record its source's default 003; say why it cannot be staged, if it cannot."""
        source = self.config.sources[self.file.source]
        record_id, org_code = record.record_id, record.org_code
        if not record_id:
            return "no 001 field"
        if not org_code:
            # An OAI-PMH delete is a bare header, so it can only mean the source's one code.
            only = len(source.org_codes) == 1 and entry.is_header_only
            org_code = source.default_org_code or (next(iter(source.org_codes)) if only else "")
            if not org_code:
                return f"no 003 field, and source {self.file.source} has no default_org_code"
            record.set_org_code(org_code)
        if max(map(len, [record_id, org_code, *record.bib_ids])) > MAX_ID_LENGTH:
            return f"its 001, 003 or 004 is longer than {MAX_ID_LENGTH} characters"
        if source.institution(org_code) is None:
            return f"003 {org_code} is not a code of source {self.file.source}"
        return ""

    def _add_version(self, staged: Staged, record: Record, entry: Entry) -> None:
        findings = list(entry.findings)
        changed = _NOT_DIGIT.sub("", record.control("005") or "")[:16]
        effective_date = file_date = self.file.file_date
        is_cumulative = self.file.role == "deletes" or self._holds_deletes(entry.member)
        if is_cumulative:
            record.mark_deleted()
            changed, effective_date = self._date_of_delete(changed, findings)
        is_recent = is_cumulative and 0 < (file_date - effective_date).days < 7
        kind = _kind_of(record)
        record_id, org_code = record.record_id, record.org_code
        key = record_key(self.file.source, org_code, kind, record_id)
        place = self.place(entry.position)
        staged.tally["delete_count" if record.is_deleted else f"{kind}_count"] += 1
        staged.rows.add(
            raw.record,
            **place,
            record_key=key,
            source=self.file.source,
            org_code=org_code,
            kind=kind,
            record_id=record_id,
            effective_date=effective_date.isoformat(),
            changed=changed and changed.ljust(16, "0"),
            is_deleted=record.is_deleted,
            is_cumulative=is_cumulative,
            week_date=file_date.isoformat() if is_recent else None,
            marc=pack(record),
        )
        version = facts.Version(place["version_id"], key, self.file.source, record)
        add_facts = facts.add_bib if kind == "bib" else facts.add_holdings
        findings += add_facts(staged.rows, version, self.config)
        if findings:
            add_findings(staged.rows, version.version_id, findings)

    def _holds_deletes(self, member: str) -> bool:
        return bool(member) and self.config.sources[self.file.source].holds_deletes(member)

    def _date_of_delete(self, changed: str, findings: list[Finding]) -> tuple[str, date]:
        """The file is cumulative, so its own date says nothing of when a record was deleted."""
        try:
            return changed, date(int(changed[:4]), int(changed[4:6]), int(changed[6:8]))
        except ValueError:
            message = "The delete has no date in 005, so it dates from the first file to carry it."
            findings.append(DELETE_UNDATED.finding(message, changed))
            return "", self.file.file_date


def _kind_of(record: Record) -> Kind:
    return "holdings" if record.is_holdings else "bib"


def add_findings(rows: Rows, version_id: int, findings: Iterable[Finding]) -> None:
    for ordinal, (code, message, excerpt) in enumerate(dict.fromkeys(findings)):
        rows.add(
            stage.finding,
            version_id=version_id,
            ordinal=ordinal,
            code=code,
            message=storable(message),
            excerpt=storable(excerpt),
        )


def storable(text: str) -> str:
    """Text quoted from damaged input may hold NULs or lone surrogates, which databases refuse."""
    return text.encode(errors="replace").decode().replace("\x00", "\ufffd")
