"""Stage items, and choose the current rows of each. Like records, item files are changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection

from sharedprint.holdings import Coverage, parse_statement
from sharedprint.primo.items import Item, ItemReject, check_item, loss, read_items
from sharedprint.warehouse import keys
from sharedprint.warehouse.bulk import Rows, analyze, key_table, run
from sharedprint.warehouse.facts import gap_values
from sharedprint.warehouse.loads import Load
from sharedprint.warehouse.tables import stage
from sharedprint.warehouse.versions import FileStager, Staged, add_findings, storable

_ROWS_PER_PART = 5_000

BIBS_OF_TOUCHED_ITEMS = """
SELECT h.bib_key FROM item_holdings CROSS JOIN live_holdings AS h
WHERE h.holdings_id = item_holdings.key
"""

_HOLDINGS_OF_ITEMS = """
SELECT i.holdings_id FROM affected_item CROSS JOIN stage_item AS i
WHERE i.item_id = affected_item.key AND i.source = :source
"""

# An item's rows are all those in the newest accepted file that has it. A later full load that
# brings items deletes those that it leaves out.
_INSERT_NEWEST = """
INSERT INTO live_item (version_id, source, item_id, holdings_id)
SELECT i.version_id, i.source, i.item_id, i.holdings_id
FROM affected_item CROSS JOIN stage_item AS i
WHERE i.item_id = affected_item.key AND i.source = :source
  AND (i.load_id, i.file_id) = (
    SELECT other.load_id, other.file_id
    FROM stage_item AS other CROSS JOIN raw_load AS l CROSS JOIN raw_file AS f
    WHERE other.item_id = i.item_id AND other.source = :source
      AND l.load_id = other.load_id AND f.file_id = other.file_id AND l.status = 'accepted'
      AND l.file_date >= COALESCE((
        SELECT MAX(full_load.file_date)
        FROM raw_load AS full_load JOIN raw_load_file USING (load_id)
        WHERE full_load.source = :source AND is_full AND status = 'accepted' AND item_count > 0
      ), l.file_date)
    ORDER BY l.file_date DESC, f.name DESC, f.file_id DESC LIMIT 1)
"""


def stage_items(stager: FileStager, path: Path) -> Iterator[Staged]:
    staged = Staged()
    for row in read_items(path):
        staged.tally["read_count"] += 1
        staged.last_position += 1
        _stage_row(stager, staged, row)
        if staged.tally["read_count"] == _ROWS_PER_PART:
            yield staged
            staged = Staged(last_position=staged.last_position)
    yield staged


def _stage_row(stager: FileStager, staged: Staged, row: Item | ItemReject) -> None:
    position = staged.last_position
    if isinstance(row, ItemReject):
        stager.reject(staged, position, row.item_id, f"line {row.line}: {row.reason}", b"")
    elif max(len(row.item_id), len(row.holdings_id)) > keys.MAX_ID_LENGTH:
        reason = f"an id is longer than {keys.MAX_ID_LENGTH} characters"
        stager.reject(staged, position, row.item_id, reason, b"")
    else:
        place = stager.place(position)
        values = {k: storable(v) if isinstance(v, str) else v for k, v in row._asdict().items()}
        staged.rows.add(stage.item, **place, **values, source=stager.file.source, loss=loss(row))
        add_findings(staged.rows, place["version_id"], check_item(row))
        if loss(row):
            _add_lost_volumes(staged.rows, place["version_id"], row)
        staged.tally["item_count"] += 1


def _add_lost_volumes(rows: Rows, version_id: int, item: Item) -> None:
    dates = _if_clean(item.year or item.chronology)
    label = _if_clean(item.enumeration) if item.enumeration else dates
    for ordinal, gap in enumerate(label.as_gaps()):
        values = gap_values(gap) | {"origin": "item"}
        if gap.first_year is None:
            values |= {"first_year": dates.first_year, "last_year": dates.last_year}
        rows.add(stage.gap, version_id=version_id, ordinal=ordinal, **values)


def _if_clean(label: str) -> Coverage:
    statement = parse_statement(label)
    return statement.coverage if statement.status == "clean" else Coverage()


@contextmanager
def choose_items(connection: Connection, loads: Sequence[Load]) -> Iterator[None]:
    """Choose again for the loads' items. Inside, `item_holdings` lists the holdings concerned."""
    source = loads[0].source
    in_load = "SELECT item_id FROM stage_item WHERE version_id BETWEEN {first} AND {last}"
    affected = [in_load.format(**keys.version_range(load.load_id)) for load in loads]
    if any(load.is_full for load in loads):
        affected.append("SELECT item_id FROM stage_item WHERE source = :source")
    with key_table(connection, "affected_item", affected, source=source):
        run(
            connection,
            "DELETE FROM live_item"
            " WHERE source = :source AND item_id IN (SELECT key FROM affected_item)",
            source=source,
        )
        run(connection, _INSERT_NEWEST, source=source)
        analyze(connection, "live_item")
        with key_table(connection, "item_holdings", [_HOLDINGS_OF_ITEMS], source=source):
            yield
