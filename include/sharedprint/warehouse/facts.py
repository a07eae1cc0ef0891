"""Read a bib or holdings version into the columns that analysts query."""

from datetime import date, timedelta
from functools import lru_cache
from string import ascii_lowercase
from typing import Any, NamedTuple

from sharedprint.config import Config
from sharedprint.findings import Finding, Rule
from sharedprint.holdings import Gap, RecordHoldings, Run, read_holdings
from sharedprint.holdings.fields.actions import is_committed, read_commitment
from sharedprint.holdings.ranges.spans import OPEN, Position, cut_after, cut_before
from sharedprint.holdings.retention import read_policy
from sharedprint.marc.description import describe, title_of
from sharedprint.marc.identifiers import check_issn, issn_of, oclc_number_of
from sharedprint.marc.record import Record
from sharedprint.primo.availability import read_availability
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.keys import MAX_ID_LENGTH, record_key
from sharedprint.warehouse.tables import stage

LOCATION_MISSING = Rule("location-missing", "A holdings record has no location in 852 $b.")

_RENEWAL_NOTICE = timedelta(days=365)
_CALL_NUMBER_CODES = frozenset("khijlm")


class Version(NamedTuple):
    version_id: int
    key: str
    source: str
    record: Record


def add_bib(rows: Rows, version: Version, config: Config) -> list[Finding]:
    bib = version.record
    if bib.is_deleted:
        return []
    rows.add(stage.bib, **_identity(version), **describe(bib)._asdict())
    findings = check_issn(bib)
    if tag := config.sources[version.source].availability_tag:
        locations, doubts = read_availability(bib, tag)
        findings += doubts
        for ordinal, location in enumerate(locations):
            place = {"version_id": version.version_id, "ordinal": ordinal}
            rows.add(stage.availability, **place, **location._asdict())
    return findings


def add_holdings(rows: Rows, version: Version, config: Config) -> list[Finding]:
    record = version.record
    _add_links(rows, version)
    if record.is_deleted:
        return []
    held = read_holdings(record)
    policy = read_policy(record, config.retention)
    location_code, call_number = _shelving(record)
    committed = is_committed(record)
    rows.add(
        stage.holdings,
        **_identity(version),
        location_code=location_code,
        call_number=call_number,
        is_serial=record.leader[6] == "y",
        is_print=_is_print(record),
        is_committed=committed,
        **_extent(held),
        receipt_status=policy.receipt_status,
        general_retention=policy.general_retention,
        specific_retention=policy.specific_retention,
        completeness=policy.completeness,
        lending_policy=policy.lending_policy,
        reproduction_policy=policy.reproduction_policy,
        legacy_retention_code=policy.legacy_code,
        is_permanent=policy.is_permanent,
    )
    _add_spans(rows, version.version_id, held)
    if committed:
        _add_commitment(rows, version, held)
    findings = [*held.findings, *policy.findings, *check_issn(record)]
    if not location_code:
        findings.append(LOCATION_MISSING.finding("Add the location code as 852 $b."))
    return findings


def span_values(span: Run | Gap, text: str) -> dict[str, Any]:
    start, end = span.start, span.end or ()
    return {
        "series": span.series,
        "level": span.level,
        "from_volume": start[0],
        "from_issue": start[1] if len(start) > 1 else None,
        "to_volume": end[0] if end else None,
        "to_issue": end[1] if len(end) > 1 else None,
        "first_year": span.first_year,
        "last_year": span.last_year,
        "text": text,
        "start_key": _sort_key(cut_before(start)),
        "stop_key": _sort_key(cut_after(end) if end else OPEN),
    }


def gap_values(gap: Gap) -> dict[str, Any]:
    return span_values(gap, gap.text) | {
        "origin": gap.origin,
        "needs_review": gap.needs_review,
        "run_level": gap.run_level,
        "caption": gap.caption,
    }


@lru_cache(maxsize=4096)
def _sort_key(position: Position) -> str:
    """Text that sorts as positions do: each number follows a letter for its length."""
    return ".".join(f"{ascii_lowercase[len(digits)]}{digits}" for digits in map(str, position))


def _is_print(record: Record) -> bool:
    """Unless every 007 says microform or electronic, as for such a copy on a print bib."""
    carriers = {value[:1] for value in record.controls("007")}
    return not carriers or not carriers <= {"h", "c"}


def _identity(version: Version) -> dict[str, Any]:
    return {
        "version_id": version.version_id,
        "title": title_of(version.record),
        "issn": issn_of(version.record),
        "oclc_number": oclc_number_of(version.record),
    }


def _add_links(rows: Rows, version: Version) -> None:
    record = version.record
    bibs: list[tuple[str, str | None]] = [
        (record_key(version.source, record.org_code, "bib", bib_id), bib_id)
        for bib_id in record.bib_ids
    ]
    for ordinal, (bib_key, bib_id) in enumerate(bibs or [(version.key, None)]):
        rows.add(
            stage.link,
            version_id=version.version_id,
            ordinal=ordinal,
            bib_key=bib_key,
            bib_id=bib_id,
            holdings_key=version.key,
            holdings_id=record.record_id,
        )


def _shelving(record: Record) -> tuple[str, str | None]:
    """The location code and call number of the first 852."""
    if "852" not in record.tags:
        return "", None
    parts = record.values[record.tags.index("852")].decode().split("\x1f")[1:]
    code = next((part[1:].strip() for part in parts if part[:1] == "b" and part[1:].strip()), "")
    call_number = " ".join([part[1:].strip() for part in parts if part[:1] in _CALL_NUMBER_CODES])
    return code[:MAX_ID_LENGTH], call_number or None


def _extent(held: RecordHoldings) -> dict[str, Any]:
    coverage = held.coverage
    return {
        "statement": held.statement or None,
        "statement_status": held.status,
        "normalized_statement": coverage.display() if coverage else None,
        "first_year": coverage.first_year,
        "last_year": coverage.last_year,
        "is_open": coverage.is_open,
        "volume_count": coverage.volume_count,
        "gap_count": len(held.gaps),
    }


def _add_spans(rows: Rows, version_id: int, held: RecordHoldings) -> None:
    runs = [(True, run) for run in held.committed.runs]
    runs += [(False, run) for run in held.remainder.runs]
    for ordinal, (committed, run) in enumerate(runs):
        rows.add(
            stage.run,
            version_id=version_id,
            ordinal=ordinal,
            is_committed=committed,
            section=run.section,
            **span_values(run, run.text),
        )
    for ordinal, gap in enumerate(held.gaps):
        rows.add(stage.gap, version_id=version_id, ordinal=ordinal, **gap_values(gap))


def _add_commitment(rows: Rows, version: Version, held: RecordHoldings) -> None:
    commitment = read_commitment(version.record)
    until = commitment.retain_until
    renewal = max(until, date.min + _RENEWAL_NOTICE) - _RENEWAL_NOTICE if until else None
    rows.add(
        stage.commitment,
        version_id=version.version_id,
        committed_statement=held.committed.display() or None,
        is_partial=held.is_partial,
        programs="; ".join(commitment.programs) or None,
        commitment_date=_iso(commitment.commitment_date),
        retain_until=_iso(until),
        renewal_date=_iso(renewal),
        is_perpetual=commitment.is_perpetual,
        completeness_review=commitment.completeness_review,
        condition_review=commitment.condition_review,
    )


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None
