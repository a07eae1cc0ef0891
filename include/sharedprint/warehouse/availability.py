"""Availability by bib and location: computed from live items, and read back for Primo."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection

from sharedprint.config import Config
from sharedprint.marc.packing import unpack
from sharedprint.marc.record import Record
from sharedprint.primo.availability import Availability, shelving_scheme, summarize
from sharedprint.primo.items import Item
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import Rows, key_pages, key_table, page_rows, run
from sharedprint.warehouse.tables import live

_ITEMS = f"""
SELECT h.bib_key, h.source, h.bib_id, h.location_code, h.is_suppressed AS is_hidden, s.call_number,
  r.org_code, r.marc, {", ".join(f"i.{name}" for name in Item._fields)}
FROM touched CROSS JOIN live_holdings AS h CROSS JOIN live_item AS live CROSS JOIN stage_item AS i
CROSS JOIN stage_holdings AS s CROSS JOIN raw_record AS r
WHERE touched.key BETWEEN :first AND :last AND h.bib_key = touched.key
  AND live.holdings_id = h.holdings_id AND live.source = h.source
  AND i.version_id = live.version_id AND s.version_id = h.version_id AND r.version_id = h.version_id
ORDER BY h.bib_key, h.holdings_key, i.version_id
"""

_BIBS = """
SELECT t.bib_key, t.source, r.marc
FROM exported CROSS JOIN live_title AS t CROSS JOIN raw_record AS r
WHERE exported.key BETWEEN :first AND :last AND t.bib_key = exported.key
  AND r.version_id = t.version_id
"""

_LOCATIONS = f"""
SELECT bib_key, {", ".join(Availability._fields)} FROM availability
WHERE bib_key BETWEEN :first AND :last ORDER BY bib_key, location_code, call_number
"""


def compute_availability(connection: Connection, config: Config) -> None:
    """For the bibs in the scratch table `touched`."""
    if run(connection, "SELECT 1 FROM live_item LIMIT 1").first() is None:
        return
    for page in key_pages(connection, "touched"):
        rows = Rows()
        for bib_key, items in page_rows(connection, _ITEMS, page).items():
            bib = {"bib_key": bib_key, "source": items[0].source, "bib_id": items[0].bib_id}
            for summary in _by_location(items, config):
                rows.add(live.availability, **bib, **summary._asdict())
        rows.insert(connection)


def _by_location(rows: Sequence[Any], config: Config) -> Iterator[Availability]:
    locations = defaultdict(list)
    for row in rows:
        locations[row.location_code].append(row)
    for code, here in locations.items():
        yield summarize(
            [_item(row) for row in here],
            config.primo,
            location_code=code,
            call_number=here[0].call_number or "",
            institution=here[0].org_code,
            call_number_type=shelving_scheme(unpack(here[0].marc)),
        )


def _item(row: Any) -> Item:
    item = Item(*row[-len(Item._fields) :])
    return item._replace(is_suppressed=bool(item.is_suppressed or row.is_hidden))


def live_bibs(
    connection: Connection, source: str | None
) -> Iterator[tuple[str, Record, list[Availability]]]:
    """Each live bib that is not suppressed, with its source and its availability."""
    query = "SELECT bib_key FROM live_title WHERE version_id IS NOT NULL AND NOT is_suppressed"
    if source:
        query += " AND bib_key BETWEEN :first_key AND :last_key"
    with key_table(connection, "exported", [query], **keys.source_range(source or "")):
        for page in key_pages(connection, "exported"):
            bibs = page_rows(connection, _BIBS, page)
            locations = page_rows(connection, _LOCATIONS, page)
            for bib_key in page:
                [(_, its_source, marc)] = bibs[bib_key]
                yield its_source, unpack(marc), [_stored(row) for row in locations.get(bib_key, ())]


def _stored(row: Any) -> Availability:
    stored = Availability(*row[1:])
    flag = stored.is_multi_volume
    return stored._replace(is_multi_volume=None if flag is None else bool(flag))
