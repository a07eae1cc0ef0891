"""Say in JRNL's terms what a title's commitments at one symbol come to."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, TypedDict

from sharedprint.collection import Collection, Shelf, promised_run
from sharedprint.config.model import Jrnl
from sharedprint.disclosure.live_copies import LiveCopy
from sharedprint.findings import Receiver
from sharedprint.holdings import Coverage
from sharedprint.holdings.fields.actions import PERMANENT
from sharedprint.marc.description import describe, title_of
from sharedprint.marc.record import Record

# By holdings 008/20, the lending policy.
_CIRCULATION = {"a": "Circulating", "b": "Non-Circulating", "c": "Circulating"}


class CommittedCopy(NamedTuple):
    copy: LiveCopy
    record: Record
    bib: Record | None
    shelf: Shelf
    blocked: frozenset[Receiver]


class Summary(TypedDict):
    # By the names in [jrnl.columns].
    values: dict[str, str]
    # Each commitment's bib key and holdings key.
    copies: list[tuple[str, str]]
    has_gaps_in_doubt: bool
    # Of titles that share an ISSN, JRNL gets the longest run.
    volume_count: int


def summarize(parts: Sequence[CommittedCopy], settings: Jrnl) -> Summary:
    """A value that the records do not support is left empty."""
    described = next((part.bib for part in parts if part.bib), parts[0].record)
    description = describe(described)
    collection = Collection([part.shelf for part in parts])
    run = promised_run(collection, settings.publish_gaps_in_doubt)
    titles = (title_of(record) for record in [described, *(part.record for part in parts)])
    values = {
        "title": next(filter(None, titles), ""),
        "publisher": description.publisher or "",
        "lccn": description.lccn or "",
        "publication_dates": description.publication_dates or "",
        "programs": "; ".join(run.programs),
        "archive_status": "Committed to retain",
        "commitment_date": str(run.commitment_date or ""),
        "retain_until": PERMANENT if run.is_perpetual else str(run.retain_until or ""),
        "description": run.description,
        "gaps": run.gaps,
        "confirmation_type": run.confirmation_type,
        "complete_run": run.complete_run,
        "publicly_accessible": settings.publicly_accessible,
        "circulation_status": settings.circulation_status or _circulation(parts),
        "document_delivery": settings.document_delivery,
    }
    return {
        "values": values,
        "copies": [(part.copy.bib_key, part.copy.holdings_key) for part in parts],
        "has_gaps_in_doubt": run.has_gaps_in_doubt,
        "volume_count": _volume_count(collection.promised),
    }


def _volume_count(promised: Coverage) -> int:
    """An open run is taken to add a volume a year."""
    this_year = date.today().year
    return promised.volume_count or this_year - (promised.first_year or this_year)


def _circulation(parts: Sequence[CommittedCopy]) -> str:
    statuses = {_CIRCULATION.get((part.record.control("008") or "")[20:21], "") for part in parts}
    return statuses.pop() if len(statuses) == 1 else ""
