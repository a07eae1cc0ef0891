"""Our print copies of a title, with what is really on the shelf and any reason to doubt it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection

from sharedprint.holdings import Coverage, RecordHoldings, parse_statement, read_holdings
from sharedprint.holdings.fields import rules
from sharedprint.marc.packing import unpack
from sharedprint.warehouse.bulk import run

# These leave what is held certain, or no more than the record shows.
_HARMLESS = frozenset(
    rule.code
    for rule in (
        rules.CAPTIONS_UNMATCHED,
        rules.NOTE_OUTSIDE,
        rules.REVIEW_DISAGREES,
        rules.MATERIALS_NOT_HELD,
    )
)
_NO_LONGER_RECEIVED = ("not currently received", "received and complete or ceased")

# Each number also leads to the copies that share the other, or the bib.
_COPIES = """
WITH named AS (SELECT * FROM live_holdings WHERE issn = :issn OR oclc_number = :oclc_number),
related AS (
  SELECT h.* FROM named CROSS JOIN live_holdings AS h WHERE h.bib_key = named.bib_key
  UNION SELECT h.* FROM named CROSS JOIN live_holdings AS h WHERE h.title_key = named.title_key
  UNION SELECT h.* FROM named CROSS JOIN live_holdings AS h WHERE h.issn = named.issn)
SELECT h.source, h.holdings_id, h.location_code, h.issn, h.oclc_number, h.ordinal, h.is_committed,
  h.is_suppressed, t.title, s.is_permanent, s.receipt_status, r.marc,
  c.retain_until < CURRENT_DATE AS is_expired
FROM related AS h CROSS JOIN stage_holdings AS s CROSS JOIN raw_record AS r
LEFT JOIN stage_commitment AS c ON c.version_id = h.version_id
LEFT JOIN stage_bib AS b ON b.version_id = h.bib_version_id
LEFT JOIN live_title AS t ON t.bib_key = h.bib_key
WHERE s.version_id = h.version_id AND r.version_id = h.version_id
  AND s.is_print AND b.is_print IS NOT FALSE
ORDER BY h.is_committed DESC, h.holdings_key, h.ordinal
"""

_LOSSES = """
SELECT DISTINCT i.item_id, i.loss, g.text
FROM live_item AS live JOIN stage_item AS i ON i.version_id = live.version_id
LEFT JOIN stage_gap AS g ON g.version_id = live.version_id
WHERE live.holdings_id = :holdings_id AND live.source = :source AND i.loss IS NOT NULL
ORDER BY i.item_id, i.loss, g.text
"""


class Loss(NamedTuple):
    note: str
    volumes: Coverage


class Copy(NamedTuple):
    """`committed` and `uncommitted` lack what is lost. `promised` is the commitment as stated."""

    name: str
    title: str | None
    issn: str | None
    oclc_number: str | None
    is_committed: bool
    promised: Coverage
    committed: Coverage
    uncommitted: Coverage
    losses: list[Loss]
    doubt: str | None
    # Set when the doubt may concern volumes that the copy does not seem to have.
    is_unread: bool


def find_copies(connection: Connection, issn: str | None, oclc_number: str | None) -> list[Copy]:
    rows = run(connection, _COPIES, issn=issn, oclc_number=oclc_number).all()
    return [_copy(connection, row) for row in rows]


def _copy(connection: Connection, row: Any) -> Copy:
    held = read_holdings(unpack(row.marc))
    committed, uncommitted = held.committed, held.remainder
    losses = list(_losses(connection, row))
    unplaced = []
    for loss in losses:
        if loss.volumes and loss.volumes.is_comparable(held.coverage):
            committed, uncommitted = committed - loss.volumes, uncommitted - loss.volumes
        else:
            unplaced.append(loss)
    return Copy(
        name=f"{row.source} holdings {row.holdings_id} at {row.location_code or 'no location'}",
        title=row.title,
        issn=row.issn,
        oclc_number=row.oclc_number,
        is_committed=bool(row.is_committed),
        promised=held.committed,
        committed=committed,
        uncommitted=uncommitted,
        losses=[loss for loss in losses if loss not in unplaced],
        doubt=next(_doubts(row, held, unplaced), None),
        is_unread=not (held.committed if row.is_committed else held.coverage)
        or held.status in ("warned", "refused"),
    )


def _losses(connection: Connection, row: Any) -> Iterator[Loss]:
    items = run(connection, _LOSSES, holdings_id=row.holdings_id, source=row.source)
    for item_id, loss, text in items:
        label = f" ({text})" if text else ""
        yield Loss(f"item {item_id}{label} is {loss}", parse_statement(text or "").coverage)


def _doubts(row: Any, held: RecordHoldings, unplaced: Sequence[Loss]) -> Iterator[str]:
    if not held.coverage:
        yield "it has no statement that can be read"
    for finding in held.findings:
        if finding.code not in _HARMLESS:
            yield f'"{finding.excerpt}" was read with a doubt ({finding.code})'
    if held.status == "warned":
        yield "it was read with a doubt"
    for loss in unplaced:
        yield f"{loss.note}, and its place in the run is unknown"
    if row.is_expired:
        yield "its commitment has expired"
    if row.is_permanent is not None and not row.is_permanent:
        yield "its retention policy is not permanent"
    if row.is_suppressed:
        yield "it is suppressed"
    if row.ordinal:
        yield "it is bound with another title, which its statement may mean"
    if held.coverage.is_open and row.receipt_status in _NO_LONGER_RECEIVED:
        yield "its run is open, but it is no longer received"
