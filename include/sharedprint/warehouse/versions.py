"""Turn records as read into the rows that store them. Workers do it, with no database."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import PurePosixPath

from sqlalchemy import Table

from sharedprint.config import Config
from sharedprint.config.model import Source, matches
from sharedprint.findings import Finding, Rule
from sharedprint.marc.formats.mrk import MAYBE_CUT
from sharedprint.marc.layouts import Unfolded, unfold
from sharedprint.marc.packing import pack
from sharedprint.marc.reading import Chunk, Entry
from sharedprint.marc.record import Record
from sharedprint.primo.items import Item, ItemReject, loss
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.keys import MAX_ID_LENGTH, Kind, record_key
from sharedprint.warehouse.source_files import SourceFile
from sharedprint.warehouse.tables import raw, stage

DELETE_UNDATED = Rule(
    "delete-undated", "A record in a file of deletes has no date in 005.", severity="note"
)

_NOT_DIGIT = re.compile(r"[^0-9]")


@dataclass
class FilePart:
    """The rows for part of a file, and its tally under the names of `loads.Counts`.

    Version ids count from 1 in each part, as a worker cannot know how many records came before.
    """

    rows: Rows = field(default_factory=Rows)
    tally: Counter[str] = field(default_factory=Counter)
    is_truncated: bool = False
    # Nothing marks the end of a .mrk record, so there the reader can only suspect it.
    may_be_truncated: bool = False
    last_position: int = 0
    # What stands in 852 $a, with the id of the first version that has it.
    symbols: dict[str, int] = field(default_factory=dict)

    def count(self, outcome: str) -> int:
        """Count one more record, and give it an id."""
        self.tally[f"{outcome}_count"] += 1
        self.tally["read_count"] += 1
        return self.tally["read_count"]


@dataclass(frozen=True)
class FileReader:
    config: Config
    file: SourceFile
    load_id: int

    @cached_property
    def source(self) -> Source:
        return self.config.sources[self.file.source]

    def read_chunk(self, chunk: Chunk) -> FilePart:
        part = FilePart()
        for unfolded in unfold(chunk.entries(), self.source):
            entry = unfolded.entry
            part.is_truncated |= entry.is_truncated
            part.last_position = entry.position
            key = self._add_entry(part, entry)
            if unfolded.is_set:
                self._add_set(part, unfolded, key)
        return part

    def add_item(
        self, part: FilePart, position: int, row: Item | ItemReject, bib_key: str = ""
    ) -> None:
        if isinstance(row, ItemReject):
            self.reject(part, position, row.item_id, f"{row.place}: {row.reason}", "item")
        elif max(len(row.item_id), len(row.holdings_id)) > MAX_ID_LENGTH:
            reason = f"an id is longer than {MAX_ID_LENGTH} characters"
            self.reject(part, position, row.item_id, reason, "item")
        else:
            version_id = part.count("item")
            values = {k: storable(v) if isinstance(v, str) else v for k, v in row._asdict().items()}
            place = self._place(version_id, position)
            part.rows.add(stage.item, **place, **values, source=self.file.source, loss=loss(row))
            if bib_key:
                part.rows.add(raw.set_member, version_id=version_id, bib_key=bib_key)

    def reject(
        self,
        part: FilePart,
        position: int,
        record_id: str,
        reason: str,
        kind: str | None = None,
        entry: Entry | None = None,
    ) -> None:
        part.rows.add(
            raw.reject,
            **self._place(part.count("reject"), position),
            record_id=storable(record_id[:MAX_ID_LENGTH]),
            kind=kind,
            reason=storable(reason),
            marc=pack(entry.record) if entry and entry.record else None,
            raw=bytes(entry.raw) if entry else b"",
        )

    def _place(self, version_id: int, position: int) -> dict[str, int]:
        return {
            "version_id": version_id,
            "load_id": self.load_id,
            "file_id": self.file.file_id,
            "position": position,
        }

    def _add_set(self, part: FilePart, unfolded: Unfolded, bib_key: str) -> None:
        """With no key, the bib was rejected. Then so is its set, and the earlier set stands."""
        position, refusal = unfolded.entry.position, "" if bib_key else "its bib was rejected"
        for entry in unfolded.holdings:
            self._add_entry(part, entry, bib_key, refusal)
        for item in unfolded.items:
            if refusal:
                self.reject(part, position, item.item_id, refusal, "item")
            else:
                self.add_item(part, position, Item(*item), bib_key)

    def _add_entry(self, part: FilePart, entry: Entry, bib_key: str = "", refusal: str = "") -> str:
        """Store a record and give its key, or reject it and give none."""
        record = entry.record
        reason = refusal or (self._admit(record, entry) if record else entry.reason)
        if record and not reason:
            return self._add_version(part, record, entry, bib_key)
        reason = _placed(entry, f"{reason} (in {entry.member})" if entry.member else reason)
        kind = _kind_of(record) if record else "holdings" if entry.row else None
        self.reject(part, entry.position, entry.record_id, reason, kind, entry)
        part.tally["unreadable_count"] += kind is None
        return ""

    def _admit(self, record: Record, entry: Entry) -> str:
        """Give the record its source's default 003; say why it cannot be staged, if it cannot."""
        source = self.source
        record_id, org_code = record.record_id, record.org_code
        if not record_id:
            return "no 001 field"
        if not org_code:
            org_code = self._default_org_code(entry)
            if not org_code:
                return f"no 003 field, and source {self.file.source} has no default_org_code"
            record.set_org_code(org_code)
        if max(map(len, [record_id, org_code, *record.bib_ids])) > MAX_ID_LENGTH:
            return f"its 001, 003 or 004 is longer than {MAX_ID_LENGTH} characters"
        if source.institution(org_code) is None:
            return f"003 {org_code} is not a code of source {self.file.source}"
        return ""

    def _default_org_code(self, entry: Entry) -> str:
        source = self.source
        if source.default_org_code:
            return source.default_org_code
        # An OAI-PMH delete is a bare header, so it can only mean the source's one code.
        if entry.is_header_only and len(source.org_codes) == 1:
            return next(iter(source.org_codes))
        return self.file.source if source.partner else ""

    def _add_version(self, part: FilePart, record: Record, entry: Entry, bib_key: str) -> str:
        findings = list(entry.findings)
        changed = _NOT_DIGIT.sub("", record.control("005") or "")[:16]
        effective_date = self.file.file_date
        is_cumulative = False
        if self.file.role == "deletes" or self._holds_deletes(entry.member):
            record.mark_deleted()
            is_cumulative = self._is_cumulative(entry.member or self.file.name)
        if is_cumulative:
            changed, effective_date = self._date_of_delete(changed, findings)
        kind = _kind_of(record)
        record_id, org_code, is_deleted = record.record_id, record.org_code, record.is_deleted
        key = record_key(self.file.source, org_code, kind, record_id)
        version_id = part.count("delete" if is_deleted else kind)
        part.rows.add(
            raw.record,
            **self._place(version_id, entry.position),
            record_key=key,
            source=self.file.source,
            org_code=org_code,
            kind=kind,
            record_id=record_id,
            effective_date=effective_date.isoformat(),
            changed=changed and changed.ljust(16, "0"),
            is_deleted=is_deleted,
            is_cumulative=is_cumulative,
            week_date=None,
            marc=pack(record),
            same_as=None,
        )
        if bib_key:
            part.rows.add(raw.set_member, version_id=version_id, bib_key=bib_key)
        if kind == "holdings" and not is_deleted:
            for symbol in record.subfields("852", "a"):
                part.symbols.setdefault(symbol, version_id)
        if findings:
            part.may_be_truncated |= any(each.code == MAYBE_CUT.code for each in findings)
            placed = [each._replace(message=_placed(entry, each.message)) for each in findings]
            add_findings(part.rows, raw.finding, version_id, placed)
        return key

    def _holds_deletes(self, member: str) -> bool:
        return bool(member) and self.source.holds_deletes(member)

    def _is_cumulative(self, name: str) -> bool:
        """Other systems send each delete once, with the 005 of the record's last edit."""
        return self.source.layout == "voyager" or matches(PurePosixPath(name).name, ["deleted.*"])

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


def _placed(entry: Entry, sentence: str) -> str:
    return f"{entry.row}: {sentence}" if entry.row else sentence


def add_findings(rows: Rows, table: Table, version_id: int, findings: Iterable[Finding]) -> None:
    for ordinal, (code, message, excerpt) in enumerate(dict.fromkeys(findings)):
        rows.add(
            table,
            version_id=version_id,
            ordinal=ordinal,
            code=code,
            message=storable(message),
            excerpt=storable(excerpt),
        )


def storable(text: str) -> str:
    """Text quoted from damaged input may hold NULs or lone surrogates, which databases refuse."""
    return text.encode(errors="replace").decode().replace("\x00", "\ufffd")
