"""Findings that are made while disclosing. Each lasts until its title is looked at again."""

from collections.abc import Iterable

from sharedprint.findings import Finding
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.tables import out


def add_findings(
    rows: Rows,
    scope: str,
    scope_key: str,
    bib_key: str,
    holdings_key: str | None,
    findings: Iterable[Finding],
) -> None:
    place = {"scope": scope, "scope_key": scope_key, "bib_key": bib_key}
    for finding in dict.fromkeys(findings):
        rows.add(out.finding, **place, holdings_key=holdings_key, **finding._asdict())
