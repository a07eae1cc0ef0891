"""Read a bib or holdings version into the columns that analysts query."""

from datetime import date
from typing import Any, NamedTuple

from sharedprint.collection import Copy, read_shelf
from sharedprint.config import Config
from sharedprint.findings import Finding, Rule
from sharedprint.holdings import Gap, RecordHoldings, Run
from sharedprint.holdings.fields.misspelt_commitments import check_spelling
from sharedprint.marc.description import describe, original_title_of, title_of
from sharedprint.marc.identifiers import (
    Identifier,
    bound_with_ids,
    check_identifiers,
    check_issn,
    identifiers_of,
)
from sharedprint.marc.layouts import is_marked_suppressed
from sharedprint.marc.record import Record
from sharedprint.primo.availability import read_availability
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.keys import MAX_ID_LENGTH, record_key
from sharedprint.warehouse.promise_rows import add_promises, add_reviews
from sharedprint.warehouse.tables import stage

LOCATION_MISSING = Rule("location-missing", "A holdings record has no location in 852 $b.")

_CALL_NUMBER_CODES = frozenset("khijlm")
# Leader/07 of an article or chapter, whose 773 names the whole that it was published in.
_COMPONENT_PARTS = "abd"


class Version(NamedTuple):
    version_id: int
    key: str
    source: str
    record: Record

    def key_of_bib(self, bib_id: str) -> str:
        return record_key(self.source, self.record.org_code, "bib", bib_id)


def add_bib(rows: Rows, version: Version, config: Config) -> list[Finding]:
    bib = version.record
    if bib.is_deleted:
        return []
    identifiers = _add_identifiers(rows, version)
    rows.add(
        stage.bib,
        **_identity(version, identifiers, config),
        **describe(bib)._asdict(),
        original_title=original_title_of(bib),
    )
    _add_bib_bindings(rows, version)
    findings = [*check_issn(bib), *check_identifiers(identifiers)]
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
    source = config.sources[version.source]
    location_code, call_number = _shelving(record)
    copy = Copy(
        version.key,
        "",
        record,
        location_code=location_code,
        semicolon_is_gap=source.semicolon_is_gap,
    )
    shelf = read_shelf(copy, config, date.today())
    held, policy = shelf.held, shelf.policy
    rows.add(
        stage.holdings,
        **_identity(version, _add_identifiers(rows, version), config),
        location_code=location_code,
        call_number=call_number,
        is_serial=record.leader[6] == "y",
        is_print=shelf.is_print,
        is_committed=shelf.is_committed,
        is_in_doubt=bool(shelf.doubts),
        owner_symbol=_owner_symbol(record) if source.partner else None,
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
    if shelf.is_committed:
        add_promises(rows, version.version_id, shelf, config)
    if "583" in record.tags:
        add_reviews(rows, version.version_id, shelf)
    findings = [*held.findings, *policy.findings, *check_issn(record)]
    findings += check_spelling(record, config.programs.names)
    if not location_code:
        findings.append(LOCATION_MISSING.finding("Add the location code as 852 $b."))
    return findings


def span_values(span: Run | Gap) -> dict[str, Any]:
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
        "text": span.text,
    }


def gap_values(gap: Gap) -> dict[str, Any]:
    return span_values(gap) | {"origin": gap.origin, "needs_review": gap.needs_review}


def _identity(version: Version, identifiers: list[Identifier], config: Config) -> dict[str, Any]:
    current = {scheme: value for scheme, value, role in identifiers if role == "current"}
    return {
        "version_id": version.version_id,
        "title": title_of(version.record),
        "issn": current.get("issn"),
        "oclc_number": current.get("oclc"),
        "is_suppressed": is_marked_suppressed(version.record, config.sources[version.source]),
    }


def _add_identifiers(rows: Rows, version: Version) -> list[Identifier]:
    identifiers = identifiers_of(version.record)
    for scheme, value, role in identifiers:
        rows.add(
            stage.identifier, version_id=version.version_id, scheme=scheme, value=value, role=role
        )
    return identifiers


def _add_links(rows: Rows, version: Version) -> None:
    record = version.record
    bibs: list[tuple[str, str | None]] = [(version.key_of_bib(id_), id_) for id_ in record.bib_ids]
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
    if bibs and "014" in record.tags:
        guests = map(version.key_of_bib, bound_with_ids(record, "014"))
        _add_bindings(rows, version, {(bibs[0][0], guest) for guest in guests}, version.key)


def _add_bib_bindings(rows: Rows, version: Version) -> None:
    bib, pairs = version.record, set()
    if "774" in bib.tags:
        pairs |= {(version.key, version.key_of_bib(id_)) for id_ in bound_with_ids(bib, "774")}
    if "773" in bib.tags and bib.leader[7] not in _COMPONENT_PARTS:
        pairs |= {(version.key_of_bib(id_), version.key) for id_ in bound_with_ids(bib, "773")}
    _add_bindings(rows, version, pairs, None)


def _add_bindings(
    rows: Rows, version: Version, pairs: set[tuple[str, str]], holdings_key: str | None
) -> None:
    for host_key, guest_key in pairs:
        # An id too long for any bib to have would not fit in an index either.
        if host_key != guest_key and max(len(host_key), len(guest_key)) < 3 * MAX_ID_LENGTH:
            rows.add(
                stage.binding,
                version_id=version.version_id,
                host_key=host_key,
                guest_key=guest_key,
                record_key=version.key,
                holdings_key=holdings_key,
            )


def _owner_symbol(record: Record) -> str | None:
    symbols = (text.strip().upper()[:MAX_ID_LENGTH] for text in record.subfields("852", "a"))
    return next(filter(None, symbols), None)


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
            **span_values(run),
        )
    for ordinal, gap in enumerate(held.gaps):
        rows.add(stage.gap, version_id=version_id, ordinal=ordinal, **gap_values(gap))
