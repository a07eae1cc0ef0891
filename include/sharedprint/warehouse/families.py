"""Group our titles into families: a journal under all its names, as 780 and 785 link them."""

from sqlalchemy import Connection

from sharedprint.warehouse.bulk import key_table, run

_IS_LINK = "IN ('earlier title', 'later title')"

# Two titles are relatives if one links to the other, or both to a third that we may not hold.
_STEP = f"""
CROSS JOIN live_identifier AS near CROSS JOIN live_identifier AS far
WHERE near.title_key = reach.title_key AND far.value = near.value AND NOT far.is_partner
  AND NOT near.is_partner AND (near.role {_IS_LINK} OR far.role {_IS_LINK})
"""

# Titles whose family must be found again: those linked by a changed number, and former relatives.
_SEEDS = (
    f"""SELECT i.title_key FROM changed_number CROSS JOIN live_identifier AS i
        WHERE i.value = changed_number.key AND i.role {_IS_LINK} AND NOT i.is_partner""",
    """SELECT relative.title_key
       FROM changed_title CROSS JOIN live_family AS own CROSS JOIN live_family AS relative
       WHERE own.title_key = changed_title.key AND relative.family_key = own.family_key""",
)

_RELATIVES = f"""
WITH RECURSIVE reach (title_key) AS (
  SELECT key FROM seed UNION SELECT far.title_key FROM reach {_STEP})
SELECT title_key FROM reach
"""

_INSERT = f"""
WITH RECURSIVE reach (start, title_key) AS (
  SELECT key, key FROM related UNION SELECT reach.start, far.title_key FROM reach {_STEP})
INSERT INTO live_family (title_key, family_key)
SELECT start, MIN(title_key) FROM reach GROUP BY start HAVING COUNT(*) > 1
"""


def update_families(connection: Connection) -> None:
    """For the scratch tables `changed_title` and `changed_number`."""
    with key_table(connection, "seed", _SEEDS), key_table(connection, "related", [_RELATIVES]):
        run(connection, "DELETE FROM live_family WHERE title_key IN (SELECT key FROM related)")
        run(connection, _INSERT)
