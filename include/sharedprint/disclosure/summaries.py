"""Say in JRNL's terms what a title's commitments at one symbol come to."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

from sharedprint.config.model import Jrnl
from sharedprint.disclosure.titles import Copy
from sharedprint.findings import Receiver
from sharedprint.holdings import RecordHoldings, TitleHoldings
from sharedprint.holdings.fields.actions import (
    PERMANENT,
    Commitment,
    committed_parts,
    read_commitment,
)
from sharedprint.marc.description import Description, describe, title_of
from sharedprint.marc.record import Record

# By holdings 008/20, the lending policy.
_CIRCULATION = {"a": "Circulating", "b": "Non-Circulating", "c": "Circulating"}


class Part(NamedTuple):
    copy: Copy
    record: Record
    bib: Record | None
    held: RecordHoldings
    blocked: frozenset[Receiver]


class Summary(TypedDict):
    # By the names in [jrnl.columns].
    values: dict[str, str]
    # Each commitment's bib key and holdings key.
    copies: list[tuple[str, str]]
    has_gaps_in_doubt: bool


def summarize(parts: Sequence[Part], together: TitleHoldings, settings: Jrnl) -> Summary:
    """A value that the records do not support is left empty."""
    described = next((part.bib for part in parts if part.bib), parts[0].record)
    description = describe(described)
    commitments = [read_commitment(part.record) for part in parts]
    gaps = [gap for gap in together.gaps if settings.publish_gaps_in_doubt or not gap.needs_review]
    is_reviewed = all(commitment.completeness_review for commitment in commitments)
    titles = (title_of(record) for record in [described, *(part.record for part in parts)])
    values = {
        "title": next(filter(None, titles), ""),
        "publisher": description.publisher or "",
        "lccn": description.lccn or "",
        "publication_dates": description.publication_dates or "",
        **_archive_status(commitments),
        "description": _description(parts, together),
        "gaps": ", ".join(gap.dated_text for gap in gaps),
        "confirmation_type": "Physical" if is_reviewed else "Bibliographic",
        "complete_run": _complete_run(together, description if parts[0].bib else None, bool(gaps)),
        "publicly_accessible": settings.publicly_accessible,
        "circulation_status": settings.circulation_status or _circulation(parts),
        "document_delivery": settings.document_delivery,
    }
    copies = [(part.copy.bib_key, part.copy.holdings_key) for part in parts]
    return {"values": values, "copies": copies, "has_gaps_in_doubt": len(gaps) < len(together.gaps)}


def _archive_status(commitments: Sequence[Commitment]) -> dict[str, str]:
    """The whole run is promised only until its first part expires."""
    starts = [each.commitment_date for each in commitments if each.commitment_date]
    ends = [each.retain_until for each in commitments if each.retain_until]
    is_perpetual = all(each.is_perpetual for each in commitments)
    return {
        "programs": "; ".join(dict.fromkeys(p for each in commitments for p in each.programs)),
        "archive_status": "Committed to retain",
        "commitment_date": str(min(starts)) if starts else "",
        "retain_until": str(min(ends)) if ends else PERMANENT if is_perpetual else "",
    }


def _description(parts: Sequence[Part], together: TitleHoldings) -> str:
    """Our reading only when it is sure; else the cataloguer's own words."""
    is_sure = together.status == "clean" and not any(p.held.is_division_in_doubt for p in parts)
    if is_sure and together.coverage:
        return together.coverage.display()
    texts = (committed_parts(part.record) or part.held.statement for part in parts)
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _complete_run(together: TitleHoldings, bib: Description | None, has_gaps: bool) -> str:
    """Yes only for an unbroken run from the publication's first year to its last, or to date."""
    if has_gaps:
        return "No"
    held = together.coverage
    if together.status != "clean" or not (bib and bib.first_year and held.first_year):
        return ""
    # A volume's date and the date of publication often differ by a year.
    if held.first_year > bib.first_year + 1:
        return "No"
    if held.is_open:
        return "Yes"
    if not (bib.last_year and held.last_year):
        return ""
    return "Yes" if held.last_year >= bib.last_year else "No"


def _circulation(parts: Sequence[Part]) -> str:
    statuses = {_CIRCULATION.get((part.record.control("008") or "")[20:21], "") for part in parts}
    return statuses.pop() if len(statuses) == 1 else ""
