"""Choose the current rows of each item. Like records, item files are changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection

from sharedprint.primo.items import Item
from sharedprint.warehouse import holdings_sets, keys
from sharedprint.warehouse.bulk import analyze, key_table, run
from sharedprint.warehouse.loads import Load

BIBS_OF_TOUCHED_ITEMS = """
SELECT h.bib_key FROM item_holdings CROSS JOIN live_holdings AS h
WHERE h.holdings_id = item_holdings.key
"""

_COLUMNS = ", ".join(Item._fields)
_LIVE_ROWS = f"""
SELECT {", ".join(f"i.{name}" for name in Item._fields)}, COUNT(*) AS row_count
FROM affected_item CROSS JOIN live_item AS live CROSS JOIN stage_item AS i
WHERE live.item_id = affected_item.key AND live.source = :source AND i.version_id = live.version_id
GROUP BY {", ".join(f"i.{name}" for name in Item._fields)}
"""

# An item that came unchanged touches nothing.
_HOLDINGS_OF_CHANGED_ITEMS = f"""
SELECT holdings_id FROM (SELECT * FROM former_item UNION ALL {_LIVE_ROWS}) AS either
GROUP BY {_COLUMNS}, row_count HAVING COUNT(*) = 1
"""

# An item's rows are all those in the newest accepted file that has it, and a later full load that
# brings items deletes those that it leaves out. An item that came inside a bib has one row
# instead, which lasts as long as the bib's set does.
_INSERT_NEWEST = f"""
WITH newest AS MATERIALIZED (
  SELECT (
    SELECT i.version_id FROM stage_item AS i CROSS JOIN raw_load AS l CROSS JOIN raw_file AS f
    WHERE i.item_id = affected_item.key AND i.source = :source AND l.load_id = i.load_id
      AND f.file_id = i.file_id AND l.status = 'accepted'
      AND {holdings_sets.in_no_set_or("i", "TRUE")}
    ORDER BY l.file_date DESC, f.name DESC, f.file_id DESC, i.version_id DESC LIMIT 1
  ) AS version_id FROM affected_item)
INSERT INTO live_item (version_id, source, item_id, holdings_id)
SELECT i.version_id, i.source, i.item_id, i.holdings_id
FROM newest CROSS JOIN stage_item AS n CROSS JOIN raw_load AS l CROSS JOIN stage_item AS i
LEFT JOIN raw_set_member AS member ON member.version_id = n.version_id
WHERE n.version_id = newest.version_id AND l.load_id = n.load_id
  AND i.item_id = n.item_id AND i.source = n.source AND CASE
    WHEN member.bib_key IS NOT NULL
      THEN i.version_id = n.version_id AND {holdings_sets.in_no_set_or("n", "s.ended_on IS NULL")}
    ELSE i.load_id = n.load_id AND i.file_id = n.file_id AND l.file_date >= COALESCE((
      SELECT MAX(full_load.file_date)
      FROM raw_load AS full_load JOIN raw_load_file USING (load_id)
      WHERE full_load.source = :source AND is_full AND NOT is_cut_short AND status = 'accepted'
        AND item_count > 0), l.file_date) END
"""


@contextmanager
def choose_items(connection: Connection, loads: Sequence[Load]) -> Iterator[None]:
    """Choose again for the loads' items, inside `choose_versions`, which has chosen the sets.

    Inside, `item_holdings` lists the holdings whose items have changed.
    """
    source = loads[0].source
    in_load = "SELECT item_id FROM stage_item WHERE version_id BETWEEN {first} AND {last}"
    affected = [in_load.format(**keys.version_range(load.load_id)) for load in loads]
    affected.append(holdings_sets.members("stage_item", "item_id"))
    if any(load.is_full for load in loads):
        affected.append("SELECT item_id FROM stage_item WHERE source = :source")
    with key_table(connection, "affected_item", affected, source=source):
        run(connection, f"CREATE TEMP TABLE former_item AS {_LIVE_ROWS}", source=source)
        run(
            connection,
            "DELETE FROM live_item"
            " WHERE source = :source AND item_id IN (SELECT key FROM affected_item)",
            source=source,
        )
        run(connection, _INSERT_NEWEST, source=source)
        analyze(connection, "live_item")
        with key_table(connection, "item_holdings", [_HOLDINGS_OF_CHANGED_ITEMS], source=source):
            run(connection, "DROP TABLE former_item")
            yield
