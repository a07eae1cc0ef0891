"""A load's rows for the suites: the views' own rows, while the load is accepted on trial."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import run
from sharedprint.warehouse.database import is_postgresql

# The column of a frame that names each row's record.
RECORD_ID = "record_id"

# A record that a newer load has superseded changes nothing, and has no row in the views.
_RECORDS = """
raw_record AS r CROSS JOIN live_record AS live CROSS JOIN raw_record AS newest {joined}
WHERE r.version_id BETWEEN :first AND :last AND r.kind = '{kind}' AND NOT r.is_deleted
  AND live.record_key = r.record_key AND newest.version_id = live.newest_id
  AND newest.effective_date <= r.effective_date
"""


class _Query(NamedTuple):
    """`own` selects the load's records, each with its `record_id` and its `place` in the frame."""

    own: str
    # The SQL condition that matches one record to its rows `v` in the view.
    link: str

    def without_repeats(self) -> "_Query":
        if self not in (_BIBS, _HOLDINGS):
            return self
        firsts = f"""SELECT record_id, record_key, MIN(place) AS place FROM ({self.own}) AS sent
            GROUP BY record_id, record_key"""
        return self._replace(own=firsts)


_BIBS = _Query(
    f"""SELECT r.record_id, r.record_key, r.version_id AS place
        FROM {_RECORDS.format(joined="", kind="bib")}""",
    "v.bib_key = own.record_key",
)
_TITLES_WITHOUT_BIBS = _Query(
    f"""SELECT h.bib_key AS place, MIN(COALESCE(h.bib_id, h.holdings_id)) AS record_id
        FROM {_RECORDS.format(joined="CROSS JOIN live_holdings AS h", kind="holdings")}
          AND h.holdings_id = r.record_id AND h.holdings_key = r.record_key
          AND h.bib_version_id IS NULL
        GROUP BY h.bib_key""",
    "v.bib_key = own.place",
)
_HOLDINGS = _Query(
    f"""SELECT r.record_id, r.record_key, r.version_id AS place
        FROM {_RECORDS.format(joined="", kind="holdings")}""",
    "v.holdings_id = own.record_id AND v.holdings_key = own.record_key",
)
_ITEMS = _Query(
    """SELECT DISTINCT source, item_id AS record_id, item_id AS place FROM live_item
       WHERE version_id BETWEEN :first AND :last""",
    "v.item_id = own.record_id AND v.source = own.source",
)


class _View(NamedTuple):
    id_column: str
    queries: list[_Query]


VIEWS = {
    "titles": _View("bib_id", [_BIBS, _TITLES_WITHOUT_BIBS]),
    "holdings": _View("holdings_id", [_HOLDINGS]),
    "commitments": _View("holdings_id", [_HOLDINGS]),
    "items": _View("item_id", [_ITEMS]),
}


def columns_of(connection: Connection, view: str) -> list[str]:
    with run(connection, f"SELECT * FROM {view} LIMIT 0") as result:
        return list(result.keys())


def staged_pages(
    connection: Connection, load_id: int, view: str, columns: Sequence[str], *, repeats: bool
) -> Iterator[list[tuple[Any, ...]]]:
    """Each row has its record's id, and then the columns.

    With `repeats`, a record that the load has twice gets two rows.
    """
    for query in VIEWS[view].queries:
        sql = _sql(connection, query if repeats else query.without_repeats(), view, columns)
        streamed = text(sql).execution_options(yield_per=5_000)
        with connection.execute(streamed, keys.version_range(load_id)) as result:
            yield from (list(map(tuple, page)) for page in result.partitions())


def _sql(connection: Connection, query: _Query, view: str, columns: Sequence[str]) -> str:
    rows = f"{view} AS v WHERE {query.link}"
    if is_postgresql(connection):
        # Without this fence, PostgreSQL reads the whole view again for every record.
        rows = f"LATERAL (SELECT * FROM {rows} OFFSET 0) AS v"
    selected = "".join(f", v.{name}" for name in columns)
    return (
        f"SELECT own.record_id {selected} FROM ({query.own}) AS own CROSS JOIN {rows}"
        " ORDER BY own.place"
    )


def title_of_record(connection: Connection, view: str, source: str, record_id: str) -> str:
    query = (
        f"SELECT MIN(title) FROM {view} WHERE {VIEWS[view].id_column} = :id AND source = :source"
    )
    return run(connection, query, id=record_id, source=source).scalar() or ""
