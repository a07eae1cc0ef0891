"""A load's rows for the suites: the views' own rows, while the load is accepted on trial."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import Connection, text

from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run

if TYPE_CHECKING:
    import pandas as pd

# The column of a frame that names each row's record.
RECORD_ID = "record_id"

# A record that a newer load has superseded changes nothing, and has no row in the views.
_RECORDS = """
raw_record AS r CROSS JOIN live_record AS live CROSS JOIN raw_record AS newest CROSS JOIN {joined}
WHERE r.version_id BETWEEN :first AND :last AND r.kind = '{kind}' AND NOT r.is_deleted
  AND live.record_key = r.record_key AND newest.version_id = live.newest_id
  AND newest.effective_date <= r.effective_date
"""


def _of_holdings(view: str) -> str:
    records = _RECORDS.format(joined=f"{view} AS v", kind="holdings")
    return f"""
        SELECT r.record_id {{columns}} FROM {records}
          AND v.holdings_id = r.record_id AND v.holdings_key = r.record_key
        ORDER BY r.version_id"""


_BIBS = f"""
SELECT r.record_id {{columns}} FROM {_RECORDS.format(joined="titles AS v", kind="bib")}
  AND v.bib_key = r.record_key
ORDER BY r.version_id
"""
_TITLES_WITHOUT_BIBS = f"""
SELECT own.record_id {{columns}} FROM (
  SELECT h.bib_key, MIN(COALESCE(h.bib_id, h.holdings_id)) AS record_id
  FROM {_RECORDS.format(joined="live_holdings AS h", kind="holdings")}
    AND h.holdings_id = r.record_id AND h.holdings_key = r.record_key AND h.bib_version_id IS NULL
  GROUP BY h.bib_key) AS own CROSS JOIN titles AS v
WHERE v.bib_key = own.bib_key ORDER BY own.bib_key
"""
_ITEMS = """
SELECT own.item_id {columns} FROM (
  SELECT DISTINCT source, item_id FROM live_item WHERE version_id BETWEEN :first AND :last
  ) AS own CROSS JOIN items AS v
WHERE v.item_id = own.item_id AND v.source = own.source ORDER BY own.item_id
"""


class _View(NamedTuple):
    id_column: str
    queries: list[str]


VIEWS = {
    "titles": _View("bib_id", [_BIBS, _TITLES_WITHOUT_BIBS]),
    "holdings": _View("holdings_id", [_of_holdings("holdings")]),
    "commitments": _View("holdings_id", [_of_holdings("commitments")]),
    "items": _View("item_id", [_ITEMS]),
}


def columns_of(connection: Connection, view: str) -> list[str]:
    with run(connection, f"SELECT * FROM {view} LIMIT 0") as result:
        return list(result.keys())


def staged_frame(
    connection: Connection, load_id: int, view: str, columns: Sequence[str]
) -> "pd.DataFrame":
    """The whole load in one frame, so that shares, uniqueness and averages are the load's own."""
    from sharedprint.warehouse.typed_rows import as_frame, typed_table

    selected = "".join(f", v.{name}" for name in columns)
    queries = (text(query.format(columns=selected)) for query in VIEWS[view].queries)
    streamed = {"yield_per": 5_000}
    rows = (
        row
        for query in queries
        for row in connection.execute(
            query, keys.version_range(load_id), execution_options=streamed
        )
    )
    return as_frame(typed_table([RECORD_ID, *columns], rows))


def title_of_record(connection: Connection, view: str, source: str, record_id: str) -> str:
    query = (
        f"SELECT MIN(title) FROM {view} WHERE {VIEWS[view].id_column} = :id AND source = :source"
    )
    return run(connection, query, id=record_id, source=source).scalar() or ""
